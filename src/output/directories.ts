import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  statSync,
} from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { directoryMode, shareDirectory } from "../files/sharing";
import { UserError } from "../model/problem";
import { SHELL_FILES } from "../model/routes";
import { FOREIGN_NAMES, STAGING } from "./public-directory";
import type { Settings } from "../settings/settings";

const MARKER = SHELL_FILES["status.html"];

/** Resolves symbolic links in the part of `path` that exists. */
function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}

function overlap(a: string, b: string): boolean {
  const [first, second] = [join(realPath(a), sep), join(realPath(b), sep)];
  return first.startsWith(second) || second.startsWith(first);
}

function ensureNoForeignFiles(setting: string, path: string): void {
  const target = statSync(path, { throwIfNoEntry: false });
  if (target && !target.isDirectory())
    throw new UserError(`${setting} ${path} is a file. Choose a directory.`);
  if (!target && lstatSync(path, { throwIfNoEntry: false }))
    throw new UserError(`${setting} ${path} is a link that leads nowhere. Make the directory that it names.`);
}

export function makeBuildDirectory({ buildDirectory, sharing: { privateMode, group } }: Settings): string {
  mkdirSync(buildDirectory, { recursive: true, mode: directoryMode(privateMode) });
  if (group !== undefined) shareDirectory(buildDirectory, statSync(buildDirectory), privateMode, group);
  return buildDirectory;
}

/** Creates the directory for the lock and other state that must survive the deletion of the build directory. */
export function prepareStateDirectory(gitDirectory: string, settings: Settings): string {
  try {
    accessSync(gitDirectory, constants.W_OK);
    return gitDirectory;
  } catch {
    return makeBuildDirectory(settings);
  }
}

export function holdsSite(publicDirectory: string): boolean {
  return existsSync(join(publicDirectory, MARKER));
}

/** Throws unless the public directory is empty or clearly ours, because publishing deletes every other file in it. */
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
  ensureNoForeignFiles("PUBLIC_DIRECTORY", publicDirectory);
  ensureNoForeignFiles("BUILD_DIRECTORY", buildDirectory);
  if (!existsSync(publicDirectory) || holdsSite(publicDirectory)) return;
  const foreign = readdirSync(publicDirectory).find((name) => !FOREIGN_NAMES.has(name) && name !== STAGING);
  // Another run may have just finished a first build.
  if (foreign !== undefined && !holdsSite(publicDirectory)) {
    refuse(
      `holds files that are not an earlier site, such as ${foreign}. Move them, or choose an empty directory.`,
    );
  }
}

/** Detects a site built by x_status_git in 2022, with months only at the top. deploy/install.sh has the same check. */
export function holdsSiteOf2022(publicDirectory: string): boolean {
  const holds = (path: string): boolean => existsSync(join(publicDirectory, path));
  const months = holdsSite(publicDirectory) ? readdirSync(publicDirectory) : [];
  const found = months.filter((name) => /^\d{4}-\d\d$/.test(name) && holds(`${name}/index.jsonld`));
  return found.length > 0 && !found.some((month) => holds(`statuses/${month}`));
}
