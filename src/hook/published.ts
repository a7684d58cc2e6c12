import * as z from "zod/mini";
import { documentFile, lookupShardRoute, pathOf, type Layout } from "../model/routes";
import { ITEMS_END, ITEMS_START } from "../render/jsonld";
import type { LookupEntry } from "../render/lookup-index";
import { StaleCache } from "./cache";
import type { Output } from "./output";

/** Reads back parts of the published site, which therefore need not be kept in the cache too. */

const Item = z.object({ "@id": z.string(), identifier: z.string() });
const Document = z.object({ items: z.array(Item) });
const Shard = z.array(z.tuple([z.string(), z.string()]));

export type PublishedItem = z.infer<typeof Item>;

function parsed<T>(bytes: Buffer | undefined, schema: z.ZodMiniType<T>): T | undefined {
  try {
    const value: unknown = JSON.parse(bytes?.toString() ?? "");
    // The value itself, since the schema's copy would lack the other properties.
    return schema.safeParse(value).success ? (value as T) : undefined;
  } catch {
    return undefined;
  }
}

export function publishedItems(output: Output, layout: Layout, route: string): PublishedItem[] | undefined {
  return parsed(output.read(documentFile(layout, route, "jsonld")), Document)?.items;
}

/** A collection's document from `ITEMS_START` on. */
export function publishedTail(output: Output, layout: Layout, route: string): Buffer {
  const bytes = output.read(documentFile(layout, route, "jsonld"));
  const start = bytes?.indexOf(ITEMS_START) ?? -1;
  if (!bytes || start < 0 || bytes.subarray(-ITEMS_END.length).toString() !== ITEMS_END)
    throw new StaleCache();
  return bytes.subarray(start);
}

export function publishedShard(output: Output, shard: string): LookupEntry[] {
  const bytes = output.read(pathOf(lookupShardRoute(shard)));
  const entries = bytes ? parsed(bytes, Shard) : [];
  if (!entries) throw new StaleCache();
  return entries;
}
