import { decodeAsDeclared } from "../../model/decode";
import { SourceError } from "../source-error";
import { readXml } from "../read-xml";
import { elementsIn, is, isElement, NS, textOf, valueOf, type Element } from "../tree";

/** What the build needs to know of a file in `parsers/` or `transforms/`. */
export interface Stylesheet {
  path: string;
  id: string;
  /** The media types that it parses. */
  types: string[];
  /** The names after a prefix in its attributes, such as `header` and `about`, and the params that it uses. */
  mentions: string[];
}

const SCRIPT_MATCH = /^\s*(?:([^\s:]+):)script\[@type=(?:'([^']+)'|"([^"]+)")\]\s*$/;
const MENTION = /:(expand|header|footer|metadata|finalize)\b|\$[^\s:]+:(about)\b|\$(BUILDTIME|SRCREV)\b/g;
const READS_CLOCK = "http://exslt.org/dates-and-times";

function typesOf(root: Element): string[] {
  const listed = valueOf(root, "supported-media-types", NS.shushe);
  if (listed !== undefined) return listed.split(/\s+/).filter(Boolean);
  return root.children.flatMap((template) => {
    if (!is(template, NS.xslt, "template") || (valueOf(template, "name") ?? valueOf(template, "mode")))
      return [];
    const [, prefix = "", single, double] = SCRIPT_MATCH.exec(valueOf(template, "match") ?? "") ?? [];
    return (template.scope[prefix] === NS.html && (single ?? double)) || [];
  });
}

/** Parses a stylesheet. Rejects external entities, which xsltproc cannot be told not to load. */
export function readStylesheet(path: string, bytes: Uint8Array): Stylesheet {
  const text = decodeAsDeclared(bytes);
  const { nodes, doctype } = readXml(text);
  if (/\b(?:SYSTEM|PUBLIC)\b|<!ENTITY\s+%/.test(doctype)) {
    const line = text.slice(0, text.indexOf("<!DOCTYPE")).split("\n").length;
    throw new SourceError(
      "its DOCTYPE names another file or a parameter entity, and those are never read. Declare entities with their text.",
      line,
    );
  }
  const root = nodes.find(isElement) as Element;
  const elements = elementsIn(nodes);
  const values = elements.flatMap(({ attributes }) => attributes.map(({ value }) => value)).join("\n");
  const mentions = [...values.matchAll(MENTION)].map(
    ([, mode, about, param]) => mode ?? about ?? param ?? "",
  );
  if (elements.some(({ scope }) => Object.values(scope).includes(READS_CLOCK))) mentions.push("BUILDTIME");
  const id = textOf(root.children.filter((node) => is(node, NS.shushe, "id"))).trim();
  return { path, id: id || path, types: typesOf(root), mentions: [...new Set(mentions)] };
}
