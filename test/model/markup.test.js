import fc from "fast-check";
import { expect, it } from "vitest";
import { compareText } from "../../src/model/status";
import { excerpt } from "../../src/render/text/excerpt";
import { textToHtml } from "../../src/render/text/markup";

const link = (href, label) => `<a href="${href}" rel="noreferrer">${label ?? `&lt;${href}&gt;`}</a>`;

it.each([
  ["a\nb\n\nc", "a<br/>b</p><p>c"],
  ["a\n\n\n\nb\n  \nc", "a</p><p>b</p><p>c"],
  ["<https://l.example>", link("https://l.example")],
  ['<https://l.example>="some text"', link("https://l.example", "some text")],
  ['<https://l.example?a&b>="<b>"', link("https://l.example?a&amp;b", "&lt;b&gt;")],
  ['<https://l.example/"x>="y"', link("https://l.example/&quot;x", "y")],
  [
    "<mailto:a@b.example> <gemini://g.example>",
    `${link("mailto:a@b.example")} ${link("gemini://g.example")}`,
  ],
  ["<https://a.example>,<https://b.example>", `${link("https://a.example")},${link("https://b.example")}`],
  ["<JavaScript:x> <data:x> <vbscript:x>", "&lt;JavaScript:x&gt; &lt;data:x&gt; &lt;vbscript:x&gt;"],
  ["<b>x</b> & 1<2", "&lt;b&gt;x&lt;/b&gt; &amp; 1&lt;2"],
  ["https://bare.example <https://a b>", "https://bare.example &lt;https://a b&gt;"],
])("marks up %j", (text, html) => {
  expect(textToHtml(text)).toBe(`<p>${html}</p>`);
});

it("cuts an excerpt between characters as a reader sees them", () => {
  const family = "👩‍👩‍👧";
  expect(excerpt(family.repeat(9), 4)).toBe(`${family.repeat(4)}…`);
  expect(excerpt("e\u0301".repeat(9), 4)).toBe(`${"e\u0301".repeat(4)}…`);
  expect(excerpt("one two three", 9)).toBe("one two…");
});

it("orders identifiers by code point", () => {
  expect(["😀", "\uFF21", "b", "B", "ba"].sort(compareText)).toEqual(["B", "b", "ba", "\uFF21", "😀"]);
});

it("orders any two texts as their UTF-8 bytes", () => {
  const text = fc.string({
    unit: fc.constantFrom("a", "b", "é", "\uD7FF", "\uE000", "\uFF21", "😀", "𐀀"),
    maxLength: 3,
  });
  const property = fc.property(text, text, (a, b) => {
    expect(Math.sign(compareText(a, b))).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b)));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
