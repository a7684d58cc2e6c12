import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isTrue } from "../git/config";
import { Repository } from "../git/repository";
import { UserError } from "../model/problem";
import { readOwnConfig } from "./own-config";
import { throwForeignRepository } from "./ownership";

export interface Location {
  repository: Repository;
  gitDirectory: string;
  /** The git directory, or the working tree around it. */
  root: string;
  /** The repository's settings, by lower-case key. */
  config: ReadonlyMap<string, string>;
}

async function findGitDirectory(finder: Repository): Promise<string> {
  const { directory } = finder;
  // Git always passes a hook the git directory itself, so there is no need to spawn git to find it.
  if (
    ["HEAD", "objects", "refs"].every((name) => existsSync(join(directory, name))) &&
    !existsSync(join(directory, ".git"))
  ) {
    return realpathSync.native(directory);
  }
  const { status, stdout, stderr } = await finder.attempt(["rev-parse", "--absolute-git-dir"]);
  if (status === 0) return stdout.toString().replace(/\n$/, "");
  const foreign = /safe\.directory '?(.*?)'?$/.exec(stderr)?.[1];
  if (foreign !== undefined && existsSync(foreign)) throwForeignRepository(foreign);
  throw new UserError(
    `no git repository at ${directory} (${stderr}). Run this inside one, or set GIT_DIRECTORY.`,
  );
}

/** Finds the repository at `named`, or else around the working directory, and reads its own config. */
export async function locateRepository(named: string | undefined, isPush = false): Promise<Location> {
  const start = resolve(named ?? ".");
  // A mistyped path must not lead to some repository that happens to lie above it.
  const gitDirectory = await findGitDirectory(
    new Repository(start, named ? { GIT_CEILING_DIRECTORIES: dirname(start) } : {}),
  );
  const repository = new Repository(gitDirectory, { GIT_DIR: gitDirectory });
  // Root must not write the config's cache, as the repository's owner has not been checked yet.
  const config = await readOwnConfig(
    repository,
    isPush && (process.geteuid?.() !== 0 || statSync(gitDirectory).uid === 0),
  );
  const hasWorkingTree = basename(gitDirectory) === ".git" && !isTrue(config.get("core.bare"));
  return {
    repository,
    gitDirectory,
    root: hasWorkingTree ? dirname(gitDirectory) : gitDirectory,
    config,
  };
}
