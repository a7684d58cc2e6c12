import MarkdownIt from "markdown-it";
import { addressFinder } from "../model/bare-links";
import { withoutForbiddenCharacters } from "../model/decode";
import { quoted } from "../model/problem";
import { SourceFault } from "./fault";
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

// Unlike a status, a page has headings, tables and pictures. Raw HTML is text in both.
const parser = new MarkdownIt({ xhtmlOut: true, linkify: true });
parser.linkify = addressFinder;

/** Markdown has no root element, so its first line takes the attributes of one. */
function rootAttributes(written: string, line: number): Attribute[] {
  return [...written.matchAll(/([^\s=]+)(?:=(?:"([^"]*)"|(\S*)))?/g)].map(([, name = "", inQuotes, bare]) => {
    const value = inQuotes ?? bare ?? "";
    if (name === "page") return { namespace: NS.ours, prefix: "status-git", name, value };
    if (name === "destination") return attribute(name, value, NS.shushe);
    if (name === "lang") return attribute(name, value);
    throw new SourceFault(`${quoted(name)} is unknown here. Use page, destination or lang.`, line);
  });
}

export function markdownPage(text: string, firstLine: number): Element {
  const [start = "", settings = ""] = /^#!(?:md|markdown)\b(.*)/.exec(text) ?? [];
  const xml = `<article xmlns="${NS.html}">${withoutForbiddenCharacters(parser.render(text.slice(start.length)))}</article>`;
  const embedOf = (picture: Element | undefined): Element[] | undefined => {
    const href = is(picture, NS.html, "img") ? (valueOf(picture, "src") ?? "") : "";
    if (!href.startsWith("about:")) return undefined;
    const line = firstLine + text.slice(0, Math.max(0, text.indexOf(href))).split("\n").length - 1;
    return [
      {
        ...shushe("link", [], [attribute("show", "embed", NS.xlink), attribute("href", href, NS.xlink)]),
        line,
      },
    ];
  };
  const blocks = rewrite((readXml(xml).nodes[0] as Element).children, (element) =>
    embedOf(
      element.name === "p" && element.children.length === 1 ? (element.children[0] as Element) : element,
    ),
  );
  const heading = blocks.find((node) => is(node, NS.html, "h1"));
  const title = heading ? [html("meta", [], { itemprop: TITLE, content: textOf([heading]) })] : [];
  const attributes = new Map(rootAttributes(settings, firstLine).map((it) => [it.name, it]));
  return { ...html("article", [...title, ...blocks]), attributes: [...attributes.values()] };
}
