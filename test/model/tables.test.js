import { escapeUTF8 } from "entities";
import fc from "fast-check";
import { expect, it } from "vitest";
import { statusTextOf, textFieldsOf } from "../../src/archive/status-text";
import { textOfContent } from "../../src/client/published-status";
import { markdownPassage } from "../../src/foreign/markdown-source";
import { htmlPassage, textPassage } from "../../src/foreign/passage";
import { mostTableCells } from "../../src/model/table-cells";
import { withDirections } from "../../src/render/text/direction";
import { plainTextOf } from "../../src/render/text/html";
import { markdownToHtml } from "../../src/render/text/markdown";
import { toArticle } from "../../src/render/text/markup";
import { Notes } from "../../src/service/channels/activitypub/notes";
import { createAuthor } from "../support/author.js";
import { scratch } from "../support/sandbox.js";
import { parseStrictly } from "../support/xml.js";

const draw = (text) => markdownToHtml(text, "https://status.example");
const imported = (passage) => statusTextOf({ ...textFieldsOf(passage), media: [] }, []);
const cellsIn = (html) => [...html.matchAll(/<t[hd]\b[^>]*>(.*?)<\/t[hd]>/g)].map(([, it]) => it);
const TABLE = "| Boat | Fare |\n| --- | --: |\n| *Ketch* | 12 |\n| `a\\|b` | - |";
const RUNS = { seed: 1, numRuns: 1000 };

it("draws a table with its alignment, and its text as text", () => {
  expect(draw("Fares:\na | <b> | c\n:-|:-:|-:\n*d* | e")).toBe(
    '<p>Fares:</p><table tabindex="0"><thead><tr><th align="left">a</th><th align="center">&lt;b&gt;</th>' +
      '<th align="right">c</th></tr></thead><tbody><tr><td align="left"><em>d</em></td><td align="center">e</td>' +
      '<td align="right"></td></tr></tbody></table>',
  );
});

it("keeps cells apart in excerpts and searches", () => {
  expect(plainTextOf(draw(`- Fares\n${TABLE.replace(/^/gm, "  ")}`))).toBe("Fares Boat Fare Ketch 12 a|b -");
});

it.each(["", "> "])("loses no word of a row that is longer than the head, after %j", (prefix) => {
  const text = "| a | b |\n| - | - |\n| c | `d|e` | f\\|g |\nh | i | |".replace(/^/gm, prefix);
  expect(cellsIn(draw(text))).toEqual(["a", "b", "c", "<code>d|e</code> | f|g", "h", "i"]);
});

it.each([
  ["mostly padding", `${"|a".repeat(250)}\n${"|-".repeat(250)}\n${"b\n".repeat(70)}`],
  ["many and padded", `${"|a".repeat(250)}\n${"|-".repeat(250)}\n${"b\n".repeat(250)}\n`.repeat(200)],
  ["too large", `a|b\n-|-\n${"c|d\n".repeat(10_000)}`],
])("leaves tables as text that are %s", (_, text) => {
  const html = draw(text);
  expect([html.includes("<table"), html.length < text.length * 4]).toEqual([false, true]);
});

it("writes well-formed tables, with no more cells than it expects", () => {
  const pieces = ["|", "|", "-", ":", "\n", "\n", "> ", "- ", "  ", "a", "\\", "\n-|-\n", "a|b"];
  const property = fc.property(
    fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }),
    (parts) => {
      const [text, html] = [parts.join(""), draw(parts.join(""))];
      expect(parseStrictly(`<article>${html}</article>`).name).toBe("article");
      expect(cellsIn(html).length).toBeLessThanOrEqual(mostTableCells(text));
      expect(plainTextOf(html).match(/a/g)).toEqual(text.match(/a/g));
    },
  );
  fc.assert(property, RUNS);
});

