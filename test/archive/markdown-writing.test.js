import { escapeUTF8 } from "entities";
import fc from "fast-check";
import { parseFragment } from "parse5";
import { expect, it } from "vitest";
import { textFieldsOf, statusTextOf } from "../../src/archive/status-text";
import { textOfContent } from "../../src/client/published-status";
import { blocksToMarkdown } from "../../src/foreign/markdown-blocks";
import { htmlPassage, textPassage } from "../../src/foreign/passage";
import { plainTextOf } from "../../src/render/text/html";
import { markdownToHtml } from "../../src/render/text/markdown";

const draw = (text) => markdownToHtml(text, "https://status.example");
const toMarkdown = (html) => blocksToMarkdown(htmlPassage(html).blocks());
const imported = (passage) => statusTextOf({ ...textFieldsOf(passage), media: [] }, []);
const RUNS = { seed: 1, numRuns: 400 };

it.each([
  ["<p><b>a</b> <em>b</em> <del>c</del> 2*3*4</p><blockquote>d</blockquote>", "a b ~~c~~ 2*3*4\n\n> d"],
  [
    "&lt;https://a.example&gt; Vec&lt;T&gt; &lt;data:x&gt;",
    '<https://a.example>="https://a.example" Vec<T> <data:x>',
  ],
  ['<a href="https://a.example">a</a>="b"', '<https://a.example>="a"="b"'],
  ["a<code> </code>b<ul></ul><pre></pre>", "a b"],
])("keeps %j plain", (html, text) => {
  expect(imported(htmlPassage(html))).toEqual({ text });
});

it.each([
  ["<b>Use</b> <code>a`b</code>, <i>not </i><s>c</s>", "**Use** ``a`b``, *not* ~~c~~"],
  ['<pre><code class="language-c">a\n\n  ```\n</code></pre>', "````c\na\n\n  ```\n````"],
  ['<ol start="9"><li>a<ul><li>b</ul><li>c</ol><ol><li>d</ol>', "9. a\n   - b\n10. c\n\n1) d"],
  ['<a href="https://a.example"><code>f</code></a>', "[`f`](https://a.example)"],
  ["<ul><li>a</li><ul><li>b</li></ul></ul>", "- a\n  - b"],
  ["<blockquote><p>a<p>b</blockquote><h2>c</h2><tt>d</tt>", "> a\n>\n> b\n\n**c**\n\n`d`"],
  ["&lt;std::vector&gt; a_b_c 2 * 3 [1] #tag R&amp;D C:\\x", "<std::vector> a_b_c 2 * 3 [1] #tag R&D C:\\x"],
  ["&lt;xs:int&gt; *a*<br>1. b<br># c", "\\<xs:int> \\*a\\*\n1\\. b\n\\# c"],
  ['<a href="https://a.example">https://a.example</a>="b"', '<https://a.example>="b"'],
  ['<pre><a href="https://a.example">f</a>()</pre>', "```\nf()\n```\n\n<https://a.example>"],
])("writes %j as Markdown", (html, text) => {
  expect(imported(htmlPassage(html))).toEqual({ text, markup: "markdown" });
});

it.each(["<ul><li>", "<blockquote>", "<ol><li><blockquote>"])("draws %s at any depth", (start) => {
  expect(draw(toMarkdown(`${start.repeat(30)}<code>deep</code>`))).toContain("<code>deep</code>");
});

it.each(["<a", "*", " ", "\n- ", "[", "`", "&a", "\\", "_a"])(
  "takes a long run of %j in its stride",
  (run) => {
    const text = `<x:y>${run.repeat(50_000)}.`;
    expect(imported(textPassage(text)).text.length).toBeGreaterThanOrEqual(text.length);
  },
);

const PIECES = [
  ..."*_`~[]()<>\"'!\\&#.=-+:;|  aé語😀\u00A0\t",
  ...["word", "1.", "2) ", "- ", "> ", "# ", "---", "```", "~~", "**", "](", "&amp;", "&#35;", '="x"'],
  ...["<std::vector>", "<xs:int>", "<a@b.example>", "https://c.example/", "[a](https://d.example)"],
];
const URLS = ["https://a.example/", "https://a.example/a_(b))*?c&amp;d", "mailto:a@b.example"];
const literal = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 5 }).map((it) => it.join(""));
const several = (part) => fc.array(part, { minLength: 1, maxLength: 3 }).map((parts) => parts.join(""));
const within = (names, part) =>
  fc.tuple(fc.constantFrom(...names), part).map(([name, html]) => `<${name}>${html}</${name.split(" ")[0]}>`);
const escaped = literal.map(escapeUTF8);
const marked = (part) => within(["em", "strong", "s"], several(part));
const label = fc.oneof(escaped, marked(escaped), within(["code"], escaped));
const anchor = within(
  URLS.map((url) => `a href="${escapeUTF8(url)}"`),
  several(label).map((html) => `${html}x`),
);
const { blocks: source } = fc.letrec((tie) => ({
  inline: fc.oneof({ maxDepth: 3 }, label, escaped, anchor, fc.constant("<br>"), marked(tie("inline"))),
  block: fc.oneof(
    { maxDepth: 3 },
    within(["p"], several(tie("inline"))),
    several(tie("inline")),
    within(["pre"], several(fc.oneof(escaped, fc.constant("\n")))),
    within(["blockquote"], tie("blocks")),
    within(["ul", "ol", 'ol start="3"'], several(within(["li"], tie("blocks")))),
  ),
  blocks: several(tie("block")),
}));

/** Each word as its characters, and each of those with the elements and the link around it. */
function shown(html) {
  const characters = [];
  const visit = (node, around) => {
    const name = node.tagName === "a" ? node.attrs[0].value : node.tagName;
    const partsWords = /^(?:p|br|hr|li|ul|ol|pre|blockquote)$/.test(name);
    const isMark = /^(?:em|strong|s|code)$/.test(name);
    const isSilent = !name || name === "p" || (isMark && (around.includes(name) || around.includes("pre")));
    if (partsWords) characters.push(" ");
    for (const it of node.value ?? "") characters.push(/\s/.test(it) ? " " : `${it}{${around.toSorted()}}`);
    for (const child of node.childNodes ?? []) visit(child, isSilent ? around : [...around, name]);
    if (partsWords) characters.push(" ");
  };
  visit(parseFragment(html), []);
  return characters.join("").split(" ").filter(Boolean);
}

it("keeps every word, link and format of HTML", () => {
  const property = fc.property(source, (html) => {
    expect(shown(draw(toMarkdown(html))), toMarkdown(html)).toEqual(shown(html));
  });
  fc.assert(property, RUNS);
});

it("keeps every word of plain text that it writes as Markdown", () => {
  const lines = fc.array(fc.oneof(literal, fc.constantFrom("\n", "\n\n", "\n    ")), { maxLength: 8 });
  const property = fc.property(lines, (parts) => {
    const text = `${parts.join("")} <xs:int>`;
    const written = imported(textPassage(text));
    expect(written.markup).toBe("markdown");
    expect(plainTextOf(draw(written.text)), written.text).toBe(text.trim().replace(/\s+/g, " "));
  });
  fc.assert(property, RUNS);
});

it("reads what a site drew as Markdown that draws the same again", () => {
  const codeIn = (html) => html.match(/<pre>.*?<\/pre>/gs);
  const property = fc.property(source, (html) => {
    const drawn = draw(`${toMarkdown(html)}\n\n***`);
    const again = draw(textOfContent(drawn).text);
    expect([shown(again), codeIn(again)]).toEqual([shown(drawn), codeIn(drawn)]);
  });
  fc.assert(property, RUNS);
});
