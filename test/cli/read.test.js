import { beforeAll, describe, expect, it } from "vitest";
import { readStatuses } from "../../src/index";
import { scratch } from "../support/sandbox.js";
import { freePort, startFileHost, startHttp, startOriginalServer, startPreview } from "../support/servers.js";
import { createSite, manyStatuses, status } from "../support/site.js";
import { startCli } from "../support/warm.js";

const read = (...args) => startCli(scratch(), ["read", ...args]);
const idsOf = async (url, options) =>
  (await readStatuses(url, options)).map(({ identifier }) => identifier.slice("urn:test:".length));

const FILES = {
  ...manyStatuses(25, "2026-01-20T00:00:00Z"),
  ...status("a b", "2026-03-01T00:00:00Z", {
    text: 'One.\nTwo <https://l.example/>="link" & <b>.\n\nThree.',
    files: { "1=Ada": "https://ada.example/", "2=t": "Title" },
  }),
  ...status("newest", "2026-03-02T00:00:00Z"),
  ...status("leaf", "2026-02-01T00:00:00Z", { topic: "garden" }),
};

describe.each([
  ["our own server", "routed", (root) => startPreview(root)],
  ["a server set up for the original", "routed", (root) => startOriginalServer(root)],
  ["a file host", "static", (root) => startFileHost(root, "")],
])("from %s", (_, layout, startServer) => {
  let origin;
  beforeAll(async () => {
    const site = createSite({ config: { layout } });
    origin = await startServer(site.publicDirectory);
    site.push({ ...FILES });
    site.byHand(["--public-url", origin]);
  });

  it.each([
    "/",
    "/about",
    "/about.jsonld",
    "/statuses",
    "/statuses.atom",
    "/statuses/2026-03",
    "/statuses/2026-03.jsonld",
  ])("reads the newest at %s", async (route) => {
    expect(await idsOf(origin + route)).toEqual(["newest", "a%20b"]);
  });

  it("reads topics, a permalink and an identifier", async () => {
    for (const route of ["/topics", "/topics/garden.atom", "/topics/garden/leaf", "/urn:test:leaf"])
      expect(await idsOf(origin + route)).toEqual(["leaf"]);
    expect(await idsOf(`${origin}/statuses/2026-01/n3`)).toEqual(["n3"]);
    await expect(idsOf(`${origin}/statuses/2026-01/none`)).rejects.toThrow(/no status at|404/);
  });

  it("follows pages only on request", async () => {
    expect(await idsOf(`${origin}/statuses/2026-01`)).toHaveLength(20);
    expect(await idsOf(origin, { limit: 3 })).toEqual(["newest", "a%20b", "n24"]);
    expect((await idsOf(origin, { all: true })).slice(0, 4)).toEqual(["newest", "a%20b", "leaf", "n24"]);
    expect(await idsOf(`${origin}/statuses/2026-01`, { all: true })).toHaveLength(27);
  });
});

it("prints text, JSON lines or N-Quads, also from a copy of a site on another host", async () => {
  const site = createSite();
  site.push(FILES);
  const origin = await startPreview(site.publicDirectory);
  expect((await read(`${origin}/2026-03/a%20b`)).stdout).toBe(
    '2026-03-01T00:00:00Z · Ada\nhttps://status.example/statuses/2026-03/a%20b\n  # Title\n  One.\n  Two <https://l.example/>="link" & <b>.\n\n  Three.\n',
  );
  const lines = (await read("--all", "--json", `${origin}/statuses.rss`)).stdout
    .trim()
    .split("\n")
    .map(JSON.parse);
  expect([lines.length, lines[1].author]).toEqual([27, { name: "Ada", url: "https://ada.example/" }]);
  expect((await read("--nquads", `${origin}/topics/garden/leaf`)).stdout).toContain(
    '<https://status.example/topics/garden/leaf> <http://purl.org/dc/terms/created> "2026-02-01T00:00:00Z"^^<http://www.w3.org/2001/XMLSchema#dateTime> .\n',
  );
});

