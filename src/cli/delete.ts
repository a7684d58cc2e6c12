import type { Command } from "commander";
import { commitSubject, quotedExcerpt } from "../author/git/commit";
import { deleteStatuses } from "../author/statuses/delete";
import { findStatus, findStatuses } from "../author/statuses/find-status";
import type { Workspace } from "../author/git/workspace";
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { printError } from "../terminal/print";
import { catchUpWithServer } from "./catch-up";
import { withExamples } from "./help";
import { noPushOption, REFERENCE_HELP } from "./options";
import { Session } from "./session";

async function rejectLast(workspace: Workspace): Promise<never> {
  const status = await findStatus(workspace, "last");
  throw new UserError(
    `nothing was deleted, as "last" may be a status that this clone lacks. Give a permalink, or an identifier from status-git list. ` +
      `The last one here is ${quotedExcerpt(status)}: status-git delete ${shellWord(status.id)}`,
  );
}

async function remove(references: string[], options: { push: boolean }): Promise<void> {
  const session = await Session.start(options);
  const isCurrent = await catchUpWithServer(session.workspace);
  if (!isCurrent && references.includes("last")) await rejectLast(session.workspace);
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
