import fc from "fast-check";
import { expect, it } from "vitest";
import { changeShard } from "../../src/build/cache/lookup-shard";

it.each([
  ["plain", ["a", "b", "é", "😀", "],[", "long".repeat(9)]],
  ["escaped", ["a", '"],["', "\\"]],
])("gives the same part of the index for %s identifiers, added one by one or all at once", (_, pieces) => {
  const identifier = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((it) => `urn:${it.join("")}`);
  const property = fc.property(
    fc.array(identifier, { minLength: 1, maxLength: 60, size: "max" }),
    (identifiers) => {
      const entries = identifiers.map((it, index) => [it, `/topics/${index}/a`]);
      const add = (shard, gained) => Buffer.concat(changeShard(shard, gained, new Set(), []));
      const whole = add(undefined, [...entries]);
      expect(String(entries.reduce((shard, entry) => add(shard, [entry]), undefined))).toBe(String(whole));
      expect(JSON.parse(whole)).toHaveLength(entries.length);
    },
  );
  fc.assert(property, { seed: 1 });
});
