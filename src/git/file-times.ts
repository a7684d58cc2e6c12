import { utcDateTime } from "../model/time";
import type { Repository } from "./repository";

// A merge counts as the change, so that the result does not depend on the order of the merged commits.
const LOG = ["log", "--first-parent", "--no-show-signature"];

/** The last commit up to `commit` that changed `directory`. */
export function lastChangeOf(repository: Repository, commit: string, directory: string): Promise<string> {
  return repository.run([...LOG, "-1", "--format=%H", commit, "--", directory]);
}

/** When each file in `directory` was last committed. */
export async function fileTimes(
  repository: Repository,
  commit: string,
  directory: string,
): Promise<Map<string, string>> {
  const log = await repository.run([
    ...LOG,
    "-m",
    "--root",
    "--no-renames",
    "--name-only",
    "-z",
    "--format=%ct",
    commit,
    "--",
    directory,
  ]);
  const times = new Map<string, string>();
  let time = "";
  for (const field of log.split("\0").map((it) => it.replace(/^\n/, ""))) {
    if (/^\d+$/.test(field)) time = utcDateTime(Number(field) * 1000);
    else if (!times.has(field)) times.set(field, time);
  }
  return times;
}
