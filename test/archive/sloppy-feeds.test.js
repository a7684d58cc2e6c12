import { expect, it } from "vitest";
import { fileOf, importing, textsOf } from "../support/archives.js";

const DATE = "<pubDate>Tue, 01 Mar 2022 10:15:00 GMT</pubDate>";
const rss = (...items) =>
  `<rss version="2.0"><channel><link>https://a.example/</link>${items.map((it) => `<item>${it}</item>`).join("")}</channel></rss>`;
const atom = (content) =>
  `<feed xmlns="http://www.w3.org/2005/Atom"><entry><id>urn:test:1</id><updated>2022-03-01T10:15:00Z</updated>${content}</entry></feed>`;

it.each([
  [
    "an address whose query looks like entities",
    rss(`${DATE}<description>It&amp;#8217;s https://x.example/?a=1&amp;region=eu&amp;copy=2</description>`),
    'It’s <https://x.example/?a=1&region=eu&copy=2>="https://x.example/?a=1&region=eu&copy=2"',
  ],
  [
    "content whose prefix is not declared",
    rss(
      `${DATE}<description>Short…</description><content:encoded>&lt;p&gt;All of it.&lt;/p&gt;</content:encoded>`,
    ),
    "All of it.",
  ],
  [
    "HTML that is not escaped",
    atom('<content type="html"><p>One</p><p><a href="https://x.example/">two</a></p></content>'),
    'One\n\n<https://x.example/>="two"',
  ],
])("reads %s", async (_, feed, text) => {
  expect(textsOf(await importing(fileOf(feed)))).toEqual([text]);
});

it("takes a reply's target from its link, which may show less", async () => {
  const html =
    '<p>In reply to <a href="https://o.example/post?a=1&amp;b=2">https://o.example/po…</a></p><p>Yes.</p>';
  const { statuses } = await importing(fileOf(atom(`<content type="html"><![CDATA[${html}]]></content>`)));
  expect(statuses).toMatchObject([{ replyTo: "https://o.example/post?a=1&b=2", text: "Yes." }]);
});

it("counts damaged entries when it names another", async () => {
  const feed = rss("<title>Unclosed", `${DATE}<title>Good</title>`, "<title>Undated</title>");
  const { stderr } = await importing(fileOf(feed));
  expect(stderr.match(/entry \d: it (?:is damaged|has no time)/g)).toEqual([
    "entry 3: it has no time",
    "entry 1: it is damaged",
  ]);
});

it("dates a JSON Feed item by its last change only if it has no time of publication", async () => {
  const items = [1600000000, { year: 2020 }, "soon", null].map((date_published, id) => ({
    id,
    content_text: `Item ${id}`,
    date_published,
    date_modified: "2022-03-01T10:15:00Z",
  }));
  const feed = JSON.stringify({ version: "https://jsonfeed.org/version/1.1", items });
  const { statuses, stderr } = await importing(fileOf(feed));
  expect(statuses).toMatchObject([{ text: "Item 3", created: "2022-03-01T10:15:00Z" }]);
  expect(stderr).toMatch(
    /item 1: "1600000000" is no time.*\n.*item 2: .*year.*\n.*item 3: "soon" is no time/,
  );
});

it("parts twtxt lines that end in different ways", async () => {
  const lines = "2021-01-01T10:00:00Z\tOne\r2021-01-02T10:00:00Z\tTwo\n2021-01-03T10:00:00Z\tThree\r\n";
  expect(textsOf(await importing(fileOf(lines)))).toEqual(["One", "Two", "Three"]);
});
