import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { pushResponses, RESPONSES_REF } from "../support/responses.js";
import { git, readFiles, ROOT } from "../support/sandbox.js";
import { createSite, status } from "../support/site.js";

const STORED = readFiles(join(ROOT, "test/fixtures/released/responses-1"));

it("draws what version 1 stored, names what it cannot read, and forgets a deleted ref", () => {
  const site = createSite();
  site.push(status("one", "2026-01-02T10:00:00Z"));
  const before = site.files();
  const [sample] = Object.values(STORED);
  const said = pushResponses(site, {
    ...STORED,
    "later.json": sample.replace('"version": 1', '"version": 2'),
    "script.json": JSON.stringify({ ...JSON.parse(sample), url: "javascript:alert(1)" }),
  });
  expect(said.match(/skipped refs\/status-git\/responses:\w+.json: it is damaged/g)).toHaveLength(2);
  expect(site.read("statuses/2026-01/one.page.html")).toMatch(
    /Bob[^]*3 January 2026[^]*A fine <a [^>]*>boat[^]*1 like.*Cat/,
  );
  git(site.work, "push", "--quiet", "origin", `:${RESPONSES_REF}`);
  expect(site.files()).toEqual(before);
});

it("equals a fresh build as responses and their statuses come, move and go", () => {
  const reply = JSON.parse(Object.values(STORED).find((it) => it.includes('"reply"')));
  const names = fc.constantFrom("a", "b", "c");
  const step = fc.oneof(
    fc.record({ name: names, place: fc.constantFrom("2026-01", "2026-02", "topic", "nowhere") }),
    fc.record({ responses: fc.array(fc.tuple(names, fc.nat(2)), { maxLength: 5 }) }),
  );
  const site = createSite();
  site.push({ "site.json": "{}" });
  const places = new Map();
  let [present, drawn] = [[], 0];
  for (const { name, place, responses } of fc.sample(step, { seed: 13, numRuns: 16 })) {
    if (responses) {
      present = responses;
      const json = ([to, words], index) =>
        JSON.stringify({ ...reply, status: `urn:test:${to}`, source: `s${index}`, text: `Words ${words}` });
      pushResponses(
        site,
        Object.fromEntries(responses.map((it, index) => [`${index}.json`, json(it, index)])),
      );
    } else {
      const created = `${place.startsWith("2") ? place : "2026-03"}-02T10:00:00Z`;
      const files =
        place === "nowhere" ? {} : status(name, created, { topic: place === "topic" ? "sea" : undefined });
      site.push({
        ...Object.fromEntries(Object.keys(places.get(name) ?? {}).map((path) => [path, null])),
        ...files,
      });
      places.set(name, files);
    }
    const shown =
      Object.values(site.files())
        .join()
        .match(/Words \d/g) ?? [];
    expect(shown).toHaveLength(present.filter(([to]) => Object.keys(places.get(to) ?? {}).length > 0).length);
    expect(site.files()).toEqual(site.freshFiles());
    drawn += shown.length;
  }
  expect(drawn).toBeGreaterThan(5);
});
