// Fixes the one instant that a backup shows: the refs, and a copy of the service's folder that agrees with them.
import { constants, existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { copyFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { removeTree } from "../files/disk";
import { tryLock } from "../files/lock";
import type { Sharing } from "../files/sharing";
import { listRefsNow } from "../git/list-refs";
import { codeOf, messageOf, UserError } from "../model/problem";
import { SNAPSHOT_DIRECTORY } from "../service/api/control/snapshot-command";
import { sendCommand } from "../service/api/control/socket";
import { OWN_TERMINAL } from "../service/api/control/terminal";
import { ServiceFolder } from "../service/store/folder";
import { isKeptFile, SERVICE_FOLDER } from "./format";

export interface Snapshot {
  refs: string[];
  /** Holds the copy of the service's folder until this process ends. Absent if the site has no such folder. */
  directory?: string;
}

/** Lists the files below `directory` that a backup keeps, if that stands at `prefix` in the git directory. */
export function* keptFilesIn(directory: string, prefix: string, below = ""): Generator<string> {
  if (!existsSync(directory)) return;
  for (const entry of readdirSync(join(directory, below), { withFileTypes: true })) {
    const path = below + entry.name;
    if (entry.isDirectory()) {
      if (prefix !== SERVICE_FOLDER || isKeptFile(`${prefix}/${path}`))
        yield* keptFilesIn(directory, prefix, `${path}/`);
    } else if (isKeptFile(`${prefix}/${path}`) && isFile(join(directory, path))) yield path;
  }
}

export function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

async function copyFiles(from: string, to: string, isWanted: (path: string) => boolean): Promise<void> {
  for (const path of [...keptFilesIn(from, SERVICE_FOLDER)].filter(isWanted)) {
    mkdirSync(dirname(join(to, path)), { recursive: true });
    await copyFile(join(from, path), join(to, path), constants.COPYFILE_FICLONE).catch((error: unknown) => {
      // A running service removes its reminder at any time.
      if (codeOf(error) !== "ENOENT" || existsSync(join(from, path))) throw error;
    });
  }
}

/** Has a running service copy its database, and returns the refs that go with that. Returns nothing if none runs. */
async function askService(folder: ServiceFolder): Promise<string[] | undefined> {
  const refs: string[] = [];
  // Its reminder of what waits would make cron send a mail each time.
  const terminal = { ...OWN_TERMINAL, print: (ref: string) => refs.push(ref), printError: () => undefined };
  try {
    return (await sendCommand(folder, { words: ["snapshot"], input: "" }, terminal)) ? refs : undefined;
  } catch (error) {
    if (!messageOf(error).includes("is no command")) throw error;
    throw new UserError(
      "the running service is too old for backups. Upgrade it with status-git install, and restart it.",
    );
  }
}

export async function takeSnapshot(gitDirectory: string, sharing: Sharing): Promise<Snapshot> {
  if (!existsSync(join(gitDirectory, SERVICE_FOLDER))) return { refs: listRefsNow(gitDirectory) };
  const folder = new ServiceFolder(gitDirectory, sharing);
  const pause = (): Promise<void> => sleep(20 + Math.random() * 100);
  const directory = join(folder.path, SNAPSHOT_DIRECTORY);
  let endTurn: (() => void) | undefined;
  while (!(endTurn = tryLock(folder.path, "backup"))) await pause();
  process.once("exit", () => (removeTree(directory), endTurn()));
  removeTree(directory);
  mkdirSync(directory);
  folder.share(directory, statSync(folder.path).mode & 0o7777);

  for (; ; await pause()) {
    const refs = await askService(folder);
    if (refs) {
      await copyFiles(folder.path, directory, (path) => !/^service\.sqlite(?:-\w+)?$/.test(path));
      return { refs, directory };
    }
    const release = folder.tryLock();
    if (!release) continue;
    try {
      // The database is not opened, as that would upgrade it. Its log is copied with it.
      await copyFiles(folder.path, directory, () => true);
      return { refs: listRefsNow(gitDirectory), directory };
    } finally {
      release();
    }
  }
}
