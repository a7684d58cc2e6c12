import { beforeAll, expect, it } from "vitest";
import { readStatuses } from "../../src/client/read";
import { sitemapIndexOutput, sitemapPartOutput } from "../../src/render/outputs/sitemap-outputs";
import { ask, freePort, ROUTED_SERVERS, startPreview } from "../support/servers.js";
import { createSite, manyStatuses, PUBLIC_URL, status } from "../support/site.js";

const locations = (xml) =>
  [...xml.matchAll(/<loc>(.*?)<\/loc>/g)].map(([, url]) => url.slice(PUBLIC_URL.length));
const OWN = ["all.atom", "all.rss", "sitemap.xml", "robots.txt", "follow/index.html", "status-git.svg"];

/** A site whose owner has files of their own at the addresses in `OWN`. */
function createOwnedSite() {
  const owned = createSite();
  owned.push(status("a", "2026-01-01T00:00:00Z"));
  expect(
    owned.push({
      ...Object.fromEntries(OWN.map((path) => [`static/${path}`, "Mine."])),
      "pages/all.json.txt": "Mine.",
    }),
  ).toMatch(/^published the site/);
  return owned;
}

let site, owned;
beforeAll(() => {
  [site, owned] = [createSite(), createOwnedSite()];
  site.push({
    ...manyStatuses(120, "2026-03-02T00:00:00Z", (n) => ({ topic: n % 2 ? "a&é" : undefined })),
    ...status("it's", "2020-01-01T00:00:00Z"),
    "pages/now.txt": "Now.",
  });
  site.push(status("last", "2026-03-03T00:00:00Z", { topic: "other" }));
});

it("has the newest 50 of months and topics in each feed of everything", () => {
  const ids = ["last", ...Array.from({ length: 49 }, (_, n) => `n${119 - n}`)].map((id) => `urn:test:${id}`);
  for (const path of ["all.atom", "all.rss", "all.json"])
    expect(site.read(path).match(/urn:test:\w+/g)).toEqual(ids);
  expect(site.json("all.json")).toMatchObject({
    feed_url: `${PUBLIC_URL}/all.json`,
    items: { 1: { tags: ["a&é"] } },
  });
  expect(site.read("follow/index.html")).toContain(`>${PUBLIC_URL}/all.atom<`);
  expect(site.files()).toEqual(site.freshFiles());
});

it("lets read start from those feeds", async () => {
  const port = await freePort();
  const local = createSite({ config: { publicUrl: `http://127.0.0.1:${port}` } });
  local.push({
    ...status("a", "2026-01-01T00:00:00Z"),
    ...status("b", "2026-01-01T00:00:00Z", { topic: "t" }),
  });
  const origin = await startPreview(local.publicDirectory, port);
  for (const path of ["all.atom", "all.rss"])
    expect(await readStatuses(`${origin}/${path}`, { all: true })).toHaveLength(2);
});

it("lists every page in the sitemap, and only pages that are there", async () => {
  const origin = await startPreview(site.publicDirectory);
  expect(site.read("robots.txt")).toContain(`Sitemap: ${PUBLIC_URL}/sitemap.xml\n`);
  const routes = locations(site.read("sitemap.xml")).flatMap((part) => locations(site.read(part)));
  expect([routes.length, new Set(routes).size]).toEqual([122 + 5 + 6, 122 + 5 + 6]);
  for (const route of routes)
    expect((await ask(origin, route.replace("&#39;", "'"))).status, route).toBe(200);
});

it("splits the sitemap within the protocol's limits", () => {
  const settings = { url: PUBLIC_URL, replaced: [], pages: [] };
  const filesOf = (group) => [...group.members()].map(({ name, make }) => [name, locations(make()).length]);
  const statuses = Array.from({ length: 4001 }, (_, n) => ({ route: `/topics/t/${n}` }));
  const topic = { summary: { route: "/topics/t", count: 4001 }, statuses: () => statuses };
  expect(filesOf(sitemapPartOutput(settings, topic)).map(([, count]) => count)).toEqual([2001, 2000, 1]);
  const topics = Array.from({ length: 50_000 }, (_, n) => ({ summary: { route: `/topics/${n}`, count: 1 } }));
  expect(filesOf(sitemapIndexOutput(settings, { decades: [], topics })).slice(1, 3)).toEqual([
    ["sitemap.xml", 50_000],
    ["sitemap-index-2.xml", 1],
  ]);
});

for (const [name, startServer, isInstalled] of ROUTED_SERVERS) {
  it.skipIf(!isInstalled)(
    `is served by ${name} with the right types, unless the owner has the address`,
    async () => {
      const [origin, ownedOrigin] = [
        await startServer(site.publicDirectory),
        await startServer(owned.publicDirectory),
      ];
      const types = {
        "all.atom": "application/atom+xml",
        "all.rss": "application/rss+xml",
        "all.json": "application/feed+json",
        "sitemap.xml": "application/xml",
        "robots.txt": "text/plain",
        follow: "text/html",
        "status-git.svg": "image/svg+xml",
      };
      for (const [path, type] of Object.entries(types)) {
        expect((await ask(origin, `/${path}`)).headers["content-type"].split(";")[0]).toBe(type);
        expect((await ask(ownedOrigin, `/${path}`)).body).toContain("Mine.");
      }
      expect((await ask(ownedOrigin, "/all.json")).headers["content-type"]).toContain("text/html");
    },
  );
}

it("advertises nothing that the owner has replaced, and takes the address back", () => {
  const owned = createOwnedSite();
  expect(owned.read("index.html")).not.toMatch(/all\.(?:atom|rss)|href="\/follow/);
  expect(Object.keys(owned.files()).filter((path) => path.startsWith("sitemap-"))).toEqual([]);
  owned.push({ static: null, pages: null });
  expect([owned.read("all.atom"), owned.files()]).toEqual([
    expect.stringContaining("urn:test:a"),
    owned.freshFiles(),
  ]);
});
