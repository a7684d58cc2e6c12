import type { Command } from "commander";
import { changedDirectories } from "../author/changed-directories";
import { commitSubject } from "../author/commit";
import { findStatus } from "../author/find-status";
import { Session } from "./session";
import type { Workspace } from "../author/workspace";
import { readAllStatuses } from "../git/read-statuses";
import { counted } from "../model/count";
import type { Status } from "../model/status";
import { printError } from "../terminal/print";
import { withExamples } from "./help";
import { noPushOption, REFERENCE_HELP } from "./options";

/** An import can name thousands by their directories, so those are looked up in one reading. */
async function findStatuses(workspace: Workspace, references: readonly string[]): Promise<Status[]> {
  const all =
    references.length > 1 ? (await readAllStatuses(workspace, await workspace.head())).statuses : [];
  const changed = all.length > 0 ? await changedDirectories(workspace) : undefined;
  const unchanged = new Map(all.filter((it) => !changed?.has(it.directory)).map((it) => [it.directory, it]));
  const found = new Map<string, Status>();
  for (const reference of references) {
    const status = unchanged.get(reference) ?? (await findStatus(workspace, reference));
    found.set(status.directory, status);
  }
  return [...found.values()];
}

async function remove(references: string[], options: { push: boolean }): Promise<void> {
  const session = await Session.start(options);
  const statuses = await findStatuses(session.workspace, references);
  const [only] = statuses.length === 1 ? statuses : [];
  const subject = (verb: string): string =>
    only ? commitSubject(verb, only.title ?? (only.text || only.id)) : `${verb} ${counted(statuses.length)}`;
  await session.commit(new Map(statuses.map(({ directory }) => [directory, undefined])), subject("Delete"));
  printError(`${subject("deleted")}. To bring ${only ? "it" : "them"} back: git revert HEAD`);
  await session.publish();
}

export function addDeleteCommand(program: Command): void {
  const command = program
    .command("delete")
    .summary("take a status off the site")
    .description("Remove statuses from every page and feed. They stay in git's history.")
    .argument("<status...>", REFERENCE_HELP)
    .addOption(noPushOption())
    .action(remove);
  withExamples(command, "delete last");
}
