import type { Repository } from "../../git/repository";
import { parentOf } from "../../model/tree";

/** With more pathspecs than this, git is faster checking the whole tree. */
const MAX_PATHSPECS = 20;

/** Returns the directories that hold a staged, modified or `untracked` file. Does not write to the index. */
export async function changedDirectories(
  repository: Repository,
  { within = [], untracked = true }: { within?: readonly string[]; untracked?: boolean } = {},
): Promise<Set<string>> {
  const flags = ["--porcelain", "-z", "--no-renames", `--untracked-files=${untracked ? "all" : "no"}`];
  const pathspecs = within.length > MAX_PATHSPECS ? [] : within;
  const listed = await repository.run(["--no-optional-locks", "status", ...flags, "--", ...pathspecs]);
  const changed = new Set<string>();
  // Each path follows two letters and a space.
  for (const line of listed.split("\0"))
    for (let path = parentOf(line.slice(3)); path !== ""; path = parentOf(path)) changed.add(path);
  return changed;
}
