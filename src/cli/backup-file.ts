// Where a backup may be written, and what it may replace.
import { createReadStream, existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { settingIn, type Manifest } from "../backup/format";
import type { ServerPlaces } from "../backup/protocol";
import { readManifest } from "../backup/read-archive";
import { Repository } from "../git/repository";
import { UserError } from "../model/problem";
import { SHELL_FILES } from "../model/routes";
import { SITE_JSON } from "../model/site-json";

function isInside(path: string, directory: string): boolean {
  return existsSync(directory) && path.startsWith(join(realpathSync(directory), sep));
}

function holdsSite(directory: string): boolean {
  if (existsSync(join(directory, SHELL_FILES["status.html"]))) return true;
  return directory !== dirname(directory) && holdsSite(dirname(directory));
}

function refuse(path: string, reason: string): never {
  throw new UserError(`${path} is inside ${reason}. Name a file somewhere else.`);
}

const PUBLIC = "the public directory, where anyone could download it";

function workTreeAround(directory: string): Promise<string> {
  return new Repository(directory).run(["rev-parse", "--show-toplevel"]).catch(() => "");
}

/** Returns the real path of the file, so that a link is followed and not replaced. */
export async function checkedPath(file: string, isRunInClone: boolean): Promise<string> {
  const given = resolve(file);
  if (!statSync(dirname(given), { throwIfNoEntry: false })?.isDirectory())
    throw new UserError(`there is no directory ${dirname(given)}. Make it first.`);
  const path = existsSync(given) ? realpathSync(given) : join(realpathSync(dirname(given)), basename(given));
  if (existsSync(path) && !statSync(path).isFile())
    throw new UserError(`${file} is not a regular file. Name a file, such as status-backup.tar.`);
  // Any other work tree is allowed, as a whole home directory may be one.
  const around = await workTreeAround(dirname(path));
  const clone = around && existsSync(join(around, SITE_JSON)) ? around : "";
  if (clone || (isRunInClone && isInside(path, await workTreeAround("."))))
    refuse(path, "your clone, where it could be committed and published");
  if (holdsSite(dirname(path))) refuse(path, PUBLIC);
  return path;
}

export function ensureOutside(path: string, places: ServerPlaces, isSameMachine: boolean): void {
  // An ssh address can lead back to this machine.
  if (isInside(path, places.publicDirectory)) refuse(path, PUBLIC);
  if (isSameMachine && isInside(path, places.gitDirectory))
    refuse(path, "the repository, and would be lost with it");
}

/** Returns the manifest of the backup at `path`, if there is one. Throws if something else is there. */
export async function earlierBackup(path: string): Promise<Manifest | undefined> {
  if (!statSync(path, { throwIfNoEntry: false })?.size) return undefined;
  return readManifest(createReadStream(path), path).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`${error.message} It was not replaced, so move it away or name another file.`);
  });
}

/** After a server has been lost and set up afresh, a job in cron must not replace the one copy of what was lost. */
export function ensureSameSite(path: string, earlier: Manifest, present: Manifest): void {
  const differs = (field: "firstCommit" | "keyFingerprint" | "hasDatabase"): boolean =>
    Boolean(earlier[field]) && earlier[field] !== present[field];
  const lacking = differs("firstCommit")
    ? "a history of statuses"
    : differs("hasDatabase")
      ? "a database"
      : differs("keyFingerprint") && "an account key";
  if (lacking)
    throw new UserError(
      `${path} was not replaced: this backup of ${settingIn(earlier, "status.publicUrl") ?? "a site"} holds ${lacking} that the server does not have. ` +
        "If the server has lost that, use status-git restore. Otherwise move the file away, or name another.",
    );
}
