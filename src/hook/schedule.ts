import { lastCheck } from "../author/statuses/last-check";
import { readDirectory, readTrees } from "../git/read-trees";
import type { ReadableTree } from "../git/readable-tree";
import { DRAFT_FILES, draftFileOf, DRAFTS } from "../model/drafts";
import { cronLine, describeSchedule } from "../model/schedule";

/** Returns the message about scheduled drafts for the person pushing, if there are any. */
export async function scheduleReport(
  { blobs, tree }: ReadableTree,
  gitDirectory: string,
): Promise<string | undefined> {
  const directories = (await readDirectory(blobs, tree, DRAFTS)).filter(({ kind }) => kind === "directory");
  const count = (await readTrees(blobs, directories)).filter((files) =>
    files?.some(({ path }) => draftFileOf(path) === DRAFT_FILES.due),
  ).length;
  if (count === 0) return undefined;
  return describeSchedule(
    count,
    lastCheck(gitDirectory),
    cronLine(process.execPath, process.argv[1] ?? "hook.js", gitDirectory),
  );
}
