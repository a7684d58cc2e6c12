// A block of statuses is indexed by its grams: every run of up to five letters within a word. A term can be in a block only
// if all its grams are, which holds for a match inside a word, and for scripts without spaces.

/** The index of a decade is this many files, and a gram's hash says which of them knows it. */
export const SHARD_COUNT = 128;

const MAX_WEIGHT = 5;
const SPACE = 0x20;
/** From here on a character is a syllable or a word, so two of them are as telling as five letters. */
const FIRST_IDEOGRAPH = 0x2e80;
const HASH_START = 0x811c9dc5;

const BITS_PER_GRAM = 8;
const PROBES = 5;

/** Calls `take` with the hash of each gram of folded text, and whether it is as long as a gram can be. */
export function forEachGram(text: string, take: (hash: number, isLongest: boolean) => void): void {
  for (let start = 0; start < text.length; start++) {
    let [hash, weight] = [HASH_START, 0];
    for (let index = start; weight < MAX_WEIGHT && index < text.length; index++) {
      const unit = text.charCodeAt(index);
      if (unit <= SPACE) break;
      weight += unit < FIRST_IDEOGRAPH ? 1 : MAX_WEIGHT / 2;
      hash = Math.imul(hash ^ unit, 0x01000193);
      take(mixed(hash), weight >= MAX_WEIGHT || (start === 0 && index === text.length - 1));
    }
  }
}

/** Spreads a hash over all its bits, as the low ones choose the shard. */
function mixed(hash: number): number {
  const spread = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return spread ^ (spread >>> 13);
}

/** Returns the grams to look up for one word. The shorter ones are within these, and would rule out nothing more. */
export function gramsOfWord(word: string): number[] {
  const grams = new Set<number>();
  forEachGram(word, (hash, isLongest) => isLongest && grams.add(hash));
  return [...grams];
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

/** `filter` is a block's filter in the gram's shard. It is wrong for about one in fifty grams that the block lacks. */
export function mayHold(filter: Uint8Array, gram: number): boolean {
  for (let probe = 0; probe < PROBES; probe++) {
    const bit = bitOf(gram, probe, filter.length * 8);
    if (((filter[bit >> 3] ?? 0) & (1 << (bit & 7))) === 0) return false;
  }
  return true;
}
