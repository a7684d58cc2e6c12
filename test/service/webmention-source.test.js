import { describe, expect, it } from "vitest";
import { readMention } from "../../src/service/channels/webmention/read-source";

const PAGE = "https://other.example/posts/1";
const TARGET = "https://status.example/statuses/2026-01/one";
const REPLY = `<a class="u-in-reply-to" href="${TARGET}"></a>`;
const entry = (inside) => `<div class="h-entry">${inside}</div>`;
const fetched = (url, body, type = "text/html") => ({
  url,
  status: body === undefined ? 404 : 200,
  headers: new Headers({ "Content-Type": type }),
  body: Buffer.from(body ?? ""),
});

/** `pages` are the others of the web, by address. `asked` collects the addresses that were fetched. */
const read = (body, { type, pages = {}, asked = [] } = {}) =>
  readMention(fetched(PAGE, body, type), TARGET, async (url) => {
    asked.push(url);
    if (pages[url] instanceof Error) throw pages[url];
    return fetched(url, pages[url]);
  });

describe("a source", () => {
  it.each([
    [`${REPLY}<p class="e-content">Yes <b>indeed</b></p>`, "reply", "Yes indeed"],
    [`<div class="u-like-of h-cite"><a class="u-url" href="${TARGET}#a">It</a></div>`, "like", ""],
    [`<a class="u-repost-of" href="${TARGET}/">It</a>`, "boost", ""],
    [`<p class="e-content">See <a href="${TARGET}">this</a></p>`, "mention", ""],
  ])("with %s is a %s", async (html, kind, text) => {
    expect(await read(entry(html))).toMatchObject({ kind, text, url: PAGE });
  });

  it.each([
    TARGET,
    `<!-- <a href="${TARGET}">x</a> -->`,
    `<a href="${TARGET}2">x</a>`,
    `<base href="${TARGET}">`,
  ])("with only %s does not link", async (html) => expect(await read(entry(html))).toBeUndefined());

  it("in plain text is a mention", async () => {
    expect(await read(`See (${TARGET})`, { type: "text/plain" })).toMatchObject({
      kind: "mention",
      url: PAGE,
    });
  });

  it("cannot keep the parser busy", async () => {
    const nested = '<div class="h-x p-a p-b p-c e-d u-e">'.repeat(40);
    expect((await read(entry(`<a href="${TARGET}">x</a>${nested}`))).kind).toBe("mention");
  });

  it.each([
    ['<base href="/">', "https://other.example/map"],
    ['<base href="../notes/">', "https://other.example/notes/map"],
    ['<base target="_top"><base href="//cdn.example/"><base href="/no/">', "https://cdn.example/map"],
    ['<base href="http://">', "https://other.example/posts/map"],
    ['<link rel="icon" href="//">', "https://other.example/posts/map"],
  ])("is read whole after %s", async (head, link) => {
    const html = head + entry(`${REPLY}<p class="e-content">See <a href="map">this</a></p>`);
    expect(await read(html)).toMatchObject({ kind: "reply", text: `See <${link}>="this"` });
  });
});

describe("a source's encoding", () => {
  const SHIFT_JIS = "\x93\xFA\x96\x7B";
  it.each([
    ["text/html; charset=Shift_JIS", "", SHIFT_JIS, "日本"],
    ["text/html", '<meta charset="shift_jis">', SHIFT_JIS, "日本"],
    ["text/html", '<meta http-equiv="Content-Type" content="text/html; charset=x-sjis">', SHIFT_JIS, "日本"],
    ["text/html", `<style>${" ".repeat(2000)}</style><meta charset=shift_jis>`, SHIFT_JIS, "日本"],
    ["application/xhtml+xml", '<?xml version="1.0" encoding="EUC-JP"?>', "\xC6\xFC\xCB\xDC", "日本"],
    ["text/html; charset=iso-2022-jp", "", "\x1B$BF|K\\\x1B(B", "日本"],
    ['text/html; charset="windows-1251"', '<meta charset="utf-8">', "\xC4\xE0", "Да"],
    ["text/html; charset=shift_jis", "\xEF\xBB\xBF", "\xC3\xA9", "é"],
    ["text/html; charset=iso-8859-1", "", "\x93\xE9\x94", "“é”"],
    ["text/html; charset=iso-8859-1", "", "\xC3\xA9", "é"],
    ["text/html; charset=unheard-of", "", "\xC3\xA9", "é"],
  ])("is followed, case %#: %s", async (type, head, bytes, text) => {
    const body = Buffer.from(head + entry(`${REPLY}<p class="e-content">${bytes}</p>`), "latin1");
    expect((await read(body, { type })).text).toBe(text);
  });
});

