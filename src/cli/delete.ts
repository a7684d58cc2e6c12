import type { Command } from "commander";
import { commitSubject } from "../author/git/commit";
import { deleteStatuses } from "../author/statuses/delete";
import { findStatus, findStatuses } from "../author/statuses/find-status";
import { printError } from "../terminal/print";
import { withExamples } from "./help";
import { noPushOption, REFERENCE_HELP } from "./options";
import { Session } from "./session";
import { refuseStaleLast } from "./stale-last";

async function remove(references: string[], options: { push: boolean }): Promise<void> {
  const session = await Session.resume(options);
  if (session.mayBeStale && references.includes("last"))
    refuseStaleLast("delete", await findStatus(session.workspace, "last"));
  const statuses = await findStatuses(session.workspace, references);
  await deleteStatuses(session.writer, statuses);
  const them = statuses.length === 1 ? "it" : "them";
  printError(`${commitSubject("deleted", statuses)}. To bring ${them} back: git revert HEAD`);
  await session.finish();
}

export function addDeleteCommand(program: Command): void {
  const command = program
    .command("delete")
    .summary("take a status off the site")
    .description("Remove statuses from every page and feed, or remove drafts. They stay in git's history.")
    .argument("<status...>", REFERENCE_HELP)
    .addOption(noPushOption())
    .action(remove);
  withExamples(command, "delete last");
}
