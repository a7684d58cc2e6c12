import fc from "fast-check";
import { expect, it } from "vitest";
import {
  filtersOf,
  forEachGram,
  gramsOfWord,
  mayHold,
  SHARD_COUNT,
  shardOfGram,
} from "../../src/render/search/grams";
import { cutByTime, PAGE_LENGTHS } from "../../src/render/streams/cut-by-time";

function indexOf(text) {
  const grams = new Set();
  forEachGram(text, (gram) => grams.add(gram));
  const filters = filtersOf(grams);
  const size = filters.length / SHARD_COUNT;
  const filterOf = (gram) => filters.subarray(shardOfGram(gram) * size, (shardOfGram(gram) + 1) * size);
  return (word) => gramsOfWord(word).length > 0 && gramsOfWord(word).every((it) => mayHold(filterOf(it), it));
}

it("never rules out a part of a word that a block has", () => {
  const word = fc.string({ unit: fc.constantFrom(..."abé'灯台ふ🌊я"), minLength: 1, maxLength: 9 });
  fc.assert(
    fc.property(word, word, word, (before, part, after) => {
      const isHeld = indexOf(`x ${before}${part}${after}\ny`);
      expect([before, part, after, part + after].filter((it) => !isHeld(it))).toEqual([]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

it("rules out most short words that a block lacks", () => {
  const words = Array.from({ length: 6000 }, (_, n) => (50_000 + n * 7).toString(36));
  const isHeld = indexOf(words.slice(0, 4000).join(" "));
  expect(words.slice(4000).filter(isHeld).length).toBeLessThan(80);
});

it("moves no cut when statuses are added at the end, and few when one is removed", () => {
  const gaps = fc.array(fc.constantFrom(0, 60_000, 4e6, 9e7, 3e9), { minLength: 300, maxLength: 400 });
  let moved = 0;
  fc.assert(
    fc.property(gaps, (all) => {
      let instant = 0;
      const entries = all.map((gap, n) => ({ route: `/${n}`, instant: (instant += gap) }));
      const runs = cutByTime(entries, PAGE_LENGTHS);
      expect(runs.flatMap((run) => run.entries)).toEqual(entries);
      const earlier = cutByTime(entries.slice(0, 200), PAGE_LENGTHS).map(({ name }) => name);
      expect(runs.slice(0, earlier.length).map(({ name }) => name)).toEqual(earlier);
      const known = new Set(runs.map((run) => JSON.stringify(run)));
      moved += cutByTime(entries.toSpliced(3, 1), PAGE_LENGTHS).filter(
        (it) => !known.has(JSON.stringify(it)),
      ).length;
    }),
    { seed: 1, numRuns: 40 },
  );
  expect(moved / 40).toBeLessThan(2.5);
});
