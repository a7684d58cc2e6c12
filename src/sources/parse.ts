import { decodeAsDeclared, decodeBytes, withoutControlCodes } from "../model/decode";
import { messageOf } from "../model/problem";
import { SourceError } from "./source-error";
import { XML } from "./media-type";
import { readXml } from "./read-xml";
import { TEXT_PARSERS } from "./text-parsers";
import {
  asDocument,
  attribute,
  elementsIn,
  html,
  is,
  mapElements,
  NS,
  rewrite,
  textOf,
  valueOf,
  withAttributes,
  type Element,
  type XmlNode,
} from "./tree";
import type { Xslt } from "./xslt/stages";

const MAX_ROUNDS = 10;

export interface Parsed {
  nodes: readonly XmlNode[];
  about: readonly XmlNode[];
  warning?: string;
}

export function hasParser(type: string, xslt: Xslt | undefined): boolean {
  return type === XML || TEXT_PARSERS.has(type) || xslt?.parserOf(type) !== undefined;
}

function typeOfScript(element: Element): string {
  return (is(element, NS.html, "script") && valueOf(element, "type")) || "";
}

/** Adds `media-type` and `parsed-by` to each element of a parser's result, appending to any earlier parsers. */
function annotateParsed(result: readonly XmlNode[], script: Element, parser: string): XmlNode[] {
  const parsers = [valueOf(script, "parsed-by", NS.shushe), parser].filter(Boolean).join(" ");
  const type = valueOf(script, "media-type", NS.shushe) ?? valueOf(script, "type") ?? "";
  // A script can be the root element, in which case its attributes set the page's destination.
  const kept = script.attributes.filter(({ namespace }) => namespace === NS.shushe || namespace === NS.ours);
  const marks = [attribute("parsed-by", parsers, NS.shushe), attribute("media-type", type, NS.shushe)];
  return mapElements(result, (element) => withAttributes(withAttributes(element, kept), marks));
}

function read(bytes: Uint8Array, type: string): Parsed {
  if (type === XML) {
    try {
      return { nodes: readXml(decodeAsDeclared(bytes)).nodes, about: [] };
    } catch (error) {
      throw error instanceof SourceError
        ? error
        : new SourceError(`${messageOf(error)}. Save it as UTF-8.`, 1);
    }
  }
  const { text, warnings } = decodeBytes(bytes);
  const script = html("script", [withoutControlCodes(text.replace(/\r\n?/g, "\n"))], { type });
  return { nodes: [{ ...script, line: 1 }], about: [], warning: warnings[0] };
}

/** Parses a source into XML, and then every embedded text that has a parser, including those that parsers produce. */
export function parseSource(
  bytes: Uint8Array,
  type: string,
  identifier: string,
  xslt: Xslt | undefined,
): Parsed {
  const parsed = read(bytes, type);
  const isOurs = (element: Element): boolean =>
    TEXT_PARSERS.has(typeOfScript(element)) && !xslt?.parserOf(typeOfScript(element));
  const isTheirs = (element: Element): boolean => xslt?.parserOf(typeOfScript(element)) !== undefined;
  const withOursParsed = (nodes: readonly XmlNode[]): XmlNode[] =>
    rewrite(nodes, (element) => {
      const parse = isOurs(element) ? TEXT_PARSERS.get(typeOfScript(element)) : undefined;
      return (
        parse &&
        annotateParsed(
          [parse(textOf(element.children), element.line ?? 1)],
          element,
          `${NS.ours}#${typeOfScript(element)}`,
        )
      );
    });

  let nodes: readonly XmlNode[] = withOursParsed(parsed.nodes);
  for (let round = 0; xslt?.hasParsers && (round === 0 || elementsIn(nodes).some(isTheirs)); round++) {
    if (round === MAX_ROUNDS)
      throw new SourceError(
        "a parser gives a script of its own type again and again. Have it give other elements.",
      );
    const result = xslt.parse(nodes, identifier, round === 0 ? "everything" : "scripts", annotateParsed);
    if (round === 0) parsed.about = result.about;
    nodes = asDocument(withOursParsed(result.nodes));
  }
  return { ...parsed, nodes };
}
