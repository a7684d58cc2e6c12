import { withoutControlCodes } from "../model/decode";
import { quoted } from "../model/problem";
import { SourceError } from "./source-error";
import { markdownPage } from "./markdown-page";
import { MARKDOWN } from "./media-type";
import { html, type Element } from "./tree";

/** `firstLine` is where the text starts in its file. */
type TextParser = (text: string, firstLine: number) => Element;

/** Parses TSV. The first row is the header. A line that starts with # and has no tab is a comment. */
function tsv(text: string): Element {
  const [head = [], ...body] = text
    .split("\n")
    .filter((line) => line.trim() !== "" && !/^#(?:!tsv|[^\t]*$)/.test(line))
    .map((line) => line.split("\t"));
  const headings = head.map((cell) => html("th", [cell], { scope: "col" }));
  const rows = body.map((cells) =>
    html(
      "tr",
      cells.map((cell) => html("td", [cell])),
    ),
  );
  return html("table", [html("thead", [html("tr", headings)]), html("tbody", rows)], { tabindex: "0" });
}

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

function unescaped(value: string): string {
  const text = value.replace(
    /\\([\\&nrt])|&#x(0*(?:10|[\da-fA-F])?[\da-fA-F]{1,4});/g,
    (_, letter?: string, code?: string) =>
      letter ? (ESCAPES[letter] ?? letter) : String.fromCodePoint(parseInt(code ?? "", 16)),
  );
  return withoutControlCodes(text);
}

function recordJar(text: string, firstLine: number): Element {
  const records: { name: string; parts: string[] }[][] = [[]];
  let isJoined = false;
  for (const [index, written] of text.split("\n").entries()) {
    const [record = [], trimmed] = [records.at(-1), written.trim()];
    // An unescaped backslash at the end continues the line, with no space in between.
    const joinsNext = trimmed.replaceAll("\\\\", "").endsWith("\\");
    const line = joinsNext ? trimmed.slice(0, -1) : trimmed;
    const [field, colon] = [record.at(-1), line.indexOf(":")];
    if (written.startsWith("%%")) records.push([]);
    else if (line === "") continue;
    else if (field && (isJoined || /^\s/.test(written))) field.parts.push(isJoined ? line : ` ${line}`);
    else if (colon > 0)
      record.push({ name: line.slice(0, colon).trim(), parts: [line.slice(colon + 1).trimStart()] });
    else
      throw new SourceError(
        `${quoted(line)} is no field. Write it as Name: value, or indent it to continue the one before.`,
        firstLine + index,
      );
    isJoined = joinsNext;
  }
  const lists = records
    .filter((fields) => fields.length > 0)
    .map((fields) =>
      html(
        "dl",
        fields.flatMap(({ name, parts }) => [
          html("dt", [name]),
          html("dd", [unescaped(parts.join("").trim())]),
        ]),
      ),
    );
  return html("div", lists);
}

/** By media type. */
export const TEXT_PARSERS: ReadonlyMap<string, TextParser> = new Map<string, TextParser>([
  ["text/plain", (text) => html("pre", [text])],
  ["text/tab-separated-values", tsv],
  ["text/record-jar", recordJar],
  [MARKDOWN, markdownPage],
]);
