import { pathOf } from "../../model/routes";
import type { SearchIndexRecord, SiteRecords, StreamEntry, StreamRecord } from "../records";
import { SHARD_COUNT } from "../search/grams";
import {
  blocksOf,
  SEARCH_MANIFEST_ROUTE,
  searchBlockRoute,
  searchShardRoute,
  type SearchManifest,
} from "../search/index-files";
import { newestVolumeOf, streamNamed, STREAMS } from "../streams/stream";
import { file, group, type Content, type Output } from "./output";

function blockDocument(entries: readonly StreamEntry[]): Content {
  const pieces = entries.flatMap(({ json, marks }, index) => [
    `${index > 0 ? "}," : "["}{${marks ? `"marks":${JSON.stringify(marks)},` : ""}"node":`,
    json,
  ]);
  return [...pieces, "}]\n"];
}

function blockOutputs(stream: StreamRecord): Output[] {
  const parts = stream.parts();
  if (parts.length > 0) return parts.map((part) => group(part.summary.period, part, blockOutputs));
  return blocksOf(stream).map(({ name, entries }) =>
    file(pathOf(searchBlockRoute(name)), entries, blockDocument),
  );
}

function shardOutputs(decade: string, index: SearchIndexRecord): Output[] {
  return Array.from({ length: SHARD_COUNT }, (_, number) =>
    file(pathOf(searchShardRoute(decade, number)), index, (it) => `${JSON.stringify(it.shard(number))}\n`),
  );
}

/** The blocks of statuses, the index of which can hold a match, and last the manifest that names them. */
export function* searchOutputs(records: SiteRecords): Generator<Output> {
  const stream = streamNamed(records, STREAMS.everything);
  if (stream) yield group("search blocks", stream, blockOutputs);
  for (const [decade, index] of records.searchIndex)
    yield group(`search index ${decade}`, index, (it) => shardOutputs(decade, it));
  const reads = { decades: [...records.searchIndex.keys()], newest: stream && newestVolumeOf(stream) };
  yield file(pathOf(SEARCH_MANIFEST_ROUTE), reads, ({ decades, newest }) => {
    const manifest: SearchManifest = {
      decades,
      unindexed: newest ? blocksOf(newest).map((it) => it.name) : [],
    };
    return `${JSON.stringify(manifest)}\n`;
  });
}
