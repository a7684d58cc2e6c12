import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { storedToHtml } from "../../src/archive/feeds/wordpress-content";
import { htmlToMarkup } from "../../src/foreign/html-to-markup";
import { fileOf, folderOf, importing, objectsOf, tarOf, textsOf, zipOf } from "../support/archives.js";

const UPLOADS = "https://blog.example/wp-content/uploads/2023/01";

function item(day, content, fields, more = "") {
  const all = {
    post_id: day,
    post_type: "post",
    status: "publish",
    post_date_gmt: `2023-01-${day} 10:00:00`,
    ...fields,
  };
  const own = Object.entries(all).map(([name, it]) =>
    it === undefined ? "" : `<wp:${name}>${it}</wp:${name}>`,
  );
  return `<item><guid>https://blog.example/?p=${day}</guid><content:encoded><![CDATA[${content}]]></content:encoded>${own.join("")}${more}</item>`;
}

const wxr = (items, namespace = "https://wordpress.org/export/1.0/") =>
  `<rss xmlns:wp="${namespace}" xmlns:content="http://purl.org/rss/1.0/modules/content/"><channel><link>https://blog.example</link>${items.join("\n")}</channel></rss>`;

it("takes a WordPress export's public posts and pages, from every file of its zip", async () => {
  const unset = { post_date_gmt: "0000-00-00 00:00:00", post_date: "2023-01-02 11:00:00" };
  const access =
    "<wp:meta_key>_jetpack_newsletter_access</wp:meta_key><wp:meta_value>subscribers</wp:meta_value>";
  const first = wxr([
    item(
      1,
      "One.\n\nhttps://video.example/1",
      { comment: "<wp:comment_content>secret</wp:comment_content>" },
      "<title><![CDATA[Peas &amp; <i>beans</i>]]></title>",
    ),
    ...["draft", "private", "future", "pending", "inherit", "trash", "new", undefined].map((status, n) =>
      item(10 + n, "secret", { status }),
    ),
    ...["feedback", "attachment", undefined].map((post_type, n) => item(20 + n, "secret", { post_type })),
    item(25, "secret", { post_password: "x" }),
    item(26, "Open [members_only]secret[/members_only]"),
    item(27, "secret", { postmeta: access }),
  ]);
  const second = wxr(
    [
      item(
        2,
        "A page.",
        { post_type: "page", ...unset },
        "<pubDate>Mon, 30 Nov -0001 00:00:00 +0000</pubDate>",
      ),
    ],
    "http://wordpress.org/export/1.2/",
  );
  const result = await importing(
    zipOf({ "site/a.000.xml": first, "site/a.001.xml": second, "site/.DS_Store": "x" }),
  );
  expect(result.statuses).toMatchObject([
    {
      title: "Peas & beans",
      text: 'One.\n\n<https://video.example/1>="https://video.example/1"',
      created: "2023-01-01T10:00:00Z",
    },
    { text: "A page.", created: "2023-01-02T11:00:00Z" },
  ]);
  expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining("left out: 15\n  9 private") });
  expect(result.output + objectsOf(result.work)).not.toContain("secret");
});

it("attaches the uploads that a public post shows, and no others", async () => {
  const content = `Look:\n\n<a href="${UPLOADS}/a.jpg"><img src="${UPLOADS}/a-300x200.jpg?w=3" alt="Peas"></a>\n\n<img src="https://far.example/2023/01/b.jpg">`;
  const files = {
    "export.xml": wxr([item(1, content)]),
    "2023/01/a.jpg": "peas",
    "2023/01/b.jpg": "secret",
    "2023/01/02/c.jpg": "secret",
  };
  expect((await importing(tarOf(files))).statuses).toMatchObject([
    {
      text: 'Look:\n\n<https://far.example/2023/01/b.jpg>="https://far.example/2023/01/b.jpg"',
      attachments: [{ content: "peas", description: "Peas" }],
    },
  ]);
});

it("keeps the whole entries of an export that is damaged and breaks off, and exits 1", async () => {
  const xml = wxr([
    item(1, "A </item> tag"),
    item(2, "secret", {}, "<title><b secret></title>"),
    item(3, "Three"),
    item(4, "secret"),
  ]);
  const result = await importing(fileOf(gzipSync(xml.slice(0, -60)), "export.xml.gz"));
  expect([result.status, textsOf(result)]).toEqual([1, ["A  tag", "Three"]]);
  expect(result.stdout).toContain("left out: 2\n");
  expect(result.output).not.toContain("secret");
});

