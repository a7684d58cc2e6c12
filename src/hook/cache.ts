import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod/mini";
import type { Problem } from "../model/problem";
import { quickHash } from "../render/lookup-index";
import type { Summary } from "../render/summary";
import type { Settings } from "./settings";

export interface FolderRecord {
  tree: string;
  /** The routes of the collections that its statuses belong to. */
  feeds: string[];
  problems: Problem[];
}

export interface CollectionRecord {
  /** Absent if every status in it was skipped. */
  summary?: Summary;
  problems: Problem[];
}

/** What was last published. It is only ever a short cut. */
export interface Cache {
  folders: [name: string, FolderRecord][];
  collections: [route: string, CollectionRecord][];
  staticFiles: [path: string, object: string][];
}

/** The cache turned out not to describe the public directory. */
export class StaleCache extends Error {}

const Header = z.object({ key: z.string(), stamp: z.string(), checksum: z.number() });

function cacheFile({ buildDirectory }: Settings): string {
  return join(buildDirectory, "status-git-cache");
}

/** Any run that changes the site stages files at its top, so this also notices runs with another cache. */
function stampOf({ publicDirectory }: Settings): string {
  const { ino, mtimeNs } = statSync(publicDirectory, { bigint: true });
  return `${ino} ${mtimeNs}`;
}

/** Nothing, unless the cache is whole, was made under the same `key`, and the site is as it was left. */
export function loadCache(settings: Settings, key: string): Cache | undefined {
  try {
    const [first = "", body = ""] = readFileSync(cacheFile(settings), "utf8").split("\n");
    const header = Header.parse(JSON.parse(first));
    const fits =
      header.key === key && header.stamp === stampOf(settings) && header.checksum === quickHash(body);
    return fits ? (JSON.parse(body) as Cache) : undefined;
  } catch {
    return undefined;
  }
}

export function dropCache(settings: Settings): void {
  rmSync(cacheFile(settings), { force: true });
}

export function saveCache(settings: Settings, key: string, cache: Cache): void {
  const body = JSON.stringify(cache);
  const header = JSON.stringify({ key, stamp: stampOf(settings), checksum: quickHash(body) });
  writeFileSync(`${cacheFile(settings)}.new`, `${header}\n${body}\n`);
  renameSync(`${cacheFile(settings)}.new`, cacheFile(settings));
}
