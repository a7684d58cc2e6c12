import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readPost } from "../../src/archive/bluesky/post";
import { parseTweet, readTweet } from "../../src/archive/twitter/tweet";
import { twtxtArchive } from "../../src/archive/twtxt";
import {
  textFromDescriptions,
  textFieldsOf,
  textAfterAttaching,
  statusTextOf,
} from "../../src/archive/status-text";
import { markdownPassage } from "../../src/foreign/markdown-source";
import { htmlPassage } from "../../src/foreign/passage";
import { emptyRepository, folderOf, importing, statusesOf } from "../support/archives.js";
import { git, scratch, writeFiles } from "../support/sandbox.js";
import { status } from "../support/site.js";
import { cli } from "../support/warm.js";

const TIME = "2026-03-01T10:00:00Z";
const markdown = (text) => ({ text, markup: "markdown" });
const wordings = ({ statuses }) => statuses.map(({ text, markup }) => ({ text, markup }));

function commit(work, files) {
  writeFiles(work, files);
  git(work, "add", "--all");
  git(work, "commit", "--quiet", "--message", "Change");
}

describe("sources of plain text", () => {
  const tweet = (text) => {
    const urls = [{ url: "https://t.co/a", expanded_url: "https://a.example/" }];
    const parsed = parseTweet({ id: "1", created_at: TIME, full_text: text, entities: { urls } });
    return readTweet(undefined, {}, { of: () => undefined }, parsed);
  };
  const twtxt = (text) => twtxtArchive("twtxt.txt", `${TIME}\t${text}`, {}).records[0].read();
  const bluesky = (text) => {
    const facets = [{ index: { byteStart: 0, byteEnd: 4 }, features: [{ uri: "https://a.example/" }] }];
    const embed = { external: { uri: "https://b.example/", title: "A [card]" } };
    return readPost("at://did:plc:a/app.bsky.feed.post/1", { text, facets, embed, createdAt: TIME });
  };

  it.each([
    [
      tweet,
      "*a* `b` https://t.co/a\n- c",
      { text: '*a* `b` <https://a.example/>="https://a.example/"\n- c' },
    ],
    [tweet, "&lt;std::vector&gt; *a* https://t.co/a", markdown("<std::vector> \\*a\\* <https://a.example/>")],
    [tweet, 'https://t.co/a="b"', markdown('<https://a.example/>="b"')],
    [twtxt, "@<ann https://a.example/> *b*", { text: '<https://a.example/>="@ann" *b*' }],
    [
      twtxt,
      "@<ann https://a.example/> <a::b>\u2028- [c](https://c.example/)",
      markdown("[@ann](https://a.example/) <a::b>\n\\- [c](https://c.example/)"),
    ],
    [bluesky, "this <T>", { text: '<https://a.example/>="this" <T>\n\n<https://b.example/>="A [card]"' }],
    [
      bluesky,
      "this <a::b>",
      markdown("[this](https://a.example/) <a::b>\n\n[A \\[card\\]](https://b.example/)"),
    ],
  ])("are Markdown only where they would be misread: %# %j", (read, text, wording) => {
    expect(statusTextOf(read(text), [])).toEqual(wording);
  });

  it("holds the descriptions of missing pictures", () => {
    expect(textFromDescriptions([{ description: "*a* <xs:int>" }])).toEqual(markdown("\\*a\\* \\<xs:int>"));
  });
});

it.each([
  ["See [a](https://a.example/) and 2 * 3.", { text: 'See <https://a.example/>="a" and 2 * 3.' }],
  ...["*a*", "- a", "# a", "a\\_b", "`[a](https://a.example/)`", "<std::vector>"].map((it) => [
    it,
    markdown(it),
  ]),
])("keeps the Markdown file %j as typed if it has more than links", async (text, wording) => {
  expect(statusTextOf({ ...textFieldsOf(await markdownPassage(text)), media: [] }, [])).toEqual(wording);
});

it("imports a Mastodon post with its poll and remote media", async () => {
  const note = (id, fields) => {
    const to = ["https://www.w3.org/ns/activitystreams#Public"];
    const object = { type: "Note", id: `https://m.example/statuses/${id}`, published: TIME, to, ...fields };
    return { type: "Create", to, object };
  };
  const orderedItems = [
    note(1, { content: "<p><code>a</code></p>", attachment: [{ url: "https://a.example/p", name: "*P*" }] }),
    note(2, { content: "<p><em>Which</em>?</p>", oneOf: [{ name: "<a::b>" }, { name: "c" }] }),
    note(3, { content: "<p><em>Which</em>?</p>", oneOf: [{ name: "c" }] }),
  ];
  expect(wordings(await importing(folderOf({ "outbox.json": JSON.stringify({ orderedItems }) })))).toEqual([
    markdown("`a`\n\n[\\*P\\*](https://a.example/p)"),
    markdown("*Which*?\n\n- <a::b>\n- c"),
    { text: "Which?\n\n- c" },
  ]);
});

