// Reads back parts of the published site, which therefore need not be kept in the cache too.
import { documentFile, lookupShardRoute, pathOf, type Layout } from "../model/routes";
import { ITEMS_END, ITEMS_START, splitItems } from "../render/jsonld";
import type { LookupEntry } from "../render/lookup-index";
import { StaleCache } from "./cache";
import type { PublicDirectory } from "../output/public-directory";

export function parsePublished<T>(json: string): T {
  try {
    return JSON.parse(json) as T;
  } catch {
    throw new StaleCache();
  }
}

/** The permalinks in a collection's document, whichever program wrote it. */
export function publishedPermalinks(output: PublicDirectory, layout: Layout, route: string): string[] {
  const text = output.read(documentFile(layout, route, "jsonld"))?.toString() ?? "";
  return Array.from(text.matchAll(/"@id": ?"([^"]+)"/g), ([, url = ""]) => url);
}

/** A collection's document from `ITEMS_START` on. */
export function publishedTail(output: PublicDirectory, layout: Layout, route: string): Buffer {
  const bytes = output.read(documentFile(layout, route, "jsonld"));
  const start = bytes?.indexOf(ITEMS_START) ?? -1;
  if (!bytes || start < 0 || bytes.subarray(-ITEMS_END.length).toString() !== ITEMS_END)
    throw new StaleCache();
  return bytes.subarray(start);
}

/** The JSON of each status in a collection. */
export function publishedItems(output: PublicDirectory, layout: Layout, route: string): string[] {
  return splitItems(publishedTail(output, layout, route).toString());
}

export function publishedShard(output: PublicDirectory, shard: string): LookupEntry[] {
  const entries = parsePublished(output.read(pathOf(lookupShardRoute(shard)))?.toString() ?? "[]");
  if (!Array.isArray(entries) || !entries.every(Array.isArray)) throw new StaleCache();
  return entries as LookupEntry[];
}