describe("a source's author", () => {
  const [HOME, ABOUT] = ["https://other.example", "https://other.example/about"];
  const card = (name, url, more = "") =>
    `<p class="h-card"><a class="p-name u-url ${more}" href="${url}">${name}</a></p>`;
  const THIRD = card("Zed", "https://zed.example/");
  const LINKED = `<link rel="author" href="/about">${entry(REPLY)}`;

  it.each([
    ["its own card", entry(`${REPLY}<a class="p-author h-card" href="/">Ann</a>`), "Ann", HOME],
    ["a bare name", THIRD + entry(`${REPLY}<b class="p-author">Ann</b>`), "Ann", PAGE],
    [
      "its feed's",
      `<div class="h-feed"><a class="p-author h-card" href="/">Ann</a>${entry(REPLY)}</div>`,
      "Ann",
      HOME,
    ],
    ["the card of the site's owner", THIRD + card("Ann", "/") + entry(REPLY), "Ann", HOME],
    ["nobody whom the text names", entry(`${REPLY}<div class="e-content">Ask ${THIRD}</div>`), "", PAGE],
    ["nobody in a sidebar", entry(REPLY) + THIRD, "", PAGE],
    ["not the author of a list of entries", LINKED + entry("Another"), "", PAGE],
  ])("is %s, with no further request", async (_, html, name, account) => {
    const asked = [];
    expect([(await read(html, { asked })).author, asked]).toMatchObject([
      { name, account, url: account },
      [],
    ]);
  });

  it.each([
    ["whose url and uid are that page", card("Old", ABOUT) + card("Ann", ABOUT, "u-uid"), PAGE],
    ["whose url is a rel=me link", `${THIRD}${card("Ann", "/")}<a rel="me" href="/"></a>`, HOME],
    [
      "whose url is that page",
      `${THIRD}<div class="h-feed"><a class="p-author h-card" href="/about">Ann</a></div>`,
      PAGE,
    ],
  ])("is the card on the author's page %s", async (_, about, account) => {
    for (const html of [LINKED, entry(`${REPLY}<a class="u-author" href="/about"></a>`)]) {
      const asked = [];
      const { author } = await read(html, { pages: { [ABOUT]: about }, asked });
      expect([author, asked]).toMatchObject([{ name: "Ann", account }, [ABOUT]]);
    }
  });

  it.each([THIRD, undefined, new Error("no answer")])(
    "is the source's own card for the author's page, where that gives %s",
    async (about) => {
      const { author } = await read(THIRD + card("Ann", ABOUT) + LINKED, { pages: { [ABOUT]: about } });
      expect(author.name).toBe("Ann");
    },
  );

  it("has no account that the source does not lie below", async () => {
    const trusted = "https://trusted.example/";
    const pages = { [trusted]: card("Ann", trusted, "u-uid") };
    for (const by of [
      `<a class="p-author h-card" href="${trusted}">Ann</a>`,
      `<a rel="author" href="${trusted}"></a>`,
    ]) {
      const { author } = await read(entry(REPLY + by), { pages });
      expect(author).toEqual({ name: "Ann", account: PAGE, url: PAGE, handle: "other.example" });
    }
  });
});

describe("a bridge's copy", () => {
  const ORIGINAL = "https://social.example/@ann/1";
  const at = (url) => `<a class="u-url" href="${url}"></a>`;

  it("links to the original and its author, and keeps the bridge's account", async () => {
    const by = '<a class="p-author h-card" href="https://social.example/@ann">Ann</a>';
    expect(await read(entry(REPLY + by + at(ORIGINAL)))).toMatchObject({
      url: ORIGINAL,
      author: { name: "Ann", url: "https://social.example/@ann", account: PAGE, handle: "other.example" },
    });
  });

  it.each([
    entry(REPLY + at(ORIGINAL) + at(PAGE)),
    entry(REPLY + at(TARGET)),
    entry(REPLY + at("javascript:alert(1)")),
    `${entry(`<a href="${ORIGINAL}">A link</a>`)}<a href="${TARGET}"></a>`,
  ])("is not seen in %s", async (html) => expect((await read(html)).url).toBe(PAGE));
});
