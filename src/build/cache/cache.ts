import { statSync } from "node:fs";
import { join } from "node:path";
import { removeTree } from "../../files/disk";
import { readSealed, writeSealed } from "../../files/sealed";
import { codeOf, type Problem } from "../../model/problem";
import { collectionName, isMonthRoute } from "../../model/routes";
import type { XmlKind } from "../../model/source-paths";
import type { CollectionSummary, DecadeSummary, OwnerRecords } from "../../render/records";
import type { Settings } from "../../settings/settings";
import type { SourceFacts } from "../../sources/facts";

/** One of the `RecordFiles`. */
export type FileReference = [number: number, checksum: number];

/** With the places in it where the JSON-LD and the Atom entries end. */
export type CollectionFile = [...FileReference, itemsEnd: number, entriesEnd: number];

/** A month or a topic. What is usual is left out. */
export interface CachedCollection extends CollectionSummary {
  file: CollectionFile;
  /** A copy of the last statuses of a long topic, which every push needs for the feeds of everything. */
  tail?: CollectionFile;
  /** See `foldersOf`. */
  folders?: string[];
  /** Those that show only beside its other statuses, such as an identifier that is taken. */
  problems?: Problem[];
}

export interface CachedDecade extends DecadeSummary {
  file: [...FileReference, itemsEnd: number, yearsEnd: number];
  /** The directories at the top that hold the statuses of its months. */
  tops: string[];
  /** Whether one of its months has `problems`. */
  hasProblems: boolean;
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
  /** The list of every status that answers something. */
  replies?: FileReference;
  /** For each collection that has a status in a thread. */
  records: [collection: string, FileReference][];
}

export interface CachedResponses {
  tree: string;
  /** Of every response, with the status that it is under. */
  list: FileReference;
  records: [collection: string, FileReference][];
  problems: Problem[];
}

export interface CachedXslt {
  /** The program and the stylesheets that the rest holds for. */
  key: string;
  problems: Problem[];
  /** The modes and params that they mention. */
  parsersUse: string[];
  transformsUse: string[];
  /** The last commit that changed a source, and when each was last committed. */
  lastChange: string;
  times: [path: string, time: string][];
}

export interface CompiledFile {
  path: string;
  kind?: XmlKind;
  file: FileReference;
  /** Empty if another file has its place. */
  publishedAt: string[];
}

export interface CompiledSource {
  path: string;
  /** A digest of all that it was made from. */
  reads: string;
  files: CompiledFile[];
  fault?: string;
}

export interface CachedSources {
  /** The facts outlast a change of the theme, so they say themselves which program and parsers they hold for. */
  buildId: string;
  key: string;
  facts: SourceFacts[];
  xslt: CachedXslt | undefined;
  /** A digest of the statuses that each query gives. */
  answers: [query: string, digest: string][];
  compiled: CompiledSource[];
}

/** A status that one of `site.json`'s pins fits, wholly or as the start of its identifier. */
export type PinCandidate = [pin: string, route: string, isWhole: boolean];

/** The records that were last published. It is only ever a short cut. */
export interface Cache extends OwnerRecords {
  /** The program, settings and theme that it holds for. */
  key: string;
  tree: string;
  /** Each in order of route. A collection whose every status was skipped has a count of 0. */
  decades: CachedDecade[];
  topics: CachedCollection[];
  lookup: [shard: string, FileReference][];
  threads: CachedThreads;
  responses: CachedResponses | undefined;
  sources: CachedSources | undefined;
  pinCandidates: PinCandidate[];
  /** The routes of the pinned statuses. */
  pinned: string[];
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
    const bytes = readSealed(cacheFile(settings), stampOf(settings));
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
    writeSealed(cacheFile(settings), stampOf(settings), [bytes], settings.sharing.privateMode);
  } catch (error) {
    // The build directory may be deleted at any time.
    if (codeOf(error) !== "ENOENT") throw error;
  }
}
