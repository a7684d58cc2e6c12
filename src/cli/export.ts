import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { Argument, type Command } from "commander";
import { writeTimeStreams } from "../archive/time-streams-write";
import { Workspace } from "../author/git/workspace";
import { streamTree } from "../git/list-tree";
import { readAllStatuses } from "../git/read-statuses";
import { groupByCollection, makeCollection } from "../model/collection";
import { counted } from "../model/count";
import { DRAFTS, isDraft } from "../model/drafts";
import { describeProblem, UserError } from "../model/problem";
import { compareStatuses } from "../model/status";
import { parentOf } from "../model/tree";
import { print, printError } from "../terminal/print";
import { startProgress } from "../terminal/progress";
import { catchUpWithServer } from "./catch-up";
import { withExamples } from "./help";

async function countDrafts(workspace: Workspace, head: string): Promise<number> {
  let count = 0;
  for await (const entries of streamTree(workspace, head, [DRAFTS]))
    count += entries.filter((entry) => isDraft(parentOf(entry.path), [entry])).length;
  return count;
}

async function exportArchive(_format: string, directory: string): Promise<void> {
  const workspace = await Workspace.open();
  if (existsSync(directory) && (!statSync(directory).isDirectory() || readdirSync(directory).length > 0)) {
    throw new UserError(
      `${directory} is not empty, or is a file. Name a new directory, such as statuses.timestream.`,
    );
  }
  await catchUpWithServer(workspace);
  const head = await workspace.head();
  const read = await readAllStatuses(workspace, head);
  const collections = [...groupByCollection(read.statuses)].map(([route, found]) =>
    makeCollection(route, found, "routed"),
  );
  const skips = [read, ...collections]
    .flatMap(({ problems }) => problems)
    .filter((it) => it.severity === "skipped");
  const statuses = collections.flatMap((collection) => collection.statuses).sort(compareStatuses);

  mkdirSync(directory, { recursive: true });
  await writeTimeStreams(workspace, statuses, directory, startProgress());
  for (const problem of skips) printError(describeProblem(problem));
  const drafts = head === undefined ? 0 : await countDrafts(workspace, head);
  if (drafts > 0)
    printError(`left out ${counted(drafts, "draft", "drafts")}: only published statuses are exported.`);
  const unlisted = statuses.filter(({ visibility }) => visibility === "unlisted").length;
  if (unlisted > 0)
    printError(
      `warning: the export holds ${counted(unlisted, "unlisted status", "unlisted statuses")}. status-git import keeps that mark, but other programs do not know it.`,
    );
  print(`exported ${counted(statuses.length)} to ${directory}`);
  // Someone who is about to delete the repository must not take this for a whole copy.
  if (skips.length > 0) process.exitCode = 1;
}

export function addExportCommand(program: Command): void {
  const command = program
    .command("export")
    .summary("write the statuses as a Time Streams day archive")
    .description(
      "Write the committed statuses as a Time Streams day archive. Exits 1 if any had to be skipped.",
    )
    .addArgument(new Argument("<format>", "the format to write").choices(["timestreams"]))
    .argument("<directory>", "a new or empty directory")
    .action(exportArchive);
  withExamples(command, "export timestreams ../statuses.timestream");
}
