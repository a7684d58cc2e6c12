import type { Command } from "commander";
import { renderUnicodeCompact } from "uqr";
import { print, printError } from "../terminal/print";
import { askServiceForLine, serverOptions, type ServerOptions } from "./ask-service";
import { withExamples } from "./help";

export async function pair(name: string | undefined, options: ServerOptions): Promise<void> {
  const link = await askServiceForLine(options, ["pair", name ?? ""]);
  if (!link) return;
  printError(renderUnicodeCompact(link, { border: 2 }));
  print(link);
}

export function addPairCommand(program: Command): void {
  const command = program
    .command("pair")
    .summary("sign a phone or a browser in to the app")
    .description(
      "Show a link and its QR code. They work once, for a few minutes, and sign in the browser that opens them.",
    )
    .argument("[name]", "what to call it in status-git token --list")
    .action(pair);
  for (const option of serverOptions()) command.addOption(option);
  withExamples(command, "pair", 'pair "my phone"');
}
