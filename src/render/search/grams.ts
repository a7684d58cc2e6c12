// A block of statuses is indexed by its grams: every run of up to eight letters within a word. A term can be in a block only
// if all its grams are, which holds for a match inside a word, and for scripts without spaces.

/** The index of a decade is this many files, and a gram's hash says which of them knows it. */
export const SHARD_COUNT = 128;

const MAX_WEIGHT = 8;
const SPACE = 0x20;
const HASH_START = 0x811c9dc5;

const BITS_PER_GRAM = 10;
const PROBES = 6;

/** A Chinese or Korean character says as much as several letters, and a Japanese kana nearly so. */
function weightOf(unit: number): number {
  return unit < 0x2e80 ? 1 : unit < 0x3100 ? 3 : 4;
}

/** Calls `take` with the hash and the length of each gram of folded text. */
export function forEachGram(text: string, take: (hash: number, length: number) => void): void {
  for (let start = 0; start < text.length; start++) {
    let hash = HASH_START;
    for (let index = start, weight = 0; weight < MAX_WEIGHT && index < text.length; index++) {
      const unit = text.charCodeAt(index);
      if (unit <= SPACE) break;
      weight += weightOf(unit);
      hash = Math.imul(hash ^ unit, 0x01000193);
      take(mixed(hash), index + 1 - start);
    }
  }
}

/** Spreads a hash over all its bits, as the low ones choose the shard. */
function mixed(hash: number): number {
  const spread = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return (spread ^ (spread >>> 13)) & 0x3fffffff;
}

/** Returns the grams to look up for one word: the longest, and then those one shorter, to catch a filter's mistakes. */
export function gramsOfWord(word: string): number[] {
  const grams: [hash: number, length: number][] = [];
  forEachGram(word, (hash, length) => grams.push([hash, length]));
  grams.sort((a, b) => b[1] - a[1]);
  const longest = grams[0]?.[1] ?? 0;
  return [...new Set(grams.filter(([, length]) => length >= longest - 1).map(([hash]) => hash))];
}

export function shardOfGram(gram: number): number {
  return gram & (SHARD_COUNT - 1);
}

/** Returns the position in a Bloom filter of `bits` bits that a gram sets in one of its probes. */
function bitOf(gram: number, probe: number, bits: number): number {
  return ((gram >>> 7) + probe * ((Math.imul(gram, 0x9e3779b1) >>> 20) | 1)) % bits;
}

/** Returns a block's Bloom filter for each shard, all of one size and one after another. */
export function filtersOf(grams: ReadonlySet<number>): Uint8Array {
  // The size goes up in steps, so that a small edit mostly keeps it, and with it the filters that gain no gram.
  const size = 8 * Math.ceil((grams.size * BITS_PER_GRAM + 1) / SHARD_COUNT / 64);
  const filters = new Uint8Array(size * SHARD_COUNT);
  for (const gram of grams) {
    const start = shardOfGram(gram) * size;
    for (let probe = 0; probe < PROBES; probe++) {
      const bit = bitOf(gram, probe, size * 8);
      (filters[start + (bit >> 3)] as number) |= 1 << (bit & 7);
    }
  }
  return filters;
}

/** `filter` is a block's filter in the gram's shard. It is wrong for about one in a hundred grams that the block lacks. */
export function mayHold(filter: Uint8Array, gram: number): boolean {
  for (let probe = 0; probe < PROBES; probe++) {
    const bit = bitOf(gram, probe, filter.length * 8);
    if (((filter[bit >> 3] ?? 0) & (1 << (bit & 7))) === 0) return false;
  }
  return true;
}
