import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { createSite, manyStatuses, PUBLIC_URL, status } from "../support/site.js";

const idsOn = (page) =>
  [...page.matchAll(/<a class="u-url" href="[^"]*\/([^/"]+)\/?"><time/g)].map(([, id]) => id);
const linkOn = (page, name) => new RegExp(`class="${name}" href="([^"]+)"`).exec(page)?.[1];
const pageAt = (site, href) => site.read(join(decodeURIComponent(href).slice(1), "index.html"));

/** Follows "Older" to the end, checks that each "Newer" leads back, and returns the ids on each page. */
function walk(site, front = "/") {
  const pages = [];
  for (let [href, from] = [front]; href;) {
    const page = pageAt(site, href);
    expect(linkOn(page, "newer")).toBe(from);
    pages.push(idsOn(page));
    [href, from] = [linkOn(page, "older"), href];
  }
  return pages;
}
const countdown = (from, step = 1) =>
  Array.from({ length: from / step + 1 }, (_, n) => `n${from - n * step}`);
const mixed = (n) => ({
  topic: n % 7 === 0 ? "sea" : undefined,
  text: `Number ${n}${n % 2 ? "" : " #Even"}.`,
});

it("leads from the home page through every status, newest first, and a push rewrites few pages", () => {
  const site = createSite();
  site.push(manyStatuses(901, "2026-01-20T00:00:00Z", mixed));
  const pages = walk(site);
  expect(pages.flat()).toEqual(countdown(900));
  expect(pages[0]).toHaveLength(20);
  expect(Math.max(...pages.map(({ length }) => length))).toBeLessThan(34);
  expect(pages.length).toBeLessThan(70);
  expect(walk(site, "/tags/even").flat()).toEqual(countdown(900, 2));

  const stamps = () =>
    Object.keys(site.files())
      .filter((path) => /^(?:stream|tags|lookup\/search)\//.test(path))
      .map((path) => `${path} ${statSync(join(site.publicDirectory, path)).ino}`);
  const rewrittenBy = (files) => {
    const before = new Set(stamps());
    site.push(files);
    return stamps().filter((it) => !before.has(it));
  };
  const fresh = rewrittenBy(status("new", "2026-01-20T01:00:00Z", { text: "#even" }));
  expect(fresh.length).toBeLessThan(9);
  expect(fresh.filter((it) => it.startsWith("lookup/search/202/"))).toEqual([]);
  const backdated = rewrittenBy(status("old", "2025-12-14T00:30:00Z", { text: "#even" }));
  expect(backdated.filter((it) => !it.startsWith("lookup")).length).toBeLessThan(12);
  expect(site.files()).toEqual(site.freshFiles());
});

it("pages through statuses that all have the same time, in the static layout", () => {
  const site = createSite({ config: { layout: "static" } });
  const ids = Array.from({ length: 90 }, (_, n) => `s${100 + n}`);
  site.push(Object.assign({}, ...ids.map((id) => status(id, "2026-01-01T00:00:00Z"))));
  expect(walk(site).flat()).toEqual(ids.reverse());
});

it.each([1, 2])("equals a fresh build as volumes divide and join (seed %i)", (seed) => {
  const site = createSite();
  site.push({
    "site.json": `{"repliesInStream": ${seed === 1}}`,
    ...manyStatuses(398, "2020-01-08T00:00:00Z", mixed),
  });
  const change = fc.record({
    name: fc.constantFrom("a", "b", "c", "d", "e"),
    created: fc.constantFrom(
      "2019-12-31T23:00:00-02:00",
      "2020-01-03T05:00:00Z",
      "2020-02-01T00:00:00Z",
      "2031-01-01T00:00:00Z",
    ),
    text: fc.constantFrom("Plain.", "#even #odd", "#ODD"),
    reply: fc.constantFrom(null, "urn:test:a", "urn:test:n7", "https://other.example/1"),
    isGone: fc.constantFrom(false, false, true),
  });
  for (const changes of fc.sample(fc.array(change, { minLength: 2, maxLength: 4 }), { seed, numRuns: 7 })) {
    for (const { name, created, text, reply, isGone } of changes) {
      const directory = `2000/01/01/${name}`;
      const files = status(name, created, { directory, text, files: { x_status_git_reply: reply } });
      site.commit({ [directory]: null, ...(isGone ? {} : files) });
    }
    expect(site.push()).not.toContain("error");
    expect(site.files()).toEqual(site.freshFiles());
  }
});

it("keeps replies to other people off the stream if asked, but not off tags or search", () => {
  const site = createSite();
  const reply = (id, day, to) =>
    status(id, `2026-01-0${day}T00:00:00Z`, { text: `${id} #t`, files: { x_status_git_reply: to } });
  site.push({
    ...status("first", "2026-01-01T00:00:00Z"),
    ...reply("own", 2, `${PUBLIC_URL}/statuses/2026-01/first`),
    ...reply("foreign", 3, "https://other.example/1"),
  });
  expect(walk(site).flat()).toEqual(["foreign", "own", "first"]);
  site.push({ "site.json": '{"repliesInStream": false}' });
  expect(walk(site).flat()).toEqual(["own", "first"]);
  expect(walk(site, "/tags/t").flat()).toEqual(["foreign", "own"]);
  expect(site.json("lookup/search/2026-01-01.json")).toHaveLength(3);
});

it("links tags and mentions on pages only, and gives each tag a page and a feed", () => {
  const site = createSite();
  const markdown = { x_status_git_markup: "markdown" };
  site.push({
    "site.json": '{"handle": "ann"}',
    ...status("a", "2026-01-01T00:00:00Z", { text: "#GARDEN and #1, with @bob@social.example." }),
    ...status("b", "2026-01-02T00:00:00Z", { text: "#Garden `#code` **#庭**", files: markdown, topic: "t" }),
  });
  const page = site.read("statuses/2026-01/a.page.html");
  expect(page).toContain('<a class="hashtag" href="/tags/garden" rel="tag">#GARDEN</a> and #1,');
  expect(page).toContain('href="https://social.example/@bob" rel="noreferrer">@bob@social.example</a>.');
  expect(site.json("statuses/2026-01/index.jsonld").items[0].content).not.toContain("<a ");
  expect(walk(site, "/tags/garden")).toEqual([["b", "a"]]);
  expect(site.read("tags/garden/index.html")).toMatch(/href="\/tags\/garden\.atom"[^]*<h1[^>]*>#Garden</);
  const entriesOf = (path) => site.read(path).match(/<entry.*<\/entry>/g);
  expect(entriesOf("tags/garden.atom")).toEqual(entriesOf("all.atom"));
  expect([site.has("tags/庭/index.html"), site.has("tags/code")]).toEqual([true, false]);
  expect(site.read("@ann/index.html")).toContain('content="0; url=/"');
  site.push({ 2026: null, topic: null });
  expect(site.has("tags")).toBe(false);
});

it("publishes only the first 100 tags of a status with thousands, and leaves the others as text", () => {
  const site = createSite();
  const tags = Array.from({ length: 5000 }, (_, n) => `t${n}`);
  site.push(status("many", "2026-01-01T00:00:00Z", { text: `#${tags.join(" #")}` }));
  const first = tags.slice(0, 100);
  expect(readdirSync(join(site.publicDirectory, "tags")).sort()).toEqual(
    first.flatMap((tag) => [tag, `${tag}.atom`]).sort(),
  );
  const page = site.read("statuses/2026-01/many.page.html");
  expect([...page.matchAll(/class="hashtag" href="\/tags\/(\w+)"/g)].map(([, tag]) => tag)).toEqual(first);
  expect(page).toContain(`#t99</a> #${tags.slice(100).join(" #")}</p>`);

  site.push(status("other", "2026-01-02T00:00:00Z", { text: "#t99 #t100" }));
  expect([walk(site, "/tags/t99"), walk(site, "/tags/t100")]).toEqual([[["other", "many"]], [["other"]]]);
});

it("moves aside for an owner's files below /tags and /stream", () => {
  const site = createSite();
  site.push({ "pages/tags.txt": "Mine.", ...manyStatuses(30, "2026-01-20T00:00:00Z", mixed) });
  expect(site.read("index.html")).toContain('href="/tags/even"');
  expect(site.push({ "static/tags/even/index.html": "mine", "static/stream": "mine" })).not.toContain(
    "skipped",
  );
  expect([site.read("tags/even/index.html"), site.read("stream")]).toEqual(["mine", "mine"]);
  expect(site.read("index.html")).toContain('href="/lookup/tags/even"');
  expect(walk(site).flat()).toEqual(countdown(29));
  expect(walk(site, "/lookup/tags/even").flat()).toEqual(countdown(28, 2));
});

it("leads from each page of a month to the one next to it", () => {
  const site = createSite();
  site.push({ ...manyStatuses(301, "2026-01-20T00:00:00Z"), ...status("later", "2026-02-01T00:00:00Z") });
  const sides = (href) =>
    ["prev", "next"].map((rel) => new RegExp(`rel="${rel}" href="([^"]+)"`).exec(pageAt(site, href))?.[1]);
  expect(["/statuses/2026-01", "/statuses/2026-01/page/2", "/statuses/2026-02"].map(sides)).toEqual([
    [undefined, "/statuses/2026-01/page/2"],
    ["/statuses/2026-01", "/statuses/2026-02"],
    ["/statuses/2026-01/page/2", undefined],
  ]);
});