it("gives a table the direction of most of its words, and each cell its own", () => {
  const html = withDirections(draw("| Boat | سعر |\n| - | - |\n| قارب صغير | 12 |"));
  expect(html.match(/<\w+(?=[^>]* dir)|(?<=dir=")\w+/g).join(" ")).toBe("<table rtl <th ltr <th rtl <td rtl");
});

it.each([TABLE, `> ${TABLE.replaceAll("\n", "\n> ")}\n\nAfter`, `- ${TABLE.replaceAll("\n", "\n  ")}`])(
  "reads %j as it was typed",
  (text) => {
    expect(textOfContent(toArticle(draw(text), "en"))).toEqual({ text, markup: "markdown" });
  },
);

it("imports a table of data, from HTML and from Markdown", async () => {
  const html =
    '<table><caption>Fares</caption><tr><th>a<th style="text-align: center">b<tr><td><p>c<p>d<td>e<br>f</table>';
  expect(imported(htmlPassage(html))).toEqual({
    text: "Fares\n\n| a | b |\n| --- | :-: |\n| c d | e f |",
    markup: "markdown",
  });
  const text = "a | b\n-|-\nc | d";
  expect(imported(await markdownPassage(text))).toEqual({ text, markup: "markdown" });
});

it.each([
  "<tr><td>a<td>b<tr><td>c<td>d",
  '<tr><th>a<th>b<tr><td colspan="2">c d',
  "<tr><th>a<th>b<tr><td>c<td><table><tr><td>d</table>",
])("imports the table %j as lines of text", (rows) => {
  const { text, markup } = imported(htmlPassage(`<table>${rows}</table>`));
  expect([text.split(/\s+/), markup]).toEqual([[..."abcd"], undefined]);
});

it("keeps whatever an imported cell holds in that cell", () => {
  const pieces = [..."|\\`*-: a", "<b>", "[a](b)"];
  const cell = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((it) => it.join(""));
  const property = fc.property(cell, cell, (text, code) => {
    const html = `<table><tr><th>${escapeUTF8(text)}<th><code>x${escapeUTF8(code)}x</code></table>`;
    const cells = cellsIn(draw(imported(htmlPassage(html)).text));
    expect(cells.map(plainTextOf)).toEqual([text, `x${code}x`].map((it) => it.trim().replace(/ +/g, " ")));
  });
  fc.assert(property, RUNS);
});

it.each(["|---|---|", "-|-", ":-: | -", "  | - | - |", "--- | ---"])(
  "makes no table of imported text with the line %j",
  (line) => {
    const text = `<xs:int>\n\na | b\n${line}\nc | d`;
    const written = imported(textPassage(text));
    expect([written.markup, plainTextOf(draw(written.text))]).toEqual([
      "markdown",
      text.replace(/\s+/g, " "),
    ]);
  },
);

it("sends the fediverse a line for each row", async () => {
  const notes = new Notes(
    { note: () => "https://status.example/note" },
    { account: () => undefined },
    new Map(),
  );
  const { content } = await notes.note({
    "@id": "https://status.example/statuses/2026-03/a",
    created: "2026-03-01T00:00:00Z",
    content: toArticle(draw(`${TABLE}\n\n|سعر|\n|-|`), "en"),
  });
  expect(content.replaceAll(' dir="ltr"', "")).toBe(
    "<p><strong>Boat</strong> | <strong>Fare</strong><br/><em>Ketch</em> | 12<br/><code>a|b</code> | -</p>" +
      '<p dir="rtl"><strong>سعر</strong></p>',
  );
});

it("publishes a table in pages and feeds, and keeps it through an export and an import", () => {
  const [author, exported] = [createAuthor(), scratch()];
  const permalink = author.ok(["post", "--markup", "markdown", TABLE]);
  expect(author.read("index.html")).toContain(draw(TABLE));
  expect(author.json("all.json").items[0].content_html).toBe(draw(TABLE));
  expect(author.read("all.atom")).toContain("<title>Boat Fare Ketch 12 a|b -</title>");
  author.ok(["export", "timestreams", exported]);
  author.ok(["delete", "--no-push", "last"]);
  author.ok(["import", exported]);
  expect(author.node(permalink).content).toBe(toArticle(draw(TABLE), "en"));
});
