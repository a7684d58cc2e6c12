import fc from "fast-check";
import { expect, it } from "vitest";
import { fold, termsOf } from "../../src/render/text/matching";
import { StatusIndex } from "../../src/service/site/status-index";
import { openCore } from "../support/core.js";
import { git } from "../support/sandbox.js";
import { status } from "../support/site.js";
import { newStore } from "../support/store.js";

const FILES = {
  ...status("a", "1969-05-01T10:00:00Z", { text: "Crème brûlée" }),
  ...status("b", "2026-01-02T10:00:00Z", { text: "灯台へ行く", topic: "sea" }),
  ...status("c", "2026-02-02T10:00:00Z", { text: "The morning ferry" }),
};
const removing = (files) => Object.fromEntries(Object.keys(files).map((path) => [path, null]));
const namesOf = (found) => found.map(({ identifier }) => identifier.replace("urn:test:", ""));
const all = (index) => index.search({ limit: 1000 });
const idsOf = async (index) =>
  Object.fromEntries((await all(index)).map(({ identifier, id }) => [identifier, id]));

it("gives ids that are digits and sort by time, with none for a draft and none in the future", async () => {
  const { index, author } = await openCore(FILES);
  const tied = Array.from({ length: 100 }, (_, number) => status(`t${number}`, "2026-01-15T10:00:00Z"));
  author.push(Object.assign({}, ...tied, status("future", "2099-01-01T10:00:00Z")));
  author.ok(["post", "--draft", "Unripe"]);
  const found = await all(index);
  const ids = found.map(({ id }) => BigInt(id));
  expect([found.length, new Set(ids).size, found.every(({ id }) => /^[1-9]\d*$/.test(id))]).toEqual([
    104,
    104,
    true,
  ]);
  expect([ids, ids[0] < 2n ** 63n]).toEqual([ids.toSorted((a, b) => (a < b ? 1 : -1)), true]);
  expect(ids[0]).toBeLessThan(BigInt(Date.now() + 1) * 1000n);
});

it("keeps an id through an edit, a move, a new date, a deletion and a rewritten history", async () => {
  const { index, author } = await openCore(FILES);
  const before = await idsOf(index);
  author.ok(["edit", "b", "--topic", "coast", "--date", "2026-03-01T10:00:00Z", "Another text"]);
  expect([namesOf(await all(index)), await idsOf(index)]).toEqual([["b", "c", "a"], before]);
  expect(await index.identifierAt("/topics/sea/b")).toBe("urn:test:b");
  const c = status("c", "2026-02-02T10:00:00Z");
  author.push(removing(c));
  expect(namesOf(await all(index))).toEqual(["b", "a"]);
  author.commit({ ...c, ...removing(status("a", "1969-05-01T10:00:00Z")) });
  git(author.work, "reset", "--soft", git(author.work, "commit-tree", "-m", "All in one", "HEAD^{tree}"));
  author.push();
  git(author.bare, "gc", "--quiet", "--prune=now");
  expect(await idsOf(index)).toEqual({
    "urn:test:b": before["urn:test:b"],
    "urn:test:c": before["urn:test:c"],
  });
});

it("searches as the site does, and follows edits", async () => {
  const { index, author } = await openCore(FILES);
  const search = async (words) => namesOf(await index.search({ words, limit: 10 }));
  const queries = ["CREME", "灯台", "行", "err morn", '"ferry morning"', "e", '"', "%"];
  expect(await Promise.all(queries.map(search))).toEqual([
    ["a"],
    ["b"],
    ["b"],
    ["c"],
    [],
    ["c", "a"],
    [],
    [],
  ]);
  author.ok(["edit", "c", "The evening bus"]);
  expect([await search("ferry"), await search("bus")]).toEqual([[], ["c"]]);
});

it("finishes an update that was cut short, whatever the branch has done since", async () => {
  const { index, author, site, store } = await openCore(FILES);
  await index.update();
  const d = status("d", "2025-03-02T10:00:00Z");
  author.push(d);
  const { set } = store.settings;
  store.settings.set = () => {
    throw new Error("killed");
  };
  await expect(index.update()).rejects.toThrow("killed");
  store.settings.set = set;
  author.push(removing(d));
  expect(namesOf(await all(new StatusIndex(site, store)))).toEqual(["c", "b", "a"]);
});

it("finds just the texts that hold every term, page by page", () => {
  const text = fc.string({ unit: fc.constantFrom(..."abé \"'*-灯台ふ🌊я"), maxLength: 12 });
  const { statuses, transaction } = newStore();
  const texts = fc
    .sample(text, { seed: 1, numRuns: 300 })
    // So that one short term is too common to be looked up.
    .map((it, at) => fold(it) + "a".repeat(at % 2 ? 20 : 0));
  transaction(() =>
    texts.forEach((words, instant) => {
      const name = String(instant);
      statuses.put({
        identifier: name,
        directory: name,
        localId: name,
        routes: [],
        revision: "",
        instant,
        words,
      });
    }),
  );
  const query = fc.string({ unit: fc.constantFrom(..."abe \"'*-灯台ふ🌊я"), maxLength: 5 });
  fc.assert(
    fc.property(query, fc.nat(3), (words, offset) => {
      const terms = termsOf(words);
      const expected = texts.flatMap((it, at) =>
        terms.every((term) => it.includes(term)) ? String(at) : [],
      );
      expect(namesOf(statuses.search(terms, offset, 10))).toEqual(
        expected.reverse().slice(offset, offset + 10),
      );
    }),
    { seed: 2, numRuns: 500 },
  );
});
