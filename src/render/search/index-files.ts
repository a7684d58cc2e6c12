// What the search page loads. All of it is below `/lookup`, where no owner's file can be.
import type { StatusNode } from "../../model/vocabulary";
import type { StreamEntry, StreamRecord, ThreadLinks } from "../records";
import { cutByTime, type Run } from "../streams/cut-by-time";

const ROOT = "/lookup/search";

export const SEARCH_MANIFEST_ROUTE = `${ROOT}/index.json`;

/** Both lists are oldest first. */
export interface SearchManifest {
  /** The decades that have an index. */
  decades: string[];
  /** The blocks of the newest volume. They have no index, so that a new status changes none. */
  unindexed: string[];
}

/** The name of each block of a decade, oldest first, and its filter in Base64. */
export type SearchShard = [names: string[], filters: string[]];

/** A block is a list of these, oldest first. */
export interface SearchedStatus {
  node: StatusNode;
  marks?: ThreadLinks;
}

export function searchShardRoute(decade: string, shard: number): string {
  return `${ROOT}/${decade}/${shard}.json`;
}

export function searchBlockRoute(name: string): string {
  return `${ROOT}/${name}.json`;
}

/** A reader loads a whole block for one hit. Smaller blocks would make the index larger. */
export function blocksOf(volume: StreamRecord): Run<StreamEntry>[] {
  return cutByTime(volume.entries(), { least: 50, most: 120 });
}
