import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { Workspace } from "../author/git/workspace";
import { counted } from "../model/count";
import { describeProblem, messageOf } from "../model/problem";
import { PreviewServer } from "../preview/server";
import { WorkingSite } from "../preview/working-site";
import { print, printError, printFailure } from "../terminal/print";
import { startProgress } from "../terminal/progress";
import { withExamples } from "./help";
import { wholeNumber, xsltOption } from "./options";

const MIN_PAUSE = 250;

async function serve({ port, xslt }: { port: number; xslt?: string }): Promise<never> {
  const site = await WorkingSite.open(await Workspace.open());
  const server = new PreviewServer(site.publicDirectory);
  const url = await server.listen(port);
  // Exiting this way removes the scratch directory.
  // The handlers stay, or a second signal would cut the clean-up short.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit());

  let shown: string | undefined;
  let lastFailure: string | undefined;
  const show = async (tree: string): Promise<void> => {
    const isFirst = shown === undefined;
    shown = tree;
    const { problems, total } = await site.build(
      tree,
      { publicUrl: url, layout: "routed", xslt, withDrafts: true },
      startProgress(),
    );
    server.reload();
    for (const problem of problems) printError(describeProblem(problem));
    print(
      `${isFirst ? "serving" : "updated"} ${counted(total)} at ${url}${isFirst ? " (Ctrl-C stops)" : ""}`,
    );
  };
  // Poll git for changes, as watching would need one watcher for each status's directory.
  for (;;) {
    const start = performance.now();
    let took = 0;
    try {
      const tree = await site.snapshot();
      took = performance.now() - start;
      if (tree !== shown) await show(tree);
      lastFailure = undefined;
    } catch (error) {
      if (messageOf(error) !== lastFailure) printFailure(error);
      lastFailure = messageOf(error);
    }
    await sleep(Math.max(MIN_PAUSE, took * 3));
  }
}

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .summary("preview the working tree in a browser")
    .description(
      "Serve the working tree on localhost, drafts and uncommitted changes included. Pages reload when a file changes.",
    )
    .option("-p, --port <number>", "the port; 0 picks a free one", wholeNumber(0, 65535), 8080)
    .addOption(xsltOption())
    .action(serve);
  withExamples(command, "serve --port 4000");
}
