import fc from "fast-check";
import { SaxesParser } from "saxes";
import { expect, it } from "vitest";
import { linkAddresses, unlinkAddresses } from "../../src/model/bare-links";
import { plainTextOf } from "../../src/render/text/html";
import { markdownToHtml } from "../../src/render/text/markdown";
import { textToHtml } from "../../src/render/text/markup";

const toHtml = (text) => markdownToHtml(text, "https://status.example/notes");
const link = (href, label = href) => `<a href="${href}" rel="noreferrer">${label}</a>`;
const labelsIn = (html) => [...html.matchAll(/<a [^>]*>(.*?)<\/a>/g)].map(([, label]) => plainTextOf(label));

it.each([
  ["*a* **b** ~~c~~ `d<e`", "<p><em>a</em> <strong>b</strong> <s>c</s> <code>d&lt;e</code></p>"],
  ["a\nb\n\nc", "<p>a<br/>b</p><p>c</p>"],
  ["#monday again", "<p>#monday again</p>"],
  ["# Big\nwords\n===", "<p><strong>Big</strong></p><p>words<br/>===</p>"],
  ["> a\n> b", "<blockquote><p>a<br/>b</p></blockquote>"],
  ["- a\n  - b\n\n3. c", '<ul><li>a<ul><li>b</li></ul></li></ul><ol start="3"><li>c</li></ol>'],
  [
    "```js\n  a ]]>\n\nhttps://a.example\n```",
    '<pre><code class="language-js">  a ]]&gt;\n\nhttps://a.example</code></pre>',
  ],
  ["[a](https://a.example/?b&c)", `<p>${link("https://a.example/?b&amp;c", "a")}</p>`],
  ["[me](/notes/about) [x](y)", `<p>${link("https://status.example/notes/about", "me")} [x](y)</p>`],
  ["<mailto:a@b.example> <std::vector>", `<p>${link("mailto:a@b.example")} &lt;std::vector&gt;</p>`],
  ["[1]: https://a.example", `<p>[1]: ${link("https://a.example")}</p>`],
  ["![A cat](https://a.example/c.png)", `<p>${link("https://a.example/c.png", "A cat")}</p>`],
  ["![](https://a.example/c.png)", `<p>${link("https://a.example/c.png")}</p>`],
  ["[![c](https://a.example/c.png)](https://b.example)", `<p>${link("https://b.example", "c")}</p>`],
  ["<script>x</script>\n<!-- y -->", "<p>&lt;script&gt;x&lt;/script&gt;<br/>&lt;!-- y --&gt;</p>"],
  [
    "[a](JavaScript:x) <data:x> ![b](data:image/png;base64,AA)",
    "<p>[a](JavaScript:x) &lt;data:x&gt; ![b](data:image/png;base64,AA)</p>",
  ],
  ["_Read https://a.example/ferry_", `<p><em>Read ${link("https://a.example/ferry")}</em></p>`],
  ["__https://a.example__.", `<p><strong>${link("https://a.example")}</strong>.</p>`],
  ["**_See https://a.example/b._**", `<p><strong><em>See ${link("https://a.example/b")}.</em></strong></p>`],
  ["~~https://a.example/~b~~", `<p><s>${link("https://a.example/~b")}</s></p>`],
  ["**https://a.example/b**を", `<p><strong>${link("https://a.example/b")}</strong>を</p>`],
  ["_a_ https://a.example/?v=b_", `<p><em>a</em> ${link("https://a.example/?v=b_")}</p>`],
  ["**注意：**渡轮晚点了。", "<p><strong>注意：</strong>渡轮晚点了。</p>"],
  ["船は*「遅れ」*と~~（嘘）~~だ", "<p>船は<em>「遅れ」</em>と<s>（嘘）</s>だ</p>"],
  ["**배(船)**가 a**(b)**c", "<p><strong>배(船)</strong>가 a**(b)**c</p>"],
  ["&copy; &#12;&nope;", "<p>© &amp;nope;</p>"],
])("writes Markdown %j", (text, html) => {
  expect(toHtml(text)).toBe(html);
});

it.each([">", "- ", "1. > "])("loses no word at any depth of %j", (mark) => {
  for (let depth = 1; depth < 30; depth++)
    expect(plainTextOf(toHtml(`${mark.repeat(depth)}deep`))).toMatch(/deep$/);
});

it("parts the words of blocks, and not those of emphasis", () => {
  expect(plainTextOf(toHtml("un*believ*able\n- a\n  - b\n- c\n  ```\n  d\n  ```\n> e"))).toBe(
    "unbelievable a b c d e",
  );
});

