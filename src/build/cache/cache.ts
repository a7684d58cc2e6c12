import { statSync } from "node:fs";
import { join } from "node:path";
import { removeTree } from "../../files/disk";
import { readChecksummed, writeChecksummed } from "../../files/checksummed-file";
import { codeOf, type Problem } from "../../model/problem";
import { collectionName, isMonthRoute } from "../../model/routes";
import type { XmlKind } from "../../model/source-paths";
import type { CollectionSummary, DecadeSummary, OwnerRecords, StreamSummary } from "../../render/records";
import type { Settings } from "../../settings/settings";
import type { SourceFacts } from "../../sources/facts";

/** Identifies one of the `RecordFiles`. */
export type FileReference = [number: number, checksum: number];

/** A file reference, with the offsets at which the JSON-LD and the Atom entries end. */
export type CollectionFile = [...FileReference, itemsEnd: number, entriesEnd: number];

/** A month or a topic. Fields with their default value are omitted. */
export interface CachedCollection extends CollectionSummary {
  file: CollectionFile;
  /** A copy of a long topic's last statuses, which every push needs for the feeds that include topics. */
  tail?: CollectionFile;
  /** See `foldersOf`. */
  folders?: string[];
  /** Problems that involve several of its statuses, such as a duplicate identifier. */
  problems?: Problem[];
}

export interface CachedDecade extends DecadeSummary {
  file: [...FileReference, itemsEnd: number, yearsEnd: number];
  /** The top-level directories that hold the statuses of its months. */
  tops: string[];
  /** Whether one of its months has `problems`. */
  hasProblems: boolean;
  /** Whether one of its months `isUnadvertised`. */
  hasUnadvertised: boolean;
}

/** Whether a month, a topic or a decade has a listed status, and so a place in the site's lists. */
export function isAdvertised({ count }: { count: number }): boolean {
  return count > 0;
}

/** Whether all that a month or a topic publishes is unlisted. */
export function isUnadvertised({ count, unlisted }: CachedCollection): boolean {
  return count === 0 && unlisted !== undefined;
}

/** The directory, such as `2026/03`, where the statuses of a month or a topic usually are. */
export function usualFolderOf(route: string): string {
  const name = collectionName(route);
  return isMonthRoute(route) ? name.replace("-", "/") : `topic/${name}`;
}

/** The directories that hold a collection's statuses. A status's directory does not decide its month. */
export function foldersOf({ route, folders }: CachedCollection): string[] {
  return folders ?? [usualFolderOf(route)];
}

export interface CachedThreads {
  /** The list of every reply, the owner's and the readers'. */
  replies?: FileReference;
  /** For each collection that has a status in a thread. */
  records: [collection: string, FileReference][];
}

export interface CachedStream extends StreamSummary {
  file: FileReference;
  isVolume: boolean;
}

export interface CachedSearchIndex {
  decade: string;
  /** Identifies the volumes that it was made from. */
  key: string;
  file: FileReference;
}

export interface CachedResponses {
  tree: string;
  /** The list of every response, with the status that it belongs to. */
  list: FileReference;
  records: [collection: string, FileReference][];
  problems: Problem[];
}

export interface CachedXslt {
  /** Identifies the XSLT program and stylesheets for which the other fields are valid. */
  key: string;
  problems: Problem[];
  /** The modes and params that the stylesheets mention. */
  parsersUse: string[];
  transformsUse: string[];
  /** The last commit that changed a source, and when each source was last committed. */
  lastChange: string;
  times: [path: string, time: string][];
}

export interface CompiledFile {
  path: string;
  kind?: XmlKind;
  file: FileReference;
  /** Empty if another file has taken its path. */
  publishedAt: string[];
}

export interface CompiledSource {
  path: string;
  /** A digest of all its inputs. */
  reads: string;
  files: CompiledFile[];
  fault?: string;
}

export interface CachedSources {
  /** The facts survive a change of theme, so they record the program and parsers for which they are valid. */
  buildId: string;
  key: string;
  facts: SourceFacts[];
  xslt: CachedXslt | undefined;
  /** A digest of the statuses that each query returns. */
  answers: [query: string, digest: string][];
  compiled: CompiledSource[];
}

/** A status that matches a pin in `site.json`, exactly or by a prefix of its identifier. */
export type PinCandidate = [pin: string, route: string, isWhole: boolean];

/** The records that were last published. It is only an optimisation: a build without it has the same result. */
export interface Cache extends OwnerRecords {
  /** Identifies the program, settings and theme for which the cache is valid. */
  key: string;
  tree: string;
  /** Both are sorted by route. A collection whose statuses were all skipped has a count of 0. */
  decades: CachedDecade[];
  topics: CachedCollection[];
  lookup: [shard: string, FileReference][];
  threads: CachedThreads;
  streams: [shard: string, FileReference][];
  searchIndex: CachedSearchIndex[];
  responses: CachedResponses | undefined;
  sources: CachedSources | undefined;
  pinCandidates: PinCandidate[];
  /** The routes of the pinned statuses. */
  pinned: string[];
  /** Problems with single statuses, and with files that look like one. */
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

/**
 * Identifies the public directory's state. Every publish stages files at its root, so this detects runs with another
 * cache too.
 */
function stampOf({ publicDirectory }: Settings): string {
  const { ino, mtimeNs } = statSync(publicDirectory, { bigint: true });
  return `${ino} ${mtimeNs}`;
}

/** Returns the cache, or undefined if it is damaged or the public directory has changed since. */
export function loadCache(settings: Settings): Cache | undefined {
  try {
    const bytes = readChecksummed(cacheFile(settings), stampOf(settings));
    return bytes && (JSON.parse(bytes.toString()) as Cache);
  } catch {
    return undefined;
  }
}

export function dropCache(settings: Settings): void {
  removeTree(cacheFile(settings));
}

export function saveCache(settings: Settings, cache: Cache): void {
  try {
    const bytes = Buffer.from(JSON.stringify(cache));
    writeChecksummed(cacheFile(settings), stampOf(settings), [bytes], settings.sharing.privateMode);
  } catch (error) {
    // The build directory may be deleted at any time.
    if (codeOf(error) !== "ENOENT") throw error;
  }
}
