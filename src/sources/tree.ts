// XML as plain immutable values, so that an embedded document can be shared by all that embed it.
export const NS = {
  html: "http://www.w3.org/1999/xhtml",
  svg: "http://www.w3.org/2000/svg",
  xlink: "http://www.w3.org/1999/xlink",
  xml: "http://www.w3.org/XML/1998/namespace",
  xslt: "http://www.w3.org/1999/XSL/Transform",
  shushe: "urn:fdc:ladys.computer:20231231:Shu1She4",
  ours: "about:status-git",
} as const;

export interface Name {
  /** Empty if it has no namespace. */
  namespace: string;
  prefix: string;
  name: string;
}

export interface Attribute extends Name {
  value: string;
}

export interface Element extends Name {
  attributes: readonly Attribute[];
  children: readonly XmlNode[];
  /** The namespace declarations in scope, by prefix. */
  scope: Readonly<Record<string, string>>;
  line?: number;
}

/** A comment or a processing instruction, as it is written. */
export interface Verbatim {
  markup: string;
}

export type XmlNode = Element | Verbatim | string;

const NO_SCOPE = {};

export function isElement(node: XmlNode | undefined): node is Element {
  return typeof node === "object" && "children" in node;
}

export function is(node: XmlNode | undefined, namespace: string, name: string): node is Element & Name {
  return isElement(node) && node.name === name && node.namespace === namespace;
}

export function attribute(name: string, value: string, namespace = ""): Attribute {
  return {
    namespace,
    prefix: namespace === NS.shushe ? "书社" : namespace === NS.xlink ? "xlink" : "",
    name,
    value,
  };
}

export function html(
  name: string,
  children: readonly XmlNode[] = [],
  attributes: Record<string, string> = {},
): Element {
  const list = Object.entries(attributes).map(([key, value]) => attribute(key, value));
  return { namespace: NS.html, prefix: "", name, attributes: list, children, scope: NO_SCOPE };
}

export function shushe(
  name: string,
  children: readonly XmlNode[] = [],
  attributes: readonly Attribute[] = [],
): Element {
  return { namespace: NS.shushe, prefix: "书社", name, attributes, children, scope: NO_SCOPE };
}

export function valueOf(element: Element | undefined, name: string, namespace = ""): string | undefined {
  return element?.attributes.find((it) => it.name === name && it.namespace === namespace)?.value;
}

export function isSameName(a: Name, b: Name): boolean {
  return a.name === b.name && a.namespace === b.namespace;
}

/** Adds attributes, replacing any with the same name. */
export function withAttributes(element: Element, added: readonly Attribute[]): Element {
  const kept = element.attributes.filter((it) => !added.some((other) => isSameName(it, other)));
  return { ...element, attributes: [...kept, ...added] };
}

export function textOf(nodes: readonly XmlNode[]): string {
  return nodes
    .map((node) => (typeof node === "string" ? node : isElement(node) ? textOf(node.children) : ""))
    .join("");
}

/** Returns all elements in document order. `enters` decides whether to descend into one. */
export function elementsIn(
  nodes: readonly XmlNode[],
  enters: (element: Element) => boolean = () => true,
): Element[] {
  const found: Element[] = [];
  const visit = (node: XmlNode): void => {
    if (isElement(node) && found.push(node) && enters(node)) node.children.forEach(visit);
  };
  nodes.forEach(visit);
  return found;
}

/** Replaces each element for which `replace` returns a result, and recurses into the others. */
export function rewrite(
  nodes: readonly XmlNode[],
  replace: (element: Element) => readonly XmlNode[] | undefined,
): XmlNode[] {
  return nodes.flatMap((node) =>
    isElement(node) ? (replace(node) ?? { ...node, children: rewrite(node.children, replace) }) : node,
  );
}

export function mapElements(nodes: readonly XmlNode[], change: (element: Element) => Element): XmlNode[] {
  return nodes.map((node) => (isElement(node) ? change(node) : node));
}

/** Wraps `nodes` in a root element, unless they already have exactly one. */
export function asDocument(nodes: readonly XmlNode[]): readonly XmlNode[] {
  const hasText = nodes.some((node) => typeof node === "string" && node.trim() !== "");
  return nodes.filter(isElement).length === 1 && !hasText ? nodes : [html("div", nodes)];
}
