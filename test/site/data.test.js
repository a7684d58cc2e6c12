import fc from "fast-check";
import jsonld from "jsonld";
import { mf2 } from "microformats-parser";
import { beforeAll, describe, expect, it } from "vitest";
import { png } from "../support/images.js";
import { createSite, manyStatuses, PUBLIC_URL as SITE, status } from "../support/site.js";
import { parseStrictly } from "../support/xml.js";

const AS = "https://www.w3.org/ns/activitystreams#";
const DCT = "http://purl.org/dc/terms/";
const HISTORY = "http://purl.org/syndication/history/1.0";
const AWKWARD = "a ]]> b ]]> <c> &amp; \"d\" 'e'";
const IRI = "tag:書社.example,2026:é?a=1&b=2";

let site;
beforeAll(() => {
  site = createSite();
  site.push({
    "site.json": JSON.stringify({
      title: AWKWARD,
      description: AWKWARD,
      language: "en-GB",
      author: { name: "Site Author", url: "https://me.example/" },
    }),
    ...manyStatuses(60, "2026-02-01T10:00:00Z"),
    ...status("awkward", "2026-04-02T10:15:00+02:00", {
      identifier: IRI,
      text: `${AWKWARD}\x07 <https://l.example/?a&b>="link"`,
      files: {
        "1=A & <B>": "https://a.example/?a&b",
        "2=t": AWKWARD,
        x_status_git_reply: "https://r.example/1",
        "x_status_git_media_1.png": png(30, 20),
        "x_status_git_media_1.alt": AWKWARD,
      },
    }),
    ...status("warned", "2026-04-01T00:00:00", {
      text: "Spoiler.",
      identifier: "not an IRI",
      files: { "1=X": "javascript:x", x_status_git_summary: "Ending", "x_status_git_media_1.png": png(1, 1) },
    }),
    ...status("leaf", "2026-05-01T00:00:00Z", { topic: "my garden" }),
  });
});

describe("JSON-LD", () => {
  const expand = (path) =>
    jsonld.expand(site.json(path), {
      safe: true,
      documentLoader: (url) => Promise.reject(new Error(`loads ${url}`)),
    });

  it("expands in safe mode with no network", async () => {
    const paths = Object.keys(site.files()).filter((path) => path.endsWith(".jsonld"));
    expect(paths).toHaveLength(10);
    for (const path of paths) {
      expect(await expand(path)).toHaveLength(1);
      expect(site.json(path)["@context"]["@language"]).toBe("en-GB");
    }
  });

  it("has the five kinds of document", () => {
    const month = (name) => `${SITE}/statuses/2026-${name}`;
    const streams = [
      { "@id": `${SITE}/statuses`, "@type": "Thread" },
      { "@id": `${SITE}/topics`, "@type": "Forum" },
    ];
    expect(site.json("about/index.jsonld")).toMatchObject({ "@id": SITE, "@type": "Microblog", streams });
    expect(site.json("statuses/index.jsonld")).toMatchObject({
      "@type": ["OrderedCollection", "Thread"],
      first: month("01"),
      current: month("04"),
      has_parent: SITE,
    });
    expect(site.json("statuses/index.jsonld")).not.toHaveProperty("items");
    expect(site.json("statuses/2026-02/index.jsonld")).toMatchObject({
      ...{ "@id": month("02"), "@type": ["OrderedCollectionPage", "Thread"], partOf: `${SITE}/statuses` },
      ...{ first: month("01"), current: month("04"), prev: month("01"), next: month("04") },
    });
    expect(site.read("2026-02/index.jsonld")).toBe(site.read("statuses/2026-02/index.jsonld"));
    expect(site.json("topics/index.jsonld")).toMatchObject({
      "@type": ["Collection", "Forum"],
      has_parent: SITE,
      items: [{ "@id": `${SITE}/topics/my%20garden`, subject: "my garden" }],
    });
    expect(site.json("topics/my garden/index.jsonld")).toMatchObject({
      "@type": ["OrderedCollection", "Thread"],
      subject: "my garden",
      items: [{ subject: "my garden" }],
    });
  });

  it("means what the vocabularies say", async () => {
    const [month] = await expand("statuses/2026-04/index.jsonld");
    const [warned, awkward] = month[`${AS}items`][0]["@list"];
    expect(awkward).toMatchObject({
      "@id": `${SITE}/statuses/2026-04/awkward`,
      "@type": ["http://rdfs.org/sioc/types#MicroblogPost"],
      [`${DCT}created`]: [
        { "@type": "http://www.w3.org/2001/XMLSchema#dateTime", "@value": "2026-04-02T10:15:00+02:00" },
      ],
      [`${DCT}identifier`]: [{ "@type": "http://www.w3.org/2001/XMLSchema#anyURI", "@value": IRI }],
      [`${DCT}creator`]: [
        { "@id": "https://a.example/?a&b", "http://xmlns.com/foaf/0.1/name": [{ "@value": "A & <B>" }] },
      ],
      [`${AS}inReplyTo`]: [{ "@id": "https://r.example/1" }],
      [`${AS}attachment`]: [
        { [`${AS}width`]: [{ "@value": 30 }], [`${DCT}description`]: [{ "@value": AWKWARD }] },
      ],
      "http://rdfs.org/sioc/ns#content": [
        { "@type": "http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral" },
      ],
    });
    expect(warned[`${AS}summary`][0]["@value"]).toBe("Ending");
    expect(JSON.stringify(site.files())).not.toContain("javascript:x");
  });
});

