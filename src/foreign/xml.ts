import { decodeHTMLStrict, encodeXML } from "entities";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { decodeAsDeclared, withoutForbiddenCharacters } from "../model/decode";
import { messageOf, UserError } from "../model/problem";

export const ATOM = "http://www.w3.org/2005/Atom";
export const XHTML = "http://www.w3.org/1999/xhtml";

export interface XmlElement {
  /** Empty if it has no namespace. */
  namespace: string;
  name: string;
  attributes: ReadonlyMap<string, string>;
  children: (XmlElement | string)[];
}

/** One key names the element and holds its children; `:@` holds its attributes. */
type Parsed = Record<string, unknown>;

// Entities are decoded below, so that those a document defines for itself are never expanded.
const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  ignoreDeclaration: true,
  ignorePiTags: true,
  trimValues: false,
  parseTagValue: false,
  processEntities: false,
  cdataPropName: "#cdata",
});

function convert(nodes: readonly Parsed[], outer: ReadonlyMap<string, string>): (XmlElement | string)[] {
  return nodes.map((node) => {
    const { ":@": written = {}, ...rest } = node;
    const [tag = "", content] = Object.entries(rest)[0] ?? [];
    if (tag === "#text") return decodeHTMLStrict(content as string);
    if (tag === "#cdata") return (content as Parsed[]).map((it) => it["#text"] as string).join("");
    const pairs = Object.entries(written as Record<string, string>).map(
      ([name, value]) => [name.slice(1), decodeHTMLStrict(value)] as const,
    );
    const declared = pairs.filter(([name]) => name.startsWith("xmlns"));
    const scope = declared.length > 0 ? new Map([...outer, ...declared]) : outer;
    const colon = tag.indexOf(":");
    return {
      namespace:
        scope.get(colon < 0 ? "xmlns" : `xmlns:${tag.slice(0, colon)}`) ??
        (colon < 0 ? "" : tag.slice(0, colon)),
      name: tag.slice(colon + 1),
      attributes: new Map(pairs),
      children: convert(content as Parsed[], scope),
    };
  });
}

/** Decodes XML, keeping the delimiters of terminal escape sequences so that `cleanText` can remove them whole. */
export function decodeXml(bytes: Uint8Array): string {
  return decodeAsDeclared(bytes)
    .replace(/[^\x07\x1B]+/g, withoutForbiddenCharacters)
    .trimStart();
}

/** A copy of `element` with each run of text changed. */
export function mapText(element: XmlElement, change: (text: string) => string): XmlElement {
  const children = element.children.map((it) => (typeof it === "string" ? change(it) : mapText(it, change)));
  return { ...element, children };
}

/** The root element of a well-formed document. */
export function parseXml(document: Uint8Array | string): XmlElement {
  const text = typeof document === "string" ? document : decodeXml(document);
  const verdict = XMLValidator.validate(text);
  if (verdict !== true)
    throw new UserError(
      `it is not well-formed XML on line ${verdict.err.line} (${verdict.err.msg.slice(0, 200)})`,
    );
  try {
    const root = convert(parser.parse(text) as Parsed[], new Map()).find((node) => typeof node !== "string");
    if (root) return root;
  } catch (error) {
    throw new UserError(`its XML cannot be read (${messageOf(error)})`);
  }
  throw new UserError("it holds no XML element");
}

export function childrenNamed(parent: XmlElement | undefined, namespace: string, name: string): XmlElement[] {
  return (parent?.children ?? []).filter(
    (child): child is XmlElement =>
      typeof child !== "string" && child.namespace === namespace && child.name === name,
  );
}

export function childNamed(
  parent: XmlElement | undefined,
  namespace: string,
  name: string,
): XmlElement | undefined {
  return childrenNamed(parent, namespace, name)[0];
}

/** The trimmed text of the first such child, unless it is empty. */
export function childText(
  parent: XmlElement | undefined,
  namespace: string,
  name: string,
): string | undefined {
  return textOf(childNamed(parent, namespace, name)).trim() || undefined;
}

export function* xmlElements(root: XmlElement): Generator<XmlElement> {
  yield root;
  for (const child of root.children) if (typeof child !== "string") yield* xmlElements(child);
}

export function textOf(element: XmlElement | undefined): string {
  return (element?.children ?? [])
    .map((child) => (typeof child === "string" ? child : textOf(child)))
    .join("");
}

/** Serialises the children of `element` for an HTML parser. */
export function innerHtml(element: XmlElement): string {
  const write = (child: XmlElement | string): string => {
    if (typeof child === "string") return encodeXML(child);
    const attributes = [...child.attributes]
      .map(([name, value]) => ` ${name}="${encodeXML(value)}"`)
      .join("");
    return `<${child.name}${attributes}>${child.name === "br" ? "" : `${innerHtml(child)}</${child.name}>`}`;
  };
  return element.children.map(write).join("");
}