it.each([
  ["a <em>b</em>\r\nc\r\n\r\n\r\nd<br />\ne", "a b\nc\n\nd\ne"],
  ["a\n<ul>\n\t<li>b</li>\n\n<li>c\nd</li>\n</ul>\ne", "a\n\n- b\n- c\nd\n\ne"],
  [
    'a\n\n<!--more Read on-->\n\n<a\nhref="https://l.example/">b</a><!--nextpage-->c',
    'a\n\n<https://l.example/>="b"\n\nc',
  ],
  ["<pre>a\n\n  [my_tag]b[/my_tag]</pre>", "a\n\n  [my_tag]b[/my_tag]"],
  [
    '<!-- wp:paragraph {"a":1} -->\n<p>a\nb</p>\n<!-- /wp:paragraph -->\n\n<!-- wp:block {"ref":7} /-->',
    "a b\n\nReused",
  ],
  [
    '[caption id="x"]<img src="https://l.example/a" alt="A" /> A row[/caption]b',
    '<https://l.example/a>="A"\nA row\n\nb',
  ],
  [
    '[caption caption="Old style"]<img src="https://l.example/a" />[/caption]',
    "<https://l.example/a>\nOld style",
  ],
  [
    'a [embed width="1"]https://l.example/v[/embed][audio mp3="https://l.example/s"][/audio]',
    "a\n\nhttps://l.example/v\n\n<https://l.example/s>",
  ],
  ['[gallery ids="5,6"] [gallery]', "<https://l.example/5>\n\n<https://l.example/5>"],
  ['[code lang="html"]\n<b>a</b> <!-- &amp; -->\n[/code]', "<b>a</b> <!-- & -->"],
  [
    "[vc_row]a [sic] [1] [[gallery]][/vc_row][contact-form to='me@mail.example'][/contact-form]",
    "a [sic] [1] [gallery]",
  ],
])("shows WordPress's %j as its readers saw it", (stored, text) => {
  const library = {
    uploads: new Map([["5", { url: "https://l.example/5", parent: "1" }]]),
    blocks: new Map([["7", "<p>Reused</p>"]]),
  };
  expect(htmlToMarkup(storedToHtml(stored, "1", library))).toBe(text);
});

const feed = (entries) =>
  `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:b="http://schemas.google.com/blogger/2018">${entries
    .map(
      ([text, rest], n) =>
        `<entry>${rest}<id>urn:x:${n}:${text}</id><published>2020-01-${10 + n}</published><content type="html">${text}</content></entry>`,
    )
    .join("")}</feed>`;
const takeout = (type, status) =>
  `<author><b:type>BLOGGER</b:type></author><b:type>${type}</b:type>${status ? `<b:status>${status}</b:status>` : ""}`;
const kind = (name) => `<category term="http://schemas.google.com/blogger/2008/kind#${name}"/>`;

it("takes the live posts and pages of Blogger's Takeout, unless the blog is private", async () => {
  const settings = (access) => `blog_description,blog_read_access_mode\r\n"Peas,\n""beans""",${access}\r\n`;
  const files = {
    "Takeout/archive_browser.html": "<html>",
    "Takeout/Blogger/Blogs/Open/theme-layouts.xml": "<html/>",
    "Takeout/Blogger/Blogs/Open/settings.csv": settings("PUBLIC"),
    "Takeout/Blogger/Blogs/Open/feed.atom": feed([
      ["Post", `${takeout("POST", "LIVE")}<b:trashed/>`],
      ["Page", takeout("PAGE", "LIVE")],
      ...["DRAFT", "SCHEDULED", "SOFT_TRASHED", ""].map((it) => ["secret", takeout("POST", it)]),
      ...["COMMENT", "NEW"].map((it) => ["secret", takeout(it, "LIVE")]),
      ["secret", `${takeout("POST", "LIVE")}<b:trashed>2021-01-01T00:00:00Z</b:trashed>`],
      ["secret", ""],
    ]),
    "Takeout/Blogger/Blogs/Shut/settings.csv": settings("PRIVATE"),
    "Takeout/Blogger/Blogs/Shut/feed.atom": feed([["secret", takeout("POST", "LIVE")]]),
  };
  const result = await importing(zipOf(files));
  expect([result.status, textsOf(result)]).toEqual([0, ["Post", "Page"]]);
  expect(result.stdout).toMatch(/left out: 9\n[^]*1 of a private blog/);
  expect((await importing(join(folderOf(files), "Takeout/Blogger/Blogs/Shut/feed.atom"))).statuses).toEqual(
    [],
  );
});

it("takes the posts and pages of Blogger's older export", async () => {
  const draft = (namespace) => `${kind("post")}<control xmlns="${namespace}"><draft>yes</draft></control>`;
  const result = await importing(
    fileOf(
      feed([
        ["Post", kind("post")],
        ["Page", kind("page")],
        ...["settings", "template", "comment", "new"].map((it) => ["secret", kind(it)]),
        ...["http://purl.org/atom/app#", "http://www.w3.org/2007/app"].map((it) => ["secret", draft(it)]),
        ["secret", ""],
      ]),
    ),
  );
  expect([textsOf(result), result.stdout]).toEqual([
    ["Post", "Page"],
    expect.stringContaining("left out: 7\n"),
  ]);
});
