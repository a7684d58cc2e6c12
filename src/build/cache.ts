import { statSync } from "node:fs";
import { join } from "node:path";
import { removeTree } from "../files/disk";
import { readSealed, writeSealed } from "../files/sealed";
import { codeOf, type Problem } from "../model/problem";
import type { CollectionSummary, OwnerRecords } from "../render/records";
import type { Settings } from "../settings/settings";

/** One of the `RecordFiles`. */
export type FileReference = [number: number, checksum: number];

export interface CachedCollection {
  route: string;
  /** Absent if every status in it was skipped. */
  summary?: CollectionSummary;
  file: FileReference;
  /** Where in its file the JSON-LD and the Atom entries end. */
  ends: [items: number, entries: number];
  /** The directories, such as `2026/03`, that hold its statuses. A status's directory does not decide its month. */
  folders: string[];
  /** Those that show only beside its other statuses, such as an identifier that is taken. */
  problems?: Problem[];
}

/** The records that were last published. It is only ever a short cut. */
export interface Cache extends OwnerRecords {
  /** The program, settings and theme that it holds for. */
  key: string;
  tree: string;
  /** In order of route. */
  collections: CachedCollection[];
  lookup: [shard: string, FileReference][];
  /** Those of single statuses, and of files that look like one. */
  problems: Problem[];
  nextFileNumber: number | undefined;
}

/** The cache turned out to be damaged, or not to describe the public directory. */
export class StaleCache extends Error {
  override message = "the build directory keeps changing while the hook runs";
}

function cacheFile({ buildDirectory }: Settings): string {
  return join(buildDirectory, "status-git-cache");
}

/** Any run that changes the site stages files at its top, so this also notices runs with another cache. */
function stampOf({ publicDirectory }: Settings): string {
  const { ino, mtimeNs } = statSync(publicDirectory, { bigint: true });
  return `${ino} ${mtimeNs}`;
}

/** Nothing, unless the cache is whole and the site is as it was left. */
export function loadCache(settings: Settings): Cache | undefined {
  try {
    return JSON.parse(readSealed(cacheFile(settings), stampOf(settings))?.toString() ?? "") as Cache;
  } catch {
    return undefined;
  }
}

export function dropCache(settings: Settings): void {
  removeTree(cacheFile(settings));
}

export function saveCache(settings: Settings, cache: Cache): void {
  try {
    writeSealed(
      cacheFile(settings),
      stampOf(settings),
      Buffer.from(JSON.stringify(cache)),
      settings.sharing.privateMode,
    );
  } catch (error) {
    // The build directory may be deleted at any time.
    if (codeOf(error) !== "ENOENT") throw error;
  }
}