it.each([
  ["See https://a.example/b.", "https://a.example/b"],
  ["(see https://a.example/b)", "https://a.example/b"],
  ["(See https://a.example/b.)", "https://a.example/b"],
  ["[https://a.example/b], then", "https://a.example/b"],
  ["https://a.example/Tree_(graph).", "https://a.example/Tree_(graph)"],
  ["(https://a.example/Tree_(graph))", "https://a.example/Tree_(graph)"],
  ['"https://a.example/b?c=1&d=2#e"!', "https://a.example/b?c=1&d=2#e"],
  ["‘http://a.example:8080/@ann’?", "http://a.example:8080/@ann"],
  ["見てhttps://例え.jp/道。次", "https://例え.jp/道"],
  ...[
    "Dover–Calais_ferry",
    "L’Île",
    "Paral·lel",
    "Sailors’_home",
    "Паром_«Ока»",
    "Дувр_—_Кале",
    "ドーバー・カレー",
    "צה״ל",
    "JR連絡船",
    "Ferry☆Star",
  ].map((name) => [`See https://a.example/wiki/${name} today.`, `https://a.example/wiki/${name}`]),
  ["https://a.example/b—or not… https://a.example/c…no", "https://a.example/b", "https://a.example/c"],
  [
    "https://a.example/b– “https://a.example/c”看 ‘https://a.example/d’看",
    ...[..."bcd"].map((it) => `https://a.example/${it}`),
  ],
  ["https://a.example/b（公式）https://a.example/c，好", "https://a.example/b", "https://a.example/c"],
  [`https://ferry.example.comを見ました${"ね".repeat(70)}`, "https://ferry.example.com"],
  [
    "https://a.example:8080에서 https://例え.jp和https://b.example🎉",
    "https://a.example:8080",
    "https://例え.jp",
    "https://b.example",
  ],
  [
    "https://www.abc商店.example/ https://abcの森.example https://паром.рф",
    "https://www.abc商店.example/",
    "https://abcの森.example",
    "https://паром.рф",
  ],
  [
    "https://a.example/timesを見た https://a.example/b를 https://a.example/c🎉",
    "https://a.example/times",
    "https://a.example/b",
    "https://a.example/c",
  ],
  ["https://a.example/b\u200F، نعم", "https://a.example/b"],
  ["See https://ann_notes.blogs.example/1 today.", "https://ann_notes.blogs.example/1"],
  [
    "https://xn--fhre-loa.example/a- https://a.example/?v=b_",
    "https://xn--fhre-loa.example/a-",
    "https://a.example/?v=b_",
  ],
  ["HTTPS://A.EXAMPLE, http://[::1]/x", "HTTPS://A.EXAMPLE", "http://[::1]/x"],
  ["https:// a.example ann@a.example ftp://a.example xhttps://a.example //a.example"],
])("finds the edges of an address in %j, in either markup", (text, ...addresses) => {
  const html = textToHtml(linkAddresses(text));
  expect([labelsIn(html), plainTextOf(html)]).toEqual([addresses, text]);
  expect([labelsIn(toHtml(text)), plainTextOf(toHtml(text))]).toEqual([addresses, text]);
});

it("leaves alone the links that are there", () => {
  const text = '<https://a.example> <https://b.example>="see https://c.example"';
  expect(linkAddresses(text)).toBe(text);
});

const PIECES = [
  ..."*_`~[]()<>\"'!\\&#.=\n\t ",
  ...[
    "https://a.example/",
    "javascript:",
    "](",
    "\n\n",
    "> ",
    "- ",
    "1. ",
    "```",
    "&#1;",
    "<b>",
    "word",
    '="',
  ],
];
const typed = fc.array(fc.constantFrom(...PIECES), { maxLength: 24 }).map((pieces) => pieces.join(""));

it("writes well-formed XML with known elements and safe links, whatever is typed", () => {
  const property = fc.property(typed, (text) => {
    const parser = new SaxesParser();
    parser.on("opentag", ({ name, attributes }) => {
      expect(name).toMatch(/^(?:article|p|br|hr|em|strong|s|code|pre|blockquote|ul|ol|li|a)$/);
      if (name === "a") expect(attributes.href).toMatch(/^(?!javascript)[\w.+-]+:/);
    });
    parser.write(`<article>${toHtml(text)}</article>`).close();
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it("changes no word by linking, links nothing twice, and can be undone for the editor", () => {
  const property = fc.property(typed, (text) => {
    const linked = linkAddresses(text);
    expect(plainTextOf(textToHtml(linked))).toBe(plainTextOf(textToHtml(text)));
    expect(linkAddresses(linked)).toBe(linked);
    expect(linkAddresses(unlinkAddresses(linked))).toBe(linked);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
