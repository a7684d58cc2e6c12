import { escapeText } from "../render/text/html";
import { isElement, is, NS, textOf, type Element, type Name, type XmlNode } from "./tree";

type Scope = Readonly<Record<string, string>>;

export interface Style {
  /** The namespaces that count as declared already. */
  outer?: Scope;
  /**
   * For published output: declares only the build's namespaces that are used, and writes XHTML that also parses as
   * HTML.
   */
  isFinal?: boolean;
  /** Whether `raw-output` is written without escaping. */
  allowsRawOutput?: boolean;
}

const VOID = new Set("area base br col embed hr img input link meta source track wbr".split(" "));
const ONLY_IF_USED = new Set<string>([
  NS.shushe,
  NS.ours,
  NS.xlink,
  NS.xslt,
  NS.html,
  NS.svg,
  "http://exslt.org/common",
]);

function escaped(text: string): string {
  return escapeText(text).replaceAll("\r", "&#13;");
}

function quoted(value: string): string {
  return `"${escaped(value).replace(/["\t\n]/g, (it) => `&#${it.charCodeAt(0)};`)}"`;
}

/** Writes a script or a style so that both XML and HTML parsers read it correctly. HTML allows no escapes there. */
function code(text: string): string {
  return /[<&]/.test(text) && !text.includes("]]>") ? `/*<![CDATA[*/${text}/*]]>*/` : escaped(text);
}

function isCode(element: Element): boolean {
  const type = element.attributes.find(({ name }) => name === "type")?.value ?? "css";
  return /^(?:script|style)$/.test(element.name) && /css|javascript|module/.test(type);
}

function writeElement(element: Element, outer: Scope, style: Style): string {
  const isHtml = element.namespace === NS.html;
  const wanted = new Map(
    Object.entries(element.scope).filter(([, uri]) => !style.isFinal || !ONLY_IF_USED.has(uri)),
  );
  const used = new Map<string, string>([["xml", NS.xml]]);
  const qualified = ({ namespace, name }: Name, preferred: string): string => {
    let prefix = preferred;
    // Attributes from several documents can end up on one element, with clashing prefixes.
    while ((used.get(prefix) ?? namespace) !== namespace) prefix += "_";
    used.set(prefix, namespace);
    return prefix ? `${prefix}:${name}` : name;
  };
  const tag = qualified(
    element,
    style.isFinal && (isHtml || element.namespace === NS.svg) ? "" : element.prefix,
  );
  const attributes = element.attributes.map(
    (it) => ` ${it.namespace ? qualified(it, it.prefix) : it.name}=${quoted(it.value)}`,
  );
  const declared = [...new Map([...wanted, ...used])].filter(
    ([prefix, uri]) => prefix !== "xml" && (outer[prefix] ?? "") !== uri,
  );
  const start =
    tag +
    declared.map(([prefix, uri]) => ` xmlns${prefix && `:${prefix}`}=${quoted(uri)}`).join("") +
    attributes.join("");
  if (element.children.length === 0 && (!isHtml || VOID.has(element.name))) return `<${start}/>`;
  const inner = declared.length > 0 ? { ...outer, ...Object.fromEntries(declared) } : outer;
  const content =
    style.isFinal && isHtml && isCode(element)
      ? code(textOf(element.children))
      : writeNodes(element.children, inner, style);
  return `<${start}>${content}</${tag}>`;
}

function writeNodes(nodes: readonly XmlNode[], outer: Scope, style: Style): string {
  let xml = "";
  for (const node of nodes) {
    if (typeof node === "string") xml += escaped(node);
    else if (!isElement(node)) xml += node.markup;
    else
      xml +=
        style.allowsRawOutput && is(node, NS.shushe, "raw-output")
          ? textOf(node.children)
          : writeElement(node, outer, style);
  }
  return xml;
}

export function writeXml(nodes: readonly XmlNode[], style: Style = {}): string {
  return writeNodes(nodes, style.outer ?? {}, style);
}