describe("feeds", () => {
  const links = (element) =>
    Object.fromEntries(element.all("link").map(({ attributes }) => [attributes.rel, attributes.href]));
  const wordsOf = (html) =>
    parseStrictly(`<div>${html}</div>`)
      .all("p")
      .map(({ text }) => text);

  it("writes Atom that a strict parser reads back as typed", () => {
    const feed = parseStrictly(site.read("statuses/index.atom"));
    const [entry, warned, plain] = feed.all("entry");
    expect([feed.one("title").text, entry.one("title").text, entry.one("id").text]).toEqual([
      AWKWARD,
      AWKWARD,
      IRI,
    ]);
    expect(wordsOf(entry.one("content").text)).toEqual([
      "In reply to https://r.example/1",
      `${AWKWARD} link`,
      "",
    ]);
    expect([entry, plain].map((it) => it.one("author").one("name").text)).toEqual(["A & <B>", "Site Author"]);
    expect(links(entry).enclosure).toMatch(`${SITE}/attachments/`);
    expect(["id", "title", "summary", "updated"].map((name) => warned.one(name).text)).toEqual([
      `${SITE}/statuses/2026-04/warned`,
      "Ending",
      "Ending",
      "2026-04-01T00:00:00Z",
    ]);
  });

  it("has the newest 50 ordinary statuses in all three main feeds", () => {
    const expected = [
      IRI,
      `${SITE}/statuses/2026-04/warned`,
      ...Array.from({ length: 48 }, (_, index) => `urn:test:n${59 - index}`),
    ];
    expect(
      parseStrictly(site.read("statuses/index.atom"))
        .all("entry")
        .map((it) => it.one("id").text),
    ).toEqual(expected);
    expect(
      parseStrictly(site.read("statuses/index.rss"))
        .one("channel")
        .all("item")
        .map((it) => it.one("guid").text),
    ).toEqual(expected);
    expect(site.json("statuses/index.json").items.map(({ id }) => id)).toEqual(expected);
  });

  it("chains every status through prev-archive, with a link to the data in each feed", () => {
    const ids = new Set();
    for (let url = `${SITE}/statuses.atom`; url;) {
      const feed = parseStrictly(site.read(url.slice(SITE.length).replace(".atom", "/index.atom")));
      expect(links(feed)).toMatchObject({ self: url, meta: url.replace(".atom", ".jsonld") });
      for (const entry of feed.all("entry")) ids.add(entry.one("id").text);
      url = links(feed)["prev-archive"];
    }
    expect(ids.size).toBe(62);
  });

  it("marks finished months as archives, and links to no other as one", () => {
    const month = (name) => `${SITE}/statuses/2026-${name}.atom`;
    const chain = ["", "/2026-01", "/2026-02", "/2026-04"].map((name) => {
      const feed = parseStrictly(site.read(`statuses${name}/index.atom`));
      const namespace = feed.one("fh:archive") && feed.attributes["xmlns:fh"];
      return [namespace, links(feed)["prev-archive"], links(feed)["next-archive"]];
    });
    expect(chain).toEqual([
      [undefined, month("02"), undefined],
      [HISTORY, undefined, month("02")],
      [HISTORY, month("01"), undefined],
      [undefined, month("02"), undefined],
    ]);
  });

  it.each(["routed", "static"])(
    "reaches all of a busy month through archives that stay as they are (%s)",
    (layout) => {
      const busy = createSite({ config: { layout } });
      const archives = () => {
        const found = {};
        for (let url = `${SITE}/statuses.atom`; url;) {
          const path = url.slice(SITE.length);
          const feed = parseStrictly(
            busy.read(layout === "static" ? path : path.replace(".atom", "/index.atom")),
          );
          expect(Boolean(feed.one("fh:archive"))).toBe(path !== "/statuses.atom");
          found[path] = feed.all("entry").map((it) => it.one("id").text);
          url = links(feed)["prev-archive"];
        }
        return found;
      };
      busy.push({ ...status("old", "2026-01-01T00:00:00Z"), ...manyStatuses(100, "2026-03-20T00:00:00Z") });
      const before = archives();
      busy.push(status("more", "2026-03-21T00:00:00Z"));
      const after = archives();
      expect(Object.keys(after)).toEqual(
        ["", "/2026-03.2", "/2026-03.1", "/2026-01"].map((it) => `/statuses${it}.atom`),
      );
      expect(after["/statuses/2026-03.1.atom"]).toEqual(before["/statuses/2026-03.1.atom"]);
      expect([after["/statuses.atom"].length, new Set(Object.values(after).flat()).size]).toEqual([50, 102]);
      busy.push(status("next", "2026-04-01T00:00:00Z"));
      expect(Object.keys(archives())).toEqual(
        ["", "/2026-03", "/2026-01"].map((it) => `/statuses${it}.atom`),
      );
      expect(busy.files()).toEqual(busy.freshFiles());
    },
  );

  it("writes JSON Feed 1.1, with the author of version 1 too", () => {
    const [owner, guest] = [
      { name: "Site Author", url: "https://me.example/" },
      { name: "A & <B>", url: "https://a.example/?a&b" },
    ];
    const feed = site.json("statuses/index.json");
    expect(feed).toMatchObject({
      version: "https://jsonfeed.org/version/1.1",
      language: "en-GB",
      authors: [owner],
      author: owner,
    });
    expect(feed.items[0]).toMatchObject({ authors: [guest], author: guest });
  });

  it("writes RSS and JSON Feed as typed", () => {
    const channel = parseStrictly(site.read("statuses/index.rss")).one("channel");
    const item = channel.one("item");
    expect([channel.one("title").text, item.one("title").text]).toEqual([AWKWARD, AWKWARD]);
    const { text: description } = channel.one("description");
    expect([description.includes("<"), wordsOf(`<p>${description}</p>`)]).toEqual([false, [AWKWARD]]);
    expect(wordsOf(item.one("description").text)).toContain(`${AWKWARD} link`);
    expect(item.one("guid").attributes.isPermaLink).toBe("false");
    expect(site.json("statuses/index.json")).toMatchObject({
      title: AWKWARD,
      feed_url: `${SITE}/statuses.json`,
    });
    expect(site.json("statuses/index.json").items[0]).toMatchObject({
      title: AWKWARD,
      attachments: [{ mime_type: "image/png", title: AWKWARD }],
    });
  });

  it("carries any text to XML and back", () => {
    const unit = fc.oneof(
      fc.string({ unit: "binary", maxLength: 2 }),
      fc.constantFrom(
        "]]>",
        "&amp;",
        "&",
        "<",
        ">",
        '"',
        "\n",
        "\r",
        "\n\n",
        "\x00",
        "\uFFFF",
        "<![CDATA[",
        "$&",
        "{{a}}",
      ),
    );
    const texts = fc
      .sample(fc.array(unit, { maxLength: 20 }), { seed: 7, numRuns: 200 })
      .map((parts) => `[${parts.join("")}]`);
    const many = createSite();
    many.push(
      manyStatuses(200, "2026-03-20T00:00:00Z", (index) => ({
        text: texts[index],
        files: { "2=t": texts[index] },
      })),
    );
    const allowed = (text) => text.replace(/[\x00-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/g, "");
    const linesOf = (text) =>
      allowed(text)
        .split(/\r\n?|\n/)
        .filter((line) => line.trim());
    const shown = (xml) =>
      parseStrictly(xml.replaceAll("<br/>", "\n"))
        .all("p")
        .flatMap(({ text }) => text.split("\n"));
    const squeezed = (text) => text.replace(/\s+/g, " ");

    const { items } = many.json("statuses/2026-03/index.jsonld");
    const entries = parseStrictly(many.read("statuses/2026-03/index.atom")).all("entry").reverse();
    const rssItems = parseStrictly(many.read("statuses/index.rss")).one("channel").all("item").reverse();
    texts.forEach((text, index) => {
      expect(shown(items[index].content)).toEqual(linesOf(text));
      for (const [entry, body] of [
        [entries[index], "content"],
        [rssItems[index - 150], "description"],
      ].filter(([it]) => it)) {
        expect(shown(`<div>${entry.one(body).text}</div>`)).toEqual(linesOf(text));
        expect(entry.one("title").text).toBe(squeezed(allowed(text)));
      }
    });
  });
});

describe("finished pages", () => {
  const parse = (path) => mf2(site.read(path), { baseUrl: SITE });

  it("has an h-entry at the top of a status's page", () => {
    const { items, rels } = parse("statuses/2026-04/awkward.page.html");
    expect(items).toHaveLength(1);
    expect(items[0]).toMatchObject({
      type: ["h-entry"],
      properties: {
        ...{
          name: [AWKWARD],
          uid: [encodeURI(IRI)],
          url: [`${SITE}/statuses/2026-04/awkward`],
          "in-reply-to": ["https://r.example/1"],
        },
        author: [{ type: ["h-card"], properties: { name: ["A & <B>"] } }],
        photo: [{ alt: AWKWARD }],
      },
    });
    expect(rels).toMatchObject({
      canonical: [`${SITE}/statuses/2026-04/awkward`],
      meta: [`${SITE}/statuses/2026-04.jsonld`],
      prev: [`${SITE}/statuses/2026-04/warned`],
    });
    expect(rels.alternate).toContain(`${SITE}/statuses.atom`);
  });

  it("has an h-feed on the home page and on a month's", () => {
    expect(parse("index.html").items[1]).toMatchObject({
      type: ["h-feed"],
      properties: { author: [{ type: ["h-card"] }] },
      children: { length: 20 },
    });
    expect(parse("statuses/2026-01/index.html").items[0].children).toHaveLength(49);
  });

  it("makes the first image the preview, unless a warning hides it", () => {
    expect(site.read("statuses/2026-04/awkward.page.html")).toMatch(
      /og:image" content="https:\/\/status.example\/attachments\/[^"]+\.png"/,
    );
    expect(site.read("statuses/2026-04/warned.page.html").split("<body>")[0]).not.toMatch(/og:image|Spoiler/);
  });
});
