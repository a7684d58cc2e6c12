import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { UserError } from "../model/problem";
import { SHELL_FILES } from "../model/routes";
import { NOT_OURS, STAGING } from "./output";
import type { Settings } from "./settings";

const MARKER = SHELL_FILES["status.html"];

/** Follows links as far as the path exists. */
function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}

function overlap(a: string, b: string): boolean {
  const [first, second] = [join(realPath(a), sep), join(realPath(b), sep)];
  return first.startsWith(second) || second.startsWith(first);
}

export function holdsSite(publicDirectory: string): boolean {
  return existsSync(join(publicDirectory, MARKER));
}

/** Publishing deletes whatever else is in the public directory, so it must be ours beyond doubt. */
export function ensureSafeToPublish(
  { publicDirectory, buildDirectory }: Settings,
  repositoryRoot: string,
): void {
  const refuse = (cause: string): never => {
    throw new UserError(`PUBLIC_DIRECTORY ${publicDirectory} ${cause}`);
  };
  if (overlap(publicDirectory, repositoryRoot)) {
    refuse(`overlaps the repository ${repositoryRoot}. Choose a directory outside it.`);
  }
  if (overlap(publicDirectory, buildDirectory)) {
    refuse(`overlaps BUILD_DIRECTORY ${buildDirectory}. Choose two separate directories.`);
  }
  if (!existsSync(publicDirectory) || holdsSite(publicDirectory)) return;
  if (!statSync(publicDirectory).isDirectory()) refuse("is a file. Choose a directory.");
  const foreign = readdirSync(publicDirectory).find((name) => !NOT_OURS.has(name) && name !== STAGING);
  // Another run may have just finished a first build.
  if (foreign !== undefined && !holdsSite(publicDirectory)) {
    refuse(
      `holds files that are not an earlier site, such as ${foreign}. Move them, or choose an empty directory.`,
    );
  }
}
