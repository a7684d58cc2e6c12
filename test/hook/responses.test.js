import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { git, readFiles, ROOT, run, scratch, writeFiles } from "../support/sandbox.js";
import { createSite, status } from "../support/site.js";

const REF = "refs/status-git/responses";
const STORED = readFiles(join(ROOT, "test/fixtures/released/responses-1"));

/** Pushes a commit that holds just `files` to the ref of the responses, and returns what the hook said. */
function pushResponses(site, files) {
  const work = scratch();
  writeFiles(work, files);
  git(work, "init", "--quiet");
  git(work, "add", "--all");
  git(work, "commit", "--quiet", "--allow-empty", "--message", "Responses");
  return run("git", ["push", "--quiet", "--force", site.bare, `HEAD:${REF}`], { cwd: work }).stderr;
}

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
    /Liked by.*Cat[^]*Bob[^]*3 January 2026[^]*A fine <a [^>]*>boat/,
  );
  git(site.work, "push", "--quiet", "origin", `:${REF}`);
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
