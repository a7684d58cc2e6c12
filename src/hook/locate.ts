import { basename, dirname, resolve } from "node:path";
import { Repository } from "../git/repository";
import { UserError } from "../model/problem";

export interface Location {
  repository: Repository;
  gitDirectory: string;
  /** The git directory, or the working tree around it. */
  root: string;
  /** By lower-case key. */
  config: ReadonlyMap<string, string>;
}

/** Finds the repository at `named`, or else around the working directory, and reads its own config. */
export async function locateRepository(named: string | undefined): Promise<Location> {
  const start = resolve(named ?? ".");
  // A mistyped path must not lead to some repository that happens to lie above it.
  const finder = new Repository(start, named ? { GIT_CEILING_DIRECTORIES: dirname(start) } : {});
  const [found, listed] = await Promise.all([
    finder.attempt(["rev-parse", "--absolute-git-dir"]),
    finder.attempt([
      "config",
      "--local",
      "--includes",
      "-z",
      "--get-regexp",
      String.raw`^(status\.|core\.bare$)`,
    ]),
  ]);
  if (found.status !== 0) {
    throw new UserError(
      `no git repository at ${start} (${found.stderr}). Run this inside one, or set GIT_DIRECTORY.`,
    );
  }
  const gitDirectory = found.stdout.toString().replace(/\n$/, "");
  const config = new Map<string, string>();
  for (const record of listed.stdout.toString().split("\0")) {
    const [key = "", ...lines] = record.split("\n");
    config.set(key, lines.join("\n"));
  }
  const hasWorkingTree = basename(gitDirectory) === ".git" && config.get("core.bare") !== "true";
  return {
    repository: new Repository(gitDirectory, { GIT_DIR: gitDirectory }),
    gitDirectory,
    root: hasWorkingTree ? dirname(gitDirectory) : gitDirectory,
    config,
  };
}
