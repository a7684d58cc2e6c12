import { describe, expect, it } from "vitest";
import { cleanHtml } from "../../src/foreign/clean-html";

const BASE = "https://blog.example/posts/1";
const REL = 'rel="nofollow noopener noreferrer"';

describe("other people's HTML", () => {
  it.each([
    ["keeps plain structure", "<p>A <em>b</em><br>c</p>", "<p>A <em>b</em><br>c</p>"],
    ["loses attributes", '<p style="color:red" onclick="go()" id="x">A</p>', "<p>A</p>"],
    ["loses what is no text", "A<script>go()</script><style>p{}</style><svg><text>x</text></svg>B", "AB"],
    [
      "has its links resolved",
      '<a href="../2?a&b">A</a>',
      `<a href="https://blog.example/2?a&amp;b" ${REL}>A</a>`,
    ],
    ["links only to the web", '<a href=" java&#9;script:go()">A</a><a href="data:,x">B</a>', "AB"],
    ["keeps only known classes", '<span class="h-card big">A</span>', '<span class="h-card">A</span>'],
    ["has headings as paragraphs", "<h2>A</h2><div>B</div>", "<p><strong>A</strong></p><p>B</p>"],
    ["is closed", "<blockquote><b>A", "<blockquote><b>A</b></blockquote>"],
    ["keeps escaped text escaped", "&lt;script&gt; &amp;amp;", "&lt;script&gt; &amp;amp;"],
    ["keeps an empty first line of code", "<pre>\n\nA</pre>", "<pre>\n\nA</pre>"],
  ])("%s", (_, written, html) => expect(cleanHtml(written, BASE).html).toBe(html));

  it("gives up its pictures, other than emoji and counting pixels", () => {
    const written =
      '<img src="a.png" alt="A boat"><img src="e.png" class="emoji" alt=":e:"><img src="p" width="1">';
    expect(cleanHtml(written, BASE)).toEqual({
      html: ":e:",
      images: [{ url: "https://blog.example/posts/a.png", description: "A boat" }],
    });
  });

  it("keeps its words when it is nested too deeply to parse", () => {
    expect(cleanHtml(`${"<blockquote>".repeat(1000)}Deep`).html).toBe("Deep");
  });
});

describe("any jumble of tags", () => {
  const ALLOWED =
    "p blockquote pre code ul ol li strong em b i u s del sub sup ruby rt rp table thead tbody tr th td a span br";
  const OTHERS =
    "div h1 dd caption tfoot marquee script style svg math template textarea title xmp noscript iframe form img hr";
  const NAMES = `${ALLOWED} ${OTHERS} a a p p`.split(" ");
  const ATTRIBUTES = [
    ...["", "", ' href="/page"', " href='https://a.example/\"><b>'", ' href="javascript:go()"'],
    ...[' href="&#106;ava\nscript:go()"', ' src="x" onerror="go()"', ' class="mention x"', ' style="a:b"'],
  ];
  const TEXTS = [
    "word",
    " ",
    "\n",
    "&",
    "<",
    ">",
    '"',
    "&lt;b&gt;",
    "<!--",
    "-->",
    "\0",
    "&#13;",
    "<![CDATA[",
  ];
  const CLASS = '(?: class="(?:mention|hashtag|h-card|u-url|invisible|ellipsis| )+")';
  const TAG = new RegExp(
    `^<(?:/?(?:${ALLOWED.replaceAll(" ", "|")})|span${CLASS}|a href="https?://[^"<>]*"${CLASS}? ${REL})>$`,
  );

  function* jumbles(count, seed = 1) {
    const pick = (list) => list[(seed = (seed * 48_271) % 2_147_483_647) % list.length];
    const opening = () => `<${pick(NAMES)}${pick(ATTRIBUTES)}>`;
    const pieces = [opening, opening, () => `</${pick(NAMES)}>`, () => pick(TEXTS), () => "word"];
    while (count-- > 0) yield Array.from({ length: 25 }, () => pick(pieces)()).join("");
  }

  function isBalanced(tags) {
    const open = [];
    for (const tag of tags.filter((it) => it !== "<br>")) {
      const [, isEnd, name] = /^<(\/?)(\w+)/.exec(tag);
      if (!isEnd) open.push(name);
      else if (open.pop() !== name) return false;
    }
    return open.length === 0;
  }

  it("comes out balanced, within the closed list, and unchanged by a second cleaning", () => {
    for (const written of jumbles(1500)) {
      const { html, images } = cleanHtml(written, BASE);
      const tags = html.match(/<[^>]*>?/g) ?? [];
      expect({
        written,
        unknown: tags.filter((it) => !TAG.test(it)),
        isBalanced: isBalanced(tags),
        arePicturesOnTheWeb: images.every(({ url }) => /^https?:/.test(url)),
        again: cleanHtml(html, BASE).html,
      }).toEqual({ written, unknown: [], isBalanced: true, arePicturesOnTheWeb: true, again: html });
    }
  });
});
