import { statSync } from "node:fs";
import { join } from "node:path";
import { removeTree } from "../files/disk";
import { readSealed, writeSealed } from "../files/sealed";
import { codeOf, type Problem } from "../model/problem";
import type { Summary } from "../render/summary";
import type { Settings } from "../settings/settings";

export interface FolderRecord {
  tree: string;
  /** The routes of the collections that its statuses belong to. */
  feeds: string[];
  problems: Problem[];
}

export interface CollectionRecord {
  /** Absent if every status in it was skipped. */
  summary?: Summary;
  aliases: string[];
  problems: Problem[];
}

/** What was last published. It is only ever a short cut. */
export interface Cache {
  stylesheet: string;
  folders: [name: string, FolderRecord][];
  collections: [route: string, CollectionRecord][];
  staticFiles: [path: string, object: string][];
  /** The paths of `indexFiles`. */
  indexPaths: string[];
}

export interface StoredCache {
  /** The program, settings and look that it holds for. */
  key: string;
  cache: Cache;
}

/** The cache turned out not to describe the public directory. */
export class StaleCache extends Error {}

function cacheFile({ buildDirectory }: Settings): string {
  return join(buildDirectory, "status-git-cache");
}

/** Any run that changes the site stages files at its top, so this also notices runs with another cache. */
function stampOf({ publicDirectory }: Settings): string {
  const { ino, mtimeNs } = statSync(publicDirectory, { bigint: true });
  return `${ino} ${mtimeNs}`;
}

/** Nothing, unless the cache is whole and the site is as it was left. */
export function loadCache(settings: Settings): StoredCache | undefined {
  try {
    return JSON.parse(readSealed(cacheFile(settings), stampOf(settings))?.toString() ?? "") as StoredCache;
  } catch {
    return undefined;
  }
}

export function dropCache(settings: Settings): void {
  removeTree(cacheFile(settings));
}

export function saveCache(settings: Settings, stored: StoredCache): void {
  try {
    writeSealed(
      cacheFile(settings),
      stampOf(settings),
      Buffer.from(JSON.stringify(stored)),
      settings.sharing.privateMode,
    );
  } catch (error) {
    // The build directory may be deleted at any time.
    if (codeOf(error) !== "ENOENT") throw error;
  }
}