it("imports feeds and blogs, and then the pictures that were missing", async () => {
  const day = (number) => `2026-03-0${number}T10:00:00Z`;
  const atom = (number, more) =>
    `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:blogger="http://schemas.google.com/blogger/2018"><entry>
    <id>urn:a:${number}</id><published>${day(number)}</published>${more}</entry></feed>`;
  const picture = "https://w.example/uploads/2026/03/p.png";
  const feeds = {
    "atom.xml": atom(1, "<content>&lt;a::b&gt; https://a.example/</content>"),
    "blogger.atom": atom(
      2,
      '<blogger:type>POST</blogger:type><blogger:status>LIVE</blogger:status><content type="html">&lt;ol>&lt;li>a</content>',
    ),
    "feed.json": JSON.stringify({
      version: "https://jsonfeed.org/version/1.1",
      items: [{ date_published: day(3), content_html: "<pre>a</pre>", image: "https://a.example/p" }],
    }),
    "rss.xml": `<rss><channel><item><pubDate>${day(4)}</pubDate>
      <description>&lt;a::b&gt; https://a.example/</description></item></channel></rss>`,
    "wordpress.xml": `<rss xmlns:wp="http://wordpress.org/export/1.2/"><channel><link>https://w.example</link>
      <item><guid>urn:a:5</guid><pubDate>${day(5)}</pubDate><wp:post_type>post</wp:post_type><wp:status>publish</wp:status>
      <description><![CDATA[[code]a[/code]\n\nhttps://v.example/\n\n<img src="${picture}" alt="P"> - b]]></description>
      </item></channel></rss>`,
  };
  const first = await importing(folderOf(feeds));
  expect(wordings(first)).toEqual([
    markdown("<a::b> <https://a.example/>"),
    markdown("1. a"),
    markdown("```\na\n```\n\n<https://a.example/p>"),
    markdown("<a::b> <https://a.example/>"),
    markdown(`\`\`\`\na\n\`\`\`\n\n<https://v.example/>\n\n[P](${picture}) - b`),
  ]);
  const second = await importing(folderOf({ ...feeds, "2026/03/p.png": "picture" }), [], first.work);
  expect(second.statuses.slice(4)).toMatchObject([
    { ...markdown("```\na\n```\n\n<https://v.example/>\n\n\\- b"), attachments: [{ content: "picture" }] },
  ]);
});

describe("late media", () => {
  const [one, two] = [1, 2].map((it) => ({ name: `${it}`, placeholder: `<https://a.example/${it}>="P"` }));
  const image = (number) => `<img src="https://a.example/${number}" alt="P">`;
  const html = `<p><code>a</code> <b>${image(1)}</b> b</p><ul><li>${image(2)}</ul>`;
  const post = { ...textFieldsOf(htmlPassage(html)), media: [one, two] };

  it("leaves no empty emphasis or list behind", () => {
    expect(textAfterAttaching(post, statusTextOf(post, []), [one], [two])).toBe(
      "`a` b\n\n- [P](https://a.example/2)",
    );
    expect(textAfterAttaching(post, statusTextOf(post, [one]), [two], [])).toBe("`a` b");
  });

  it("keeps the author's edits, and the markup that a status was stored in", () => {
    expect(textAfterAttaching(post, markdown("*New* [P](https://a.example/1)"), [one], [two])).toBe("*New*");
    expect(textAfterAttaching(post, { text: post.text }, [one], [two])).toBe(
      'a b\n\n- <https://a.example/2>="P"',
    );
  });
});

it("exports markup, edits and former routes, and says that drafts stay behind", async () => {
  const [work, exported] = [emptyRepository(), join(scratch(), "out")];
  commit(work, {
    ...status("a", TIME, {
      text: "Only [words](https://a.example/)",
      files: {
        x_status_git_markup: "markdown",
        x_status_git_edited: "2026-03-02T11:00:00+01:00",
        x_status_git_moved: "/statuses/2026-02/a\n/topics/caf%C3%A9/a",
      },
    }),
    ...status("b", "2026-03-02T10:00:00Z", { text: "*plain* <std::vector>" }),
    "drafts/c/draft.version": "x_status_git_draft_1.0",
    "drafts/c/text": "Not yet.",
    "drafts/ideas.txt": "No draft.",
  });
  expect(cli(work, ["export", "timestreams", exported])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("left out 1 draft:"),
  });
  const post = join(exported, "2026/03/01/100000Z-a.md");
  expect([post, join(exported, "2026/03/02/100000Z-b.txt")].map(existsSync)).toEqual([true, true]);

  const description = JSON.parse(readFileSync(`${post}$describedby.json`, "utf8"));
  for (const [id, fault] of Object.entries({ x: { edited: "soon" }, y: { movedFrom: ["/../a"] } }))
    writeFiles(exported, {
      [`2026/03/03/${id}.md`]: "Bad.",
      [`2026/03/03/${id}.md$describedby.json`]: JSON.stringify({
        ...description,
        id,
        identifier: id,
        ...fault,
      }),
    });
  const { statuses, stderr } = await importing(exported);
  expect(statuses).toEqual(await statusesOf(work));
  expect(statuses[0].movedFrom).toHaveLength(2);
  expect(stderr).toMatch(/x\.md: edited is .*no real time[^]*y\.md: movedFrom holds .*no status's route/);
});
