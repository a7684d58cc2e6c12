import { join } from "node:path";
import { expect, it } from "vitest";
import { htmlToMarkup } from "../../src/foreign/html-to-markup";
import { linkBareUrls } from "../../src/foreign/link-markup";
import { fileOf, folderOf, importing, textsOf } from "../support/archives.js";
import { createSite, status } from "../support/site.js";

/** Imports twice, since the second time must add nothing. */
async function imported(content) {
  const path = fileOf(content);
  const first = await importing(path);
  expect((await importing(path, [], first.work)).statuses).toEqual(first.statuses);
  return first;
}

it("reads twtxt", async () => {
  const lines = [
    "# nick = me",
    "2021-01-03T10:00:00+0100\tOne\u2028two\ttabbed # kept",
    "2021-01-01T10:00:00.123456Z\t@<you https://you.example/twtxt.txt> @<https://x.example/t> see https://l.example/a_(b), [this](https://m.example/)",
    "not a post",
    "2021-01-02T10:00:00+02:00\tSame time",
    "2021-01-02T10:00:00+02:00\tSame time, other post",
    "2021-01-02T10:00:00+02:00\tSame time",
  ];
  const { statuses, stdout, stderr } = await imported(`\uFEFF${lines.join("\r\n")}`);
  expect(statuses).toMatchObject([
    {
      created: "2021-01-01T10:00:00.123456Z",
      text: '<https://you.example/twtxt.txt>="@you" @<https://x.example/t>="https://x.example/t" see <https://l.example/a_(b)>="https://l.example/a_(b)", <https://m.example/>="this"',
    },
    { text: expect.stringMatching(/^Same time/) },
    { text: expect.stringMatching(/^Same time/) },
    { created: "2021-01-03T10:00:00+01:00", text: "One\ntwo\ttabbed # kept" },
  ]);
  expect([stdout, stderr]).toEqual([
    expect.stringContaining("already there: 1"),
    expect.stringContaining("line 4: no tab"),
  ]);
});

it("says so when it had to guess an encoding", async () => {
  const { stderr, statuses } = await imported(Buffer.from("2021-01-03T10:00:00Z\tCaf\xE9", "latin1"));
  expect([stderr, statuses[0].text]).toEqual([
    expect.stringContaining("warning download: not UTF-8"),
    "Café",
  ]);
});

