// Adapts the addresses of a page's links and pictures to where the page is published.
import { MARKDOWN } from "./media-type";
import { isElement, NS, rewrite, valueOf, type Element, type XmlNode } from "./tree";

const ADDRESS_ATTRIBUTES = new Set(["href", "src", "poster", "data", "action"]);
/** An address that does not depend on its page's directory. */
const INDEPENDENT = /^(?:[a-z][a-z\d+.-]*:|[/#?]|$)/i;

function mapAddresses(nodes: readonly XmlNode[], change: (address: string) => string): XmlNode[] {
  return nodes.map((node) => {
    if (!isElement(node)) return node;
    const attributes = node.attributes.map((it) =>
      it.namespace === "" && ADDRESS_ATTRIBUTES.has(it.name) ? { ...it, value: change(it.value) } : it,
    );
    return { ...node, attributes, children: mapAddresses(node.children, change) };
  });
}

export function isFromMarkdown(element: Element | undefined): boolean {
  return valueOf(element, "media-type", NS.shushe) === MARKDOWN;
}

/** Puts `basePath` before each `/PATH` that was written in Markdown, unless its author already has. */
export function withBasePath(nodes: readonly XmlNode[], basePath: string): readonly XmlNode[] {
  if (basePath === "") return nodes;
  const change = (address: string): string => {
    const hasBase = address.startsWith(basePath) && /^(?:[/?#]|$)/.test(address.slice(basePath.length));
    return /^\/(?!\/)/.test(address) && !hasBase ? basePath + address : address;
  };
  return rewrite(nodes, (element) => (isFromMarkdown(element) ? mapAddresses([element], change) : undefined));
}

/** Starts each relative address at the directory of `href`, so that the page also works in another directory. */
export function withAddressesFixedAt(nodes: readonly XmlNode[], href: string): XmlNode[] {
  const directory = href.slice(0, href.lastIndexOf("/") + 1);
  return mapAddresses(nodes, (address) => (INDEPENDENT.test(address) ? address : directory + address));
}