describe("from other software", () => {
  const SIOC = "http://rdfs.org/sioc/ns#";
  const ITEMS = "https://www.w3.org/ns/activitystreams#items";
  const META = ';rel=meta;type="application/ld+json"';
  const page = (prev) => ({
    "@type": [`${SIOC}Thread`, "https://www.w3.org/ns/activitystreams#OrderedCollectionPage"],
    "https://www.w3.org/ns/activitystreams#prev": { "@id": prev },
    [ITEMS]: [{ [`${SIOC}content`]: prev }],
  });
  const DOCUMENTS = {
    "/early": {
      "@context": {
        Thread: `${SIOC}Thread`,
        items: { "@id": ITEMS, "@type": "id" },
        content: `${SIOC}content`,
        name: "http://xmlns.com/foaf/0.1/name",
      },
      "@type": "Thread",
      items: [
        {
          "@id": "/2022-01/a",
          author: { "@id": "https://a.example/", name: "A\x1B]0;title\x07da" },
          content: "<p>\x1B[31mred\x9B0m &#27;[2J\u202E</p>",
        },
      ],
    },
    "/flat": {
      "@graph": [
        { "@id": "urn:x:1", [`${SIOC}content`]: "Flat." },
        { "@id": "/flat", "@type": `${SIOC}Thread`, [ITEMS]: { "@list": [{ "@id": "urn:x:1" }] } },
      ],
    },
    "/ring-a": page("/ring-b"),
    "/ring-b": page("/ring-a"),
    "/remote-context": { "@context": "http://127.0.0.2:1/context" },
    "/other": { hello: "world" },
  };
  let origin;
  beforeAll(async () => {
    origin = await startHttp(({ url }, response) => {
      const send = (type, body, headers) =>
        response.writeHead(200, { "Content-Type": type, ...headers }).end(body);
      if (url.startsWith("/endless")) send("application/json", JSON.stringify(page(`${url}x`)));
      else if (url === "/redirect") response.writeHead(302, { Location: "/redirect" }).end();
      else if (url === "/to-file") response.writeHead(302, { Location: "file:///none" }).end();
      else if (url === "/meta-loop")
        send("text/html", '<link rel="meta" type="application/ld+json" href="/meta-loop">');
      else if (url === "/header") send("text/html", "", { Link: `</x>;rel=preload, </flat>${META}` });
      else if (url === "/plain") send("text/html", "<p>Hello");
      else if (url === "/broken") send("application/atom+xml", "<feed><link></feed>");
      else if (url === "/large") send("application/json", " ".repeat(5000));
      else if (url !== "/silent") send("application/ld+json", JSON.stringify(DOCUMENTS[url]));
    });
  });

  it("reads early releases and any equivalent JSON-LD, and prints no terminal escape", async () => {
    expect((await read(`${origin}/early`)).stdout).toMatch(/^Ada\n.*\/2022-01\/a\n {2}red /);
    for (const flags of [[], ["--json"], ["--nquads"]]) {
      expect(await read(...flags, `${origin}/early`)).toMatchObject({
        status: 0,
        stdout: expect.not.stringMatching(/[\x07\x1B\x9B\u202E]/),
      });
    }
    expect(await readStatuses(`${origin}/header`)).toMatchObject([{ text: "Flat." }]);
    expect(await readStatuses(`${origin}/ring-a`, { all: true })).toHaveLength(2);
  });

  it.each([
    ["/redirect", /redirects more than 10 times/],
    ["/to-file", /not an http or https address/],
    ["/meta-loop", /run in a loop/],
    ["/plain", /has no <link rel="meta"/],
    ["/broken", /does not parse/],
    ["/other", /describes no Microblog/],
    ["/remote-context", /context is on another host/],
    ["/large", /larger than the limit/, { bytes: 4000 }],
    ["/silent", /took too long/, { milliseconds: 50 }],
    ["/endless", /gave up after 30 requests/, { requests: 30 }],
  ])("gives up on %s", async (route, message, limits) => {
    await expect(readStatuses(origin + route, { all: true, limits })).rejects.toThrow(message);
  });

  it("exits 1 with a message when nothing answers", async () => {
    expect(await read(`http://127.0.0.1:${await freePort()}/`)).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/^error: could not load.*ECONNREFUSED/),
    });
  });
});