it("reads Atom", async () => {
  const entry = (id, day, rest) =>
    `<a:entry><a:id>${id}</a:id><a:updated>2021-01-0${day}T00:00:00Z</a:updated>${rest}</a:entry>`;
  const { statuses, stderr } =
    await imported(`<?xml version="1.0"?><a:feed xmlns:a="http://www.w3.org/2005/Atom" xmlns:t="http://purl.org/syndication/thread/1.0" xml:base="https://b.example/">
    ${entry("https://a.example/day#1", 9, `<a:published>2021-01-01T00:00:00Z</a:published><a:title/><a:content type="html">&lt;p&gt;&lt;a href="/x"&gt;1 &amp;amp; 2&lt;/a&gt;&lt;/p&gt;</a:content><t:in-reply-to ref="urn:x:1" href="https://r.example/"/>`)}
    ${entry("https://a.example/day#2", 2, `<a:title type="html">&lt;b&gt;Bold&lt;/b&gt;</a:title><a:summary>Excerpt</a:summary><a:content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml"><p>a<br/>&lt;b&gt; <img src="p.png" alt="A cat"/></p></div></a:content>`)}
    ${entry("007", 3, `<a:title>007 &amp; more…</a:title><a:summary>007 &amp; more <![CDATA[<words> &amp;]]></a:summary><a:link rel="enclosure" href="https://m.example/a.mp3" title="A song"/>`)}
    <a:entry><a:id>undated</a:id></a:entry></a:feed>`);
  expect(statuses).toMatchObject([
    {
      identifier: "https://a.example/day#1",
      created: "2021-01-01T00:00:00Z",
      title: undefined,
      text: '<https://b.example/x>="1 & 2"',
      replyTo: "https://r.example/",
    },
    {
      identifier: "https://a.example/day#2",
      title: "Bold",
      summary: undefined,
      text: 'a\n<b> <https://b.example/p.png>="A cat"',
    },
    {
      identifier: expect.stringMatching(/^urn:uuid:/),
      title: undefined,
      text: '007 & more <words> &amp;\n\n<https://m.example/a.mp3>="A song"',
    },
  ]);
  expect(stderr).toContain("entry 4: it has no time");
});

it("reads RSS, Mastodon's included, in its declared encoding", async () => {
  const xml = `<?xml version="1.0" encoding="ISO-8859-15"?><rss version="2.0" xmlns:media="http://search.yahoo.com/mrss/"><channel><link>https://s.example/@me</link><generator>Mastodon v4</generator>
    <item><guid>https://s.example/@me/1</guid><pubDate>Fri, 01 Jan 2021 10:00:00 +0000</pubDate><description></description>
      <media:content url="https://s.example/a.png"><media:description type="plain">A "cat"</media:description></media:content></item>
    <item><guid isPermaLink="false">2</guid><pubDate>Sat, 2 Jan 2021 10:00 EST</pubDate>
      <description><![CDATA[<p><strong>Content warning:</strong> Money</p><hr /><p>5 \xA4</p>]]></description></item>
    <item><title>Titled</title><pubDate>Sun, 03 Jan 2021 10:00:00 GMT</pubDate><description>Plain\nhttps://l.example/</description></item>
  </channel></rss>`;
  expect((await imported(Buffer.from(xml, "latin1"))).statuses).toMatchObject([
    { identifier: "https://s.example/@me/1", text: '<https://s.example/a.png>="A “cat”"' },
    { created: "2021-01-02T10:00:00-05:00", summary: "Money", text: "5 €" },
    { title: "Titled", text: 'Plain\n<https://l.example/>="https://l.example/"' },
  ]);
});

it("reads JSON Feed", async () => {
  const items = [
    {
      id: 1,
      date_published: "2021-01-01T00:00:00Z",
      content_text: "a <b>",
      attachments: [{ url: "/a.mp3", title: "Song" }],
    },
    {
      id: "http://old.example/2021/01/01/x",
      url: "https://new.example/2021/01/02/x",
      date_published: "2021-01-02T00:00:00Z",
      title: "T",
      content_html: '<p>Hi <img src="p.png" alt="Pic"></p>',
    },
    "bad",
  ];
  expect(
    (
      await imported(
        JSON.stringify({
          version: "https://jsonfeed.org/version/1.1",
          home_page_url: "https://new.example/",
          items,
        }),
      )
    ).statuses,
  ).toMatchObject([
    { text: 'a <b>\n\n<https://new.example/a.mp3>="Song"' },
    { identifier: items[1].id, title: "T", text: 'Hi <https://new.example/2021/01/02/p.png>="Pic"' },
  ]);
});

it.each(["atom", "rss", "json"])("reads our own %s feed back, with its warning and reply", async (format) => {
  const site = createSite();
  const text =
    'Long enough to be cut in the title of its entry, <https://l.example/>="which" has a limit.\n\nA ]]> & <b>.';
  site.push({
    ...status("a", "2026-03-01T00:00:00Z", { text }),
    ...status("b", "2026-03-02T00:00:00Z", {
      files: { x_status_git_summary: "Mind", x_status_git_reply: "https://r.example/" },
    }),
  });
  expect((await imported(site.read(`statuses/index.${format}`))).statuses).toMatchObject([
    { identifier: "urn:test:a", text, title: undefined },
    { text: "Status b.", title: undefined, summary: "Mind", replyTo: "https://r.example/" },
  ]);
});

const rss = (...items) =>
  `<rss><channel><link>https://b.example/</link>${items
    .map((it, n) => `<item>${it}<pubDate>0${n + 1} Jan 21 10:00 CET</pubDate></item>`)
    .join("")}</channel></rss>`;

it("leaves out an Atom draft", async () => {
  const atom = await imported(
    '<feed xmlns="http://www.w3.org/2005/Atom"><entry><updated>2021-01-01T00:00:00Z</updated><content>secret</content><control xmlns="http://www.w3.org/2007/app"><draft>yes</draft></control></entry></feed>',
  );
  expect([atom.statuses, atom.stdout]).toEqual([[], expect.stringContaining("1 private or not yet")]);
});

it("keeps different entries that share an id, in one feed or in two", async () => {
  const item = (text) => `<guid>https://b.example/same</guid><description>${text}</description>`;
  expect((await imported(rss(item("A"), item("B")))).statuses).toMatchObject([{ text: "A" }, { text: "B" }]);
  const feed = (day) =>
    JSON.stringify({
      version: "https://jsonfeed.org/version/1",
      items: [{ id: "1", date_published: `2021-01-0${day}T00:00:00Z`, content_text: "Hi" }],
    });
  const { work } = await imported(feed(1));
  expect((await importing(fileOf(feed(2)), [], work)).statuses).toHaveLength(2);
});

it("keeps a link blog's link, and the angle brackets of plain text", async () => {
  const feed = rss(
    "<title>Look</title><link>https://far.example/a</link><description>A Vec&lt;String&gt;.</description>",
    "<title>Mine</title><link>https://www.b.example/a</link><description>Words.</description>",
  );
  expect((await imported(feed)).statuses).toMatchObject([
    { text: 'A Vec<String>.\n\n<https://far.example/a>="https://far.example/a"' },
    { text: "Words." },
  ]);
});

