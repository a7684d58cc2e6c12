import { gramsOfWord, mayHold, shardOfGram } from "../render/search/grams";
import {
  SEARCH_MANIFEST_ROUTE,
  searchBlockRoute,
  searchShardRoute,
  type SearchedStatus,
  type SearchManifest,
  type SearchShard,
} from "../render/search/index-files";
import { load } from "./page";

export type { SearchedStatus };

/** A common word rules out few blocks, however many of its grams are looked up. */
const MAX_GRAMS = 8;
/** A shard that lists this many blocks is about as large as one block. */
const FILTERS_PER_BLOCK_SIZE = 100;

/** Takes the words in turn, as any of them may be the rare one. */
function gramsToLookUp(terms: readonly string[]): number[] {
  const words = terms
    .flatMap((term) => term.split(" "))
    .sort((a, b) => b.length - a.length)
    .map(gramsOfWord);
  const grams = new Set<number>();
  for (let round = 0; round < MAX_GRAMS; round++)
    for (const word of words) {
      const gram = word[round];
      if (gram !== undefined) grams.add(gram);
    }
  return [...grams].slice(0, MAX_GRAMS);
}

function blocksWith(gram: number, [names, filters]: SearchShard): string[] {
  const bytesOf = (base64 = ""): Uint8Array => Uint8Array.from(atob(base64), (it) => it.charCodeAt(0));
  return names.filter((_, index) => mayHold(bytesOf(filters[index]), gram));
}

/** Looks up grams until another shard would cost more to load than the blocks that it could rule out. */
async function candidatesIn(decade: string, grams: readonly number[]): Promise<string[]> {
  let candidates: string[] | undefined;
  for (const gram of grams) {
    const shard = await load<SearchShard>(searchShardRoute(decade, shardOfGram(gram)));
    const found = new Set(blocksWith(gram, shard));
    candidates = (candidates ?? [...found]).filter((name) => found.has(name));
    if (candidates.length <= 1 + shard[0].length / FILTERS_PER_BLOCK_SIZE) break;
  }
  return candidates ?? [];
}

/** Returns the names of the blocks that may hold a match, newest first. No two blocks overlap in time. */
export async function findBlocks(terms: readonly string[]): Promise<string[]> {
  const { decades, unindexed } = await load<SearchManifest>(SEARCH_MANIFEST_ROUTE);
  const grams = gramsToLookUp(terms);
  const indexed = await Promise.all(decades.map((decade) => candidatesIn(decade, grams)));
  // A push between two requests may have moved a block into the index.
  return [...new Set([...indexed.flat(), ...unindexed])].reverse();
}

/** Returns a block's statuses, newest first. */
export async function loadBlock(name: string): Promise<SearchedStatus[]> {
  return (await load<SearchedStatus[]>(searchBlockRoute(name))).reverse();
}
