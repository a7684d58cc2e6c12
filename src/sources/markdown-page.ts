import MarkdownIt from "markdown-it";
import cjkFriendly from "markdown-it-cjk-friendly";
import { withoutForbiddenCharacters } from "../model/decode";
import { percentDecoded } from "../model/links";
import { quoted } from "../model/problem";
import { mostTableCells } from "../model/table-cells";
import { bareAddresses } from "../render/text/markdown-addresses";
import { tables } from "../render/text/markdown-tables";
import { withHeadingIds } from "./heading-ids";
import { SourceError } from "./source-error";
import { readXml } from "./read-xml";
import { TITLE } from "./title";
import {
  attribute,
  html,
  is,
  NS,
  rewrite,
  shushe,
  textOf,
  valueOf,
  type Attribute,
  type Element,
} from "./tree";

const MAX_CELLS = 200_000;

// Unlike a status, a page has headings and pictures. Raw HTML is text in both.
const parser = new MarkdownIt({ xhtmlOut: true }).use(cjkFriendly).use(bareAddresses).use(tables);
// A wide table scrolls, which a keyboard can do only to what it can focus.
parser.renderer.rules.table_open = () => '<table tabindex="0">\n';

/** Parses the attributes on a page's first line, which stand for those of a root element. */
function rootAttributes(written: string, line: number): Attribute[] {
  return [...written.matchAll(/([^\s=]+)(?:=(?:"([^"]*)"|(\S*)))?/g)].map(([, name = "", inQuotes, bare]) => {
    const value = inQuotes ?? bare ?? "";
    if (name === "page") return { namespace: NS.ours, prefix: "status-git", name, value };
    if (name === "destination") return attribute(name, value, NS.shushe);
    if (name === "lang") return attribute(name, value);
    throw new SourceError(`${quoted(name)} is unknown here. Use page, destination or lang.`, line);
  });
}

function toXhtml(text: string, firstLine: number): string {
  if (mostTableCells(text) > MAX_CELLS)
    throw new SourceError(`its tables have over ${MAX_CELLS} cells. Part it.`, firstLine);
  const tokens = parser.parse(text, {});
  const tooDeep = tokens.find(
    ({ level, nesting }) => level + nesting >= (parser.options.maxNesting ?? Infinity),
  );
  if (tooDeep)
    throw new SourceError(
      "lists or quotes are nested so deep that words would be lost. Flatten them.",
      firstLine + (tooDeep.map?.[0] ?? 0),
    );
  return withoutForbiddenCharacters(parser.renderer.render(tokens, parser.options, {}));
}

/** The line on which each `about:` address is written. */
function linesOfEmbeds(text: string, firstLine: number): Map<string, number> {
  const lines = new Map<string, number>();
  for (const [index, line] of text.split("\n").entries())
    for (const [href] of line.matchAll(/about:[^\s<>()]+/g))
      lines.set(percentDecoded(href), firstLine + index);
  return lines;
}

export function markdownPage(text: string, firstLine: number): Element {
  const [start = "", settings = ""] = /^#!(?:md|markdown)\b(.*)/.exec(text) ?? [];
  const xml = `<article xmlns="${NS.html}">${toXhtml(text.slice(start.length), firstLine)}</article>`;
  const lines = linesOfEmbeds(text, firstLine);
  const embedOf = (picture: Element): Element[] | undefined => {
    const [href = "", alt] = is(picture, NS.html, "img")
      ? [valueOf(picture, "src"), valueOf(picture, "alt")]
      : [];
    if (!href.startsWith("about:")) return undefined;
    const attributes = [attribute("show", "embed", NS.xlink), attribute("href", href, NS.xlink)];
    const link = { ...shushe("link", [], attributes), line: lines.get(percentDecoded(href)) };
    return [alt ? shushe("apply-attributes", [link], [attribute("alt", alt)]) : link];
  };
  const blocks = rewrite((readXml(xml).nodes[0] as Element).children, (element) =>
    embedOf(
      element.name === "p" && element.children.length === 1 ? (element.children[0] as Element) : element,
    ),
  );
  const heading = blocks.find((node) => is(node, NS.html, "h1"));
  const title = heading ? [html("meta", [], { itemprop: TITLE, content: textOf([heading]) })] : [];
  const attributes = new Map(rootAttributes(settings, firstLine).map((it) => [it.name, it]));
  return { ...html("article", [...title, ...withHeadingIds(blocks)]), attributes: [...attributes.values()] };
}
