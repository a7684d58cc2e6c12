import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { MEDIA_TYPES } from "../../src/model/media";
import { findProgram } from "../support/programs.js";
import { writeFiles } from "../support/sandbox.js";
import { ask, ROUTED_SERVERS, startCaddy } from "../support/servers.js";
import { createSite, manyStatuses, status } from "../support/site.js";

const HTML = "text/html;charset=UTF-8";
const ODD_IDS = [
  "index",
  "page",
  "a b",
  "v1.2.",
  "x.jsonld",
  "index.html",
  "#1?",
  "100%",
  "%41",
  "a:b",
  "書社",
  "[a]*",
  "a\\b",
  "{path}",
  "$1",
  ".git",
  "a+b&c;d",
];
const ODD_TOPICS = ["café au lait", "index", "a.b", "c++ #1?", "50%", "a:b", "<x>"];
const encode = encodeURIComponent;

const FILES = Object.assign(
  status("one", "2026-03-02T10:15:00Z", {
    files: Object.fromEntries(
      [...MEDIA_TYPES.keys()].map((it, n) => [`x_status_git_media_${n + 1}.${it}`, "<script>"]),
    ),
  }),
  { "pages/now.txt": "Gardening.", "static/robots.txt": "User-agent: *\n" },
  ...ODD_IDS.map((id) => status(id, "2026-04-01T00:00:00Z")),
  ...ODD_TOPICS.map((topic) => status(`in ${topic}`, "2026-04-01T00:00:00Z", { topic })),
  ...Array.from({ length: 301 }, (_, n) => status(`n${1000 + n}`, "2026-01-01T00:00:00Z", { topic: "long" })),
);

/** Route, its JSON-LD, and something that only the right page holds. */
const PAGES = [
  ["/", "/about.jsonld", '<h1 class="unseen">status.example</h1>'],
  ["/about", "/about.jsonld", ">About</h1>"],
  ["/about?from=elsewhere", "/about.jsonld", ">About</h1>"],
  ["/search?q=a:b", "/about.jsonld", ">Search</h1>"],
  ["/now", "/about.jsonld", "Gardening."],
  ["/statuses", "/statuses.jsonld", ">Archive</h1>"],
  ["/statuses/2026-03", "/statuses/2026-03.jsonld", ">March 2026</h1>"],
  ["/statuses/2026-03/one", "/statuses/2026-03.jsonld", "<p>Status one.</p>"],
  ["/topics", "/topics.jsonld", ">Topics</h1>"],
  ["/topics/long", "/topics/long.jsonld", "<p>Status n1000.</p>"],
  ["/topics/long/page/2", "/topics/long.jsonld", "<p>Status n1300.</p>"],
  ["/topics/long/n1007", "/topics/long.jsonld", "<p>Status n1007.</p>"],
  ...ODD_IDS.map((id) => [
    `/statuses/2026-04/${encode(id)}`,
    "/statuses/2026-04.jsonld",
    `value="urn:test:${encode(id)}"`,
  ]),
  ...ODD_TOPICS.flatMap((topic) => [
    [`/topics/${encode(topic)}`, `/topics/${encode(topic)}.jsonld`, "A topic, oldest first"],
    [
      `/topics/${encode(topic)}/${encode(`in ${topic}`)}`,
      `/topics/${encode(topic)}.jsonld`,
      'class="h-entry single"',
    ],
  ]),
];

/** Route, file and media type. */
const DOCUMENTS = [
  ...[
    "about",
    "statuses",
    "statuses/2026-03",
    "topics",
    ...["long", ...ODD_TOPICS].map((it) => `topics/${encode(it)}`),
  ].map((path) => [`/${path}.jsonld`, `${decodeURIComponent(path)}/index.jsonld`, "application/ld+json"]),
  ...["statuses", "statuses/2026-03", "topics/long"].map((path) => [
    `/${path}.atom`,
    `${path}/index.atom`,
    "application/atom+xml",
  ]),
  ["/statuses.rss", "statuses/index.rss", "application/rss+xml"],
  ["/statuses.json", "statuses/index.json", "application/feed+json"],
  ["/urn:test:one", ".lookup.xhtml", "application/xhtml+xml"],
  [`/${encode("https://elsewhere.example/a.atom")}`, ".lookup.xhtml", "application/xhtml+xml"],
  ["/status-git.css", "status-git.css", "text/css"],
  ["/robots.txt", "robots.txt", "text/plain"],
  ["/.well-known/note.txt", ".well-known/note.txt", "text/plain"],
];

