import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import jsonld from "jsonld";
import { describe, expect, it } from "vitest";
import { readStatuses } from "../../src/index";
import { png } from "../support/images.js";
import { ROUTED_SERVERS, startFileHost } from "../support/servers.js";
import { createSite, manyStatuses, status } from "../support/site.js";

const unlisted = (id, created, options = {}) =>
  status(id, created, {
    text: "Whispered #aside #both",
    ...options,
    files: { visibility: "unlisted\n", ...options.files },
  });

const LISTED = {
  ...status("first", "2026-03-01T00:00:00Z", { text: "#both" }),
  ...status("last", "2026-03-03T00:00:00Z"),
  ...status("leaf", "2026-03-03T00:00:00Z", { topic: "garden" }),
};
const UNLISTED = {
  ...unlisted("between", "2026-03-02T00:00:00Z"),
  ...unlisted("newest", "2026-04-01T00:00:00Z", { files: { "x_status_git_media_1.png": png(3, 2) } }),
  ...unlisted("oldest", "1999-01-01T00:00:00Z"),
  ...unlisted("root", "2026-03-04T00:00:00Z", { topic: "garden" }),
  ...unlisted("é a", "2026-03-04T00:00:00Z", { topic: "attic" }),
};

it("gives unlisted statuses their own files, and changes no other but the lookup index", () => {
  const site = createSite();
  site.push(LISTED);
  const before = site.files();
  expect(site.push(UNLISTED)).toMatch(/^published 5 new statuses \(8 in all\)/);
  const changed = Object.entries(site.files())
    .filter(([path, content]) => before[path] !== content && !/^lookup\/..\.json$/.test(path))
    .map(([path]) => path.replace(/\w{24}/, "HASH"));
  const places = [
    "statuses/2026-03/between",
    "statuses/2026-04/newest",
    "statuses/1999-01/oldest",
    "topics/garden/root",
    "topics/attic/é a",
  ];
  expect(changed.sort()).toEqual(
    [
      "attachments/statuses/2026-04/HASH.png",
      ...places.flatMap((it) => [`${it}.page.html`, `lookup/unlisted/${it}.json`]),
    ].sort(),
  );
});

it("keeps its page from search engines, and links to no list that lacks it", async () => {
  const site = createSite();
  site.push({ ...LISTED, ...UNLISTED });
  const page = site.read("topics/attic/é a.page.html");
  expect(page).toContain('<meta name="robots" content="noindex">');
  expect(page).toContain("Whispered #aside #both");
  expect(page).not.toMatch(/href="\/(?:topics\/attic(?:"|\.)|tags\/)/);
  expect(site.read("statuses/2026-03/between.page.html")).not.toMatch(/2026-03\/(?:first|last)/);
  expect(site.read("statuses/2026-03/first.page.html")).not.toContain("noindex");
  const [node] = await jsonld.expand(site.json("lookup/unlisted/statuses/2026-03/between.json"));
  expect(node["http://purl.org/dc/terms/accessRights"]).toEqual([{ "@value": "unlisted" }]);
});

it("shows one in its conversation, where it is pinned, and in spite of the owner's shell", () => {
  const site = createSite();
  site.push({
    ...LISTED,
    ...unlisted("reply", "2026-04-01T00:00:00Z", { files: { x_status_git_reply: "urn:test:first" } }),
  });
  expect(site.read("statuses/2026-03/first.page.html")).toContain("Whispered");
  expect(site.read("index.html")).not.toContain("Whispered");
  site.push({ "site.json": '{"pinned": ["urn:test:reply"]}', "status.html": "shell" });
  expect(site.read("index.html")).toContain("Whispered");
  expect(site.read("statuses/2026-04/reply.page.html")).toContain("Whispered");
});

it("makes no other unlisted page again when one is added", () => {
  const site = createSite();
  site.push(manyStatuses(5, "2026-03-20T00:00:00Z", () => ({ files: { visibility: "unlisted" } })));
  const page = join(site.publicDirectory, "statuses/2026-03/n2.page.html");
  writeFileSync(page, "untouched");
  site.push(unlisted("new", "2026-03-21T00:00:00Z"));
  expect(readFileSync(page, "utf8")).toBe("untouched");
});

it.each(["followers", "direct", "private", "unlsted", ""])(
  "publishes nothing of a status whose visibility is %j",
  (value) => {
    const site = createSite();
    const said = site.push(unlisted("secret", "2026-03-01T00:00:00Z", { files: { visibility: value } }));
    expect(said).toMatch(/^skipped 2026.*only what is known to be public is published/);
    expect(JSON.stringify(site.files())).not.toMatch(/Whispered|urn:test:secret/);
  },
);

it.each([
  [{ visibility: "public" }, false],
  [{ "Visibility.txt": " Unlisted\r\n" }, true],
  [{ x_status_git_visibility: "unlisted" }, true],
])("understands %j", (files, isUnlisted) => {
  const site = createSite();
  site.push(status("a", "2026-03-01T00:00:00Z", { files }));
  expect(site.read("statuses/2026-03/a.page.html").includes("noindex")).toBe(isUnlisted);
});

describe.each([
  ...ROUTED_SERVERS.filter(([, , isInstalled]) => isInstalled).map(([name, start]) => [name, {}, start]),
  ["a file host", { layout: "static", permalinks: "short" }, (root) => startFileHost(root, "")],
])("from %s", (_, config, startServer) => {
  it("reads one only by its permalink", async () => {
    const site = createSite({ config });
    site.push({ ...LISTED, ...UNLISTED });
    const origin = await startServer(site.publicDirectory);
    site.byHand(["--public-url", origin]);
    const idsAt = async (route) =>
      (await readStatuses(origin + route, { all: true })).map(({ identifier }) => identifier.slice(9));
    expect((await idsAt("/")).sort()).toEqual(["first", "last", "leaf"]);
    expect(await idsAt(`${config.permalinks ? "" : "/statuses"}/2026-03/between`)).toEqual(["between"]);
    expect(await idsAt("/topics/attic/%C3%A9%20a")).toEqual(["%C3%A9%20a"]);
  });
});
