import fc from "fast-check";
import { expect, it } from "vitest";
import { compareOutputs } from "../../src/build/staleness";
import { Aspect, file, group } from "../../src/render/outputs/output";

function verdictsOf(before, after) {
  const seen = { stale: [], fresh: [], gone: [] };
  const note = (verdict) => (output) => seen[verdict].push(output.name);
  compareOutputs(before, after, { stale: note("stale"), fresh: note("fresh"), gone: note("gone") });
  return seen;
}

class Record {}

it("compares plain values by what they hold, and records by identity", () => {
  const record = new Record();
  const outputs = (other, list, extra) => [
    file("same", { record, list: [1, { a: "b" }] }),
    file("other record", other),
    file("longer", list),
    file("more", { a: 1, ...extra }),
  ];
  expect(verdictsOf(outputs(new Record(), [1]), outputs(new Record(), [1, 2], { b: 2 }))).toEqual({
    stale: ["other record", "longer", "more"],
    fresh: ["same"],
    gone: [],
  });
});

it("compares an aspect by its value, and looks at that only if its record has changed", () => {
  const unchanged = new Record();
  const outputs = (size) => [
    file("unchanged", new Aspect(unchanged, () => expect.unreachable())),
    file("same part", new Aspect({ size }, (it) => [it.size > 0])),
    file("other part", new Aspect({ size }, (it) => [it.size])),
  ];
  expect(verdictsOf(outputs(1), outputs(2))).toEqual({
    stale: ["other part"],
    fresh: ["unchanged", "same part"],
    gone: [],
  });
});

it("never lists the members of a group whose reads are unchanged", () => {
  const outputs = () => [group("month", 1, () => expect.unreachable())];
  expect(verdictsOf(outputs(), outputs())).toEqual({ stale: [], fresh: [], gone: [] });
});

it("calls stale or gone exactly the files that differ between any two sites", () => {
  const site = fc.dictionary(fc.constantFrom(..."abc"), fc.dictionary(fc.constantFrom(..."xyz"), fc.nat(2)), {
    noNullPrototype: true,
  });
  const filesOf = (groups) =>
    new Map(
      Object.entries(groups).flatMap(([name, it]) =>
        Object.entries(it).map(([key, value]) => [name + key, value]),
      ),
    );
  const outputsOf = (groups) =>
    Object.entries(groups).map(([name, values]) =>
      group(name, values, (it) => Object.entries(it).map(([key, value]) => file(name + key, value))),
    );
  const property = fc.property(site, site, (before, after) => {
    const [old, present] = [filesOf(before), filesOf(after)];
    const { stale, gone } = verdictsOf(outputsOf(before), outputsOf(after));
    expect(stale).toEqual([...present.keys()].filter((name) => old.get(name) !== present.get(name)));
    expect(gone.sort()).toEqual([...old.keys()].filter((name) => !present.has(name)).sort());
  });
  fc.assert(property, { seed: 1 });
});