const REDIRECTS = [
  ["/about/", "/about"],
  ["/statuses/", "/statuses"],
  ["/statuses/2026-03/", "/statuses/2026-03"],
  ["/statuses/2026-04/%231%3F/", "/statuses/2026-04/%231%3F"],
  ["/topics/", "/topics"],
  ["/topics/long//", "/topics/long"],
  ["/search/?q=rain", "/search?q=rain"],
  ["/search/?q={env.HOME}", "/search?q={env.HOME}"],
  ["/2026-03", "/statuses/2026-03"],
  ["/2026-03/one", "/statuses/2026-03/one"],
  ["/2026-04/a%20b", "/statuses/2026-04/a%20b"],
  ["/2026-03.jsonld", "/statuses/2026-03.jsonld"],
  ["/2026-03.atom", "/statuses/2026-03.atom"],
];

const MISSING = [
  "/nothing",
  "/statuses/2026-03/nothing",
  "/statuses/1999-01",
  "/statuses/1999-01.jsonld",
  "/topics/nothing",
  "/topics/nothing/one",
  "/topics/long/page/3",
  `/statuses/2026-03/${"x".repeat(250)}`,
  `/${"%E6%9B%B8".repeat(100)}`,
  "/attachments",
  "/attachments/statuses/2026-03/0.png",
  "/.git",
  "/.git/config",
  "/%2Egit/config",
  "/about/../.git/config",
  "/.status-git-staging/index.html",
];

function publishSite(basePath) {
  const site = createSite({ config: { publicUrl: `https://status.example${basePath}` } });
  site.push(FILES);
  writeFiles(site.publicDirectory, {
    ".git/config": "secret",
    ".well-known/note.txt": "kept",
    [join(".status-git-staging", "index.html")]: "secret",
  });
  return site;
}

const SERVERS = [
  ...ROUTED_SERVERS.map(([name, start, isInstalled]) => ({ name, start, isInstalled, base: "" })),
  {
    name: "Caddy below a path",
    start: (root) => startCaddy(root, { basePath: "/caf%C3%A9" }),
    isInstalled: findProgram("caddy"),
    base: "/caf%C3%A9",
  },
];

for (const { name, start, isInstalled, base } of SERVERS) {
  describe.skipIf(!isInstalled)(name, () => {
    let site, origin;
    beforeAll(async () => {
      site = publishSite(base);
      origin = await start(site.publicDirectory);
    });
    const get = async (route, options) => {
      const response = await ask(origin, base + route, options);
      expect(response.headers["access-control-allow-origin"]).toBe("*");
      return response;
    };

    it.each(PAGES)("serves the finished page %s", async (route, meta, words) => {
      for (const method of ["GET", "HEAD"]) {
        const { status, headers, body } = await get(route, { method });
        expect([status, headers["content-type"]]).toEqual([200, HTML]);
        expect(headers.link).toBe(`<${base}${meta}>;rel=meta;type="application/ld+json"`);
        if (method === "GET") expect(body).toContain(words);
      }
    });

    it.each(DOCUMENTS)("serves %s", async (route, file, type) => {
      const { status, headers, body } = await get(route);
      expect([status, headers["content-type"].split(";")[0], headers.link]).toEqual([200, type, undefined]);
      expect(body).toBe(site.read(file));
    });

    it("serves each attachment as its own type, whatever it holds", async () => {
      const { attachment } = site.json("statuses/2026-03/index.jsonld").items[0];
      expect(attachment).toHaveLength(MEDIA_TYPES.size);
      for (const { url, mediaType } of attachment) {
        const { status, headers } = await get(new URL(url).pathname.slice(base.length));
        expect([status, headers["content-type"], headers["x-content-type-options"]]).toEqual([
          200,
          mediaType,
          "nosniff",
        ]);
      }
    });

    it.each(REDIRECTS)("redirects %s for good", async (route, target) => {
      const { status, headers } = await get(route);
      expect([status, headers.location]).toEqual([301, base + target]);
    });

    it.each(MISSING)("answers %s with the 404 page", async (route) => {
      const { status, headers, body } = await get(route);
      expect([status, headers["content-type"], headers.link]).toEqual([404, HTML, undefined]);
      expect(body).toBe(site.read("404.html"));
    });

    it.each(["//elsewhere.example/", "/\\elsewhere.example/"])(
      "never redirects %s to another host",
      async (path) => {
        const { headers } = await ask(origin, path);
        expect(new URL(headers.location ?? "/", origin).origin).toBe(origin);
      },
    );

    it("says that the owner's text files are UTF-8", async () => {
      expect((await get("/robots.txt")).headers["content-type"]).toMatch(/charset=utf-8/i);
    });

    if (name.includes("preview")) return;
    it("never compresses a part of a file", async () => {
      const headers = { "Accept-Encoding": "gzip", Range: "bytes=0-4999" };
      const answer = await get("/topics/long.atom", { headers });
      expect([answer.status, answer.headers["content-encoding"]]).not.toEqual([206, "gzip"]);
      expect([200, 206]).toContain(answer.status);
    });

    it.each(["/topics/long", "/topics/long.jsonld", "/topics/long.atom"])("compresses %s", async (route) => {
      const { headers, bytes } = await get(route, { headers: { "Accept-Encoding": "gzip" } });
      expect(headers["content-encoding"]).toBe("gzip");
      expect(gunzipSync(bytes).toString()).toBe((await get(route)).body);
    });
  });
}

