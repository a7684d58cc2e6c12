import { spawnSync } from "node:child_process";
import { GitFailure, unboundEnvironment } from "./repository";

/**
 * Returns a line for each ref: its object, a space and its name. It blocks, so that the caller's own state cannot change
 * while the refs are read.
 */
export function listRefsNow(gitDirectory: string): string[] {
  const { status, stdout, stderr, error } = spawnSync(
    "git",
    ["--git-dir", gitDirectory, "for-each-ref", "--format=%(objectname) %(refname)"],
    { encoding: "utf8", maxBuffer: Infinity, env: { ...unboundEnvironment(), LC_ALL: "C" } },
  );
  // Git only warns of a damaged ref, and leaves it out.
  if (status !== 0 || stderr.includes("ignoring broken ref"))
    throw new GitFailure(
      `the refs of ${gitDirectory} cannot all be read (${error?.message ?? stderr.trim()}). Run git fsck there.`,
    );
  return stdout.split("\n").filter(Boolean);
}
