import type { Command } from "commander";
import { commitSubject } from "../author/commit";
import { findStatus } from "../author/find-status";
import { Session } from "../author/session";
import { printError } from "../terminal/print";
import { withExamples } from "./help";
import { noPushOption, REFERENCE_HELP } from "./options";

async function remove(reference: string, options: { push: boolean }): Promise<void> {
  const session = await Session.start(options);
  const { directory, title, text, id } = await findStatus(session.workspace, reference);
  const words = title ?? (text || id);
  await session.commit(new Map([[directory, undefined]]), commitSubject("Delete", words));
  printError(`${commitSubject("deleted", words)}. To bring it back: git revert HEAD`);
  await session.publish();
}

export function addDeleteCommand(program: Command): void {
  const command = program
    .command("delete")
    .summary("take a status off the site")
    .description("Remove a status from every page and feed. It stays in git's history.")
    .argument("<status>", REFERENCE_HELP)
    .addOption(noPushOption())
    .action(remove);
  withExamples(command, "delete last");
}
