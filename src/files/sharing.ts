import { chmodSync, chownSync, type Stats } from "node:fs";
import { codeOf } from "../model/problem";

/** The permissions of the files that the hook creates, which depend on whether the repository is shared. */
export interface Sharing {
  /** The mode of a file that only the repository's users need. */
  privateMode: number;
  /** The mode of a published file. Everyone can read it, as the web server must. */
  publicMode: number;
  /** The id of the group with write access, if any. */
  group?: number;
}

export const UNSHARED: Sharing = { privateMode: 0o644, publicMode: 0o644 };

const INHERIT_GROUP = 0o2000;
const GROUP_WRITES = 0o020;

/** Derives the permissions from `core.sharedRepository` and the group that owns the repository. */
export function sharingOf(setting: string | undefined, group: number): Sharing {
  if (setting === undefined) return UNSHARED;
  const isOn = /^(?:group|all|world|everybody|true|yes|on|0*[12])$/i.test(setting);
  const mode = isOn ? 0o664 : /^0?[0-7]{3}$/.test(setting) ? parseInt(setting, 8) & 0o666 : 0;
  return mode & GROUP_WRITES ? { privateMode: mode | 0o600, publicMode: mode | 0o644, group } : UNSHARED;
}

/** Returns the directory mode that lets in everyone who may read files of `fileMode`. */
export function directoryMode(fileMode: number): number {
  return fileMode | ((fileMode & 0o444) >> 2);
}

/** Sets the umask so that new files get `fileMode`. Returns the previous umask. */
export function createFilesWith(fileMode: number): number {
  return process.umask(~directoryMode(fileMode) & 0o777);
}

/** Runs `change`, such as a chmod, and ignores its failure if another user owns the file. */
export function ifOwned(change: () => void): void {
  try {
    change();
  } catch (error) {
    if (codeOf(error) !== "EPERM") throw error;
  }
}

/** Makes a directory group-writable and setgid, so that new files in it belong to the group. */
export function shareDirectory(path: string, { mode, gid }: Stats, fileMode: number, group: number): void {
  const wanted = (mode & 0o7777) | directoryMode(fileMode) | INHERIT_GROUP;
  if (gid !== group) ifOwned(() => chownSync(path, -1, group));
  if (gid !== group || (mode & 0o7777) !== wanted) ifOwned(() => chmodSync(path, wanted));
}
