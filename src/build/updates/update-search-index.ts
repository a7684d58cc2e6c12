import { groupBy } from "../../model/group-by";
import type { StreamEntry } from "../../render/records";
import { filtersOf, forEachGram } from "../../render/search/grams";
import { blocksOf } from "../../render/search/index-files";
import { volumesOf } from "../../render/streams/stream";
import { searchedWords } from "../../render/text/matching";
import type { CachedSearchIndex } from "../cache/cache";
import type { RecordFiles } from "../cache/record-files";
import { packSearchIndex, StoredSearchIndex, type IndexedBlock } from "../cache/stored-search-index";
import type { StoredStream } from "../cache/stored-stream";

function gramsOf(entries: readonly StreamEntry[]): Set<number> {
  const grams = new Set<number>();
  forEachGram(searchedWords(entries.map(({ node }) => node)), (gram) => grams.add(gram));
  return grams;
}

function numberOf({ summary }: StoredStream): number {
  return summary.file[0];
}

/** Brings each decade's search index up to date. It reads only the volumes that have changed, and never the newest. */
export function updateSearchIndex(
  files: RecordFiles,
  before: readonly CachedSearchIndex[],
  stream: StoredStream | undefined,
): CachedSearchIndex[] {
  const after = (stream?.parts() ?? []).flatMap((decade, place, decades): CachedSearchIndex[] => {
    const { period } = decade.summary;
    const old = before.find((it) => it.decade === period);
    const isNewest = place === decades.length - 1;
    const indexed = (): StoredStream[] => volumesOf(decade).slice(0, isNewest ? -1 : undefined);
    const key = isNewest ? `volumes ${indexed().map(numberOf).join()}` : `decade ${numberOf(decade)}`;
    if (old?.key === key) return [old];

    const known = groupBy(old ? new StoredSearchIndex(files, old.file).blocks() : [], (it) =>
      String(it.volume),
    );
    const blocks = indexed().flatMap(
      (volume): IndexedBlock[] =>
        known.get(String(numberOf(volume))) ??
        blocksOf(volume).map(({ name, entries }) => ({
          volume: numberOf(volume),
          name,
          filters: filtersOf(gramsOf(entries)),
        })),
    );
    return blocks.length > 0 ? [{ decade: period, key, file: files.write(packSearchIndex(blocks)) }] : [];
  });
  for (const old of before) if (!after.includes(old)) files.retire(old.file);
  return after;
}
