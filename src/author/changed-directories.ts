import { parentOf } from "../model/tree";
import type { Workspace } from "./workspace";

/** The directories that hold a staged, changed or untracked file. Looking changes nothing, not even the index. */
export async function changedDirectories(workspace: Workspace): Promise<Set<string>> {
  const flags = ["--porcelain", "-z", "--no-renames", "--untracked-files=all"];
  const listed = await workspace.run(["--no-optional-locks", "status", ...flags]);
  // Each path follows two letters and a space.
  return new Set(listed.split("\0").map((line) => parentOf(line.slice(3))));
}
