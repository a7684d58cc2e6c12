import fc from "fast-check";
import { expect, it } from "vitest";
import { Packer, unpack } from "../../src/build/cache/collection-file";
import { StoredStatus, textOf } from "../../src/build/cache/stored-status";

const text = fc.string({ unit: "grapheme", minLength: 1, maxLength: 5 });
const change = fc.record({
  place: fc.nat(6),
  removed: fc.nat(2),
  added: fc.array(fc.tuple(text, text), { maxLength: 3 }),
});

it("gives back every status after any run of changes, with the documents' bodies ready", () => {
  const packer = new Packer();
  const property = fc.property(fc.array(change), (changes) => {
    let [published, expected] = [[], []];
    for (const { place, removed, added } of changes) {
      const fresh = added.map(
        ([json, atom]) => new StoredStatus("/topics/t", ["d", json, "i", 0], json, atom),
      );
      expected = expected.toSpliced(place, removed, ...added);
      const sections = packer.pack({
        listed: published.toSpliced(place, removed, ...fresh),
        unlisted: [],
        skipped: [],
      });
      const [items, entries, index] = [sections.items, sections.entries, sections.index].map((it) =>
        Buffer.concat(it),
      );
      expect([String(items), String(entries)]).toEqual([
        expected.map(([json]) => json).join(","),
        expected
          .map(([, atom]) => atom)
          .reverse()
          .join(""),
      ]);
      const file = [0, 0, items.length, items.length + entries.length];
      ({ listed: published } = unpack("/topics/t", file, Buffer.concat([items, entries, index])));
      expect(published.map(({ json, atomEntry }) => [textOf(json), atomEntry])).toEqual(expected);
    }
  });
  fc.assert(property, { seed: 1 });
});
