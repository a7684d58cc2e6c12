import type { Command } from "commander";
import { UserError } from "../model/problem";
import { print } from "../terminal/print";
import { askService, askServiceForLine, serverOptions, type ServerOptions } from "./ask-service";
import { withExamples } from "./help";

interface Options extends ServerOptions {
  scope?: string;
  mastodon?: boolean;
  list?: boolean;
  revoke?: string;
}

async function token(name: string | undefined, options: Options): Promise<void> {
  const { scope = "", list, revoke } = options;
  if ([name, list, revoke].filter((it) => it !== undefined).length !== 1)
    throw new UserError("give one of these: a name for a new token, --list, or --revoke NAME.");
  const output = await (list
    ? askService(options, ["tokens"])
    : askServiceForLine(
        options,
        revoke === undefined
          ? [options.mastodon ? "app-token" : "token", name ?? "", scope]
          : ["revoke", revoke],
      ));
  if (output) print(output);
}

export function addTokenCommand(program: Command): void {
  const command = program
    .command("token")
    .summary("make, list or revoke tokens for apps and scripts")
    .description(
      "Print a new token for Micropub, or for Mastodon's API. The server keeps only its hash, so it cannot be shown again.",
    )
    .argument("[name]", "what it is for")
    .option("--mastodon", "make it for Mastodon's API")
    .option(
      "--scope <scopes>",
      'what it may do (default: "create update delete media"; with --mastodon, "read write follow")',
    )
    .option("--list", "list the tokens and the browsers that are signed in")
    .option("--revoke <name>", "end those with this name, or the one with this identifier")
    .action(token);
  for (const option of serverOptions()) command.addOption(option);
  withExamples(
    command,
    "token my-script --scope create",
    "token my-bot --mastodon",
    "token --list",
    "token --revoke my-script",
  );
}