const TAGGED = {
  "site.json": '{"handle": "ann.b"}',
  ...manyStatuses(25, "2026-01-20T00:00:00Z", (n) => ({ text: `Number ${n}. #Garden #庭 #Café` })),
};
const TAGS = ["garden", "庭", "café"];

for (const { name, start, isInstalled, base } of SERVERS) {
  describe.skipIf(!isInstalled).each(["long", "short"])(`${name}, with %s permalinks`, (permalinks) => {
    let site, origin;
    beforeAll(async () => {
      site = createSite({ config: { publicUrl: `https://status.example${base}`, permalinks } });
      site.push(TAGGED);
      origin = await start(site.publicDirectory);
    });
    /** The paths that a browser would ask for, to follow the links that match. */
    const pathsOf = (page, pattern) =>
      [...page.matchAll(pattern)].map(([, href]) => new URL(href, origin).pathname);
    const expectFile = async (route, file, type, link) => {
      const { status, headers, body } = await ask(origin, base + route);
      expect([status, headers["content-type"], headers.link]).toEqual([200, type, link]);
      expect(headers["access-control-allow-origin"]).toBe("*");
      expect(body).toBe(site.read(file));
      return body;
    };
    const expectPage = (route) =>
      expectFile(
        route,
        join(decodeURIComponent(route), "index.html"),
        HTML,
        `<${base}/about.jsonld>;rel=meta;type="application/ld+json"`,
      );

    it.each([["/", "/stream"], ...TAGS.map((tag) => Array(2).fill(`/tags/${encode(tag)}`))])(
      "leads from %s to its older page, and from there to a status and back",
      async (front, parent) => {
        const older = `${parent}/2026-01-19`;
        expect(pathsOf(await expectPage(front), /class="older" href="([^"]+)"/g)).toEqual([base + older]);
        const page = await expectPage(older);
        expect(pathsOf(page, /class="newer" href="([^"]+)"/g)).toEqual([base + front]);
        const oldest = pathsOf(page, /class="u-url" href="([^"]+)"/g).at(-1);
        expect(oldest).toBe(`${base}${permalinks === "long" ? "/statuses" : ""}/2026-01/n0`);
        const { status, body } = await ask(origin, oldest);
        expect([status, pathsOf(body, /class="hashtag" href="([^"]+)"/g)]).toEqual([
          200,
          TAGS.map((tag) => `${base}/tags/${encode(tag)}`),
        ]);
      },
    );

    it.each(TAGS)("serves the feed that the page of #%s links to", async (tag) => {
      const route = `/tags/${encode(tag)}`;
      expect(pathsOf(await expectPage(route), /<a href="([^"]+\.atom)"/g)).toContain(`${base}${route}.atom`);
      const feed = await expectFile(`${route}.atom`, `tags/${tag}.atom`, "application/atom+xml");
      expect(feed.match(/<entry/g)).toHaveLength(25);
    });

    it.each(["/@ann.b", "/%40ann.b"])("forwards %s to the home page", async (route) => {
      expect(await expectPage(route)).toContain(`content="0; url=${base}/"`);
    });

    it("serves the search index", async () => {
      await expectFile("/lookup/search/index.json", "lookup/search/index.json", "application/json");
    });

    it.each(["/stream/2026-01-19", `/tags/${encode("庭")}`, "/@ann.b"])(
      "redirects %s/ for good",
      async (route) => {
        const { status, headers } = await ask(origin, `${base}${route}/`);
        expect([status, headers.location]).toEqual([301, base + route]);
      },
    );

    it.each(["/stream", "/stream/1999-01-01", "/tags", "/tags/none", "/tags/none.atom", "/@bob"])(
      "answers %s with the 404 page",
      async (route) => {
        const { status, headers, body } = await ask(origin, base + route);
        expect([status, headers["content-type"], headers.link]).toEqual([404, HTML, undefined]);
        expect(body).toBe(site.read("404.html"));
      },
    );
  });
}