it("expands no entity that a feed defines, and says where one is malformed", async () => {
  const feed = (body) =>
    `<!DOCTYPE rss [<!ENTITY a "expanded">]><rss><channel><item><pubDate>2021-01-01</pubDate><description>${body}</description></item></channel></rss>`;
  expect((await imported(feed("&a;"))).statuses[0].text).toBe("&a;");
  expect(await importing(fileOf(feed("\n<b>")))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not well-formed XML on line 2"),
  });
});

it.each([
  ["<p>a\n  b</p>\n<p>c<br>\nd</p><script>x</script>", "a b\n\nc\nd"],
  ["<ul>\n<li><p>a</p></li>\n<li>b</li></ul>c", "- a\n- b\n\nc"],
  ["<blockquote><p>a</p><p>b</p></blockquote><pre>x\n  y</pre>", "> a\n\n> b\n\nx\n  y"],
  ['<ol start="3"><li>a</li><li>b</li></ol>', "3. a\n4. b"],
  [
    "10<sup>3</sup> is <del>not</del> <ruby>千<rp>(</rp><rt>sen</rt><rp>)</rp></ruby>",
    "10^3 is ~~not~~ 千(sen)",
  ],
  ["if a:<br>    b<br> c", "if a:\n    b\nc"],
  ['a<a href="https://l.example/a b"> b </a>c', 'a <https://l.example/a%20b>="b" c'],
  [
    '<a href="https://l.example/big"><img src="https://l.example/small" alt="Cat"></a>',
    '<https://l.example/big>="Cat" <https://l.example/small>',
  ],
])("turns %j into status markup", (html, markup) => {
  expect(htmlToMarkup(html)).toBe(markup);
});

it("links a bare address without its closing punctuation, and only once", () => {
  expect(
    linkBareUrls('(https://a.example/b). <https://c.example>="https://d.example" 见https://e.example。'),
  ).toBe('(<https://a.example/b>). <https://c.example>="https://d.example" 见<https://e.example>。');
  expect(linkBareUrls("`https://a.example` **https://b.example**")).toBe(
    "`<https://a.example>` **<https://b.example>**",
  );
});

it("tells a description that speaks of a tag from one that uses it", async () => {
  const bodies = ["Use <p> or <div>,\nnot the <br> tag.", "One<p>Two", "A <b>bold</b> &amp;\nword"];
  const result = await importing(
    fileOf(rss(...bodies.map((it) => `<description><![CDATA[${it}]]></description>`))),
  );
  expect(textsOf(result)).toEqual([bodies[0], "One\n\nTwo", "A bold & word"]);
});

it("knows twtxt by any time that can be read, and names its older part", async () => {
  const { statuses, stdout } = await importing(fileOf("# prev = abc old.txt\n2021-01-03 10:00 UTC\tHello"));
  expect([statuses[0].created, stdout]).toEqual(["2021-01-03T10:00:00Z", expect.stringContaining("old.txt")]);
});

it("reads every feed in a folder, adds up their pages, and names what it does not read", async () => {
  const page = (...days) =>
    `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:s="http://a9.com/-/spec/opensearchrss/1.0/"><id>urn:x:feed</id><s:totalResults>6</s:totalResults>${days
      .map(
        (day) =>
          `<entry><id>urn:x:${day}</id><updated>2021-01-0${day}</updated><content>Hi</content></entry>`,
      )
      .join("")}</feed>`;
  const root = folderOf({
    "1.atom": page(1, 2, 3),
    "2.atom": page(4, 5, 6),
    "access.log": "2021-01-01\tprivate",
    "more.zip": "PK",
  });
  expect(await importing(root)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /^imported 6 statuses[^]*access.log was not read.*\n.*more.zip was not read/,
    ),
  });
  expect(await importing(join(root, "1.atom"))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("total of 6 posts, but 3"),
  });
});

it.each([
  [rss(), 0, "no posts were found"],
  [
    '{"version": "https://jsonfeed.org/version/1", "items": [{"content_text": "a", "date_published": "2021-01-01"}, {"id',
    1,
    "breaks off",
  ],
])("exits 1 for a feed that is empty or breaks off (%#)", async (content, count, words) => {
  const { status, statuses, stderr } = await importing(fileOf(content));
  expect([status, statuses.length, stderr]).toEqual([1, count, expect.stringContaining(words)]);
});

it("drops terminal colours from a feed's text, and keeps the identifier that release 1.0 gave", async () => {
  const { statuses } = await imported(
    rss("<title>In \x1B[1mbold</title><description><![CDATA[A \x1B[31mred\x1B[0m one]]></description>"),
  );
  expect(statuses).toMatchObject([
    { title: "In bold", text: "A red one", identifier: "urn:uuid:96a72911-a7a9-878a-83b9-2cb5e9409470" },
  ]);
});
