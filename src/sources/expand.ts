import { describeSize } from "../model/tree";
import { withAttributesApplied } from "./attributes";
import { identifierOf, type SourceLink } from "./facts";
import { SourceError } from "./source-error";
import type { SourceGraph } from "./graph";
import { linkOf } from "./link";
import { MAX_DEPTH } from "./read-xml";
import { isStatusQuery } from "./status-query";
import { ITEM_TYPES } from "./title";
import {
  attribute,
  elementsIn,
  isElement,
  mapElements,
  NS,
  rewrite,
  valueOf,
  withAttributes,
  type Attribute,
  type XmlNode,
} from "./tree";

export const MAX_EXPANDED_BYTES = 32 << 20;
/** The size that an element counts for, besides its text. */
const ELEMENT_SIZE = 64;

export interface Embeddables {
  graph: SourceGraph;
  /** Returns a parsed source, or an asset as an `object` element. */
  documentAt: (path: string) => Promise<readonly XmlNode[]>;
  /** Returns the attributes of a source that only a transform can see. */
  stampsOf: (path: string) => Promise<Attribute[]>;
  statusesFor: (query: string) => readonly XmlNode[];
}

function marked(
  nodes: readonly XmlNode[],
  identifier: string,
  role: keyof typeof ITEM_TYPES,
  stamps: readonly Attribute[] = [],
): XmlNode[] {
  return mapElements(nodes, (element) => {
    const types = [valueOf(element, "itemtype"), ITEM_TYPES[role]].filter(Boolean).join(" ");
    const scope =
      element.namespace === NS.html
        ? [attribute("itemscope", "itemscope"), attribute("itemtype", types)]
        : [];
    const attributes = element.attributes.filter(
      ({ namespace, name }) => namespace !== NS.ours && (namespace !== NS.shushe || name !== "destination"),
    );
    return withAttributes({ ...element, attributes }, [
      ...stamps,
      attribute("identifier", identifier, NS.shushe),
      ...scope,
    ]);
  });
}

/** Replaces embeds by their targets. Each file is expanded once, however often it is embedded. */
export class Expander {
  private readonly expanded = new Map<string, readonly XmlNode[]>();

  constructor(private readonly embeddables: Embeddables) {}

  async page(path: string): Promise<XmlNode[]> {
    const nodes = await this.expansionOf(path);
    return marked(nodes, identifierOf(path), "document", await this.embeddables.stampsOf(path));
  }

  private async expansionOf(path: string): Promise<readonly XmlNode[]> {
    const known = this.expanded.get(path);
    if (known) return known;
    const nodes = await this.embeddables.documentAt(path);
    const embeds = new Map<XmlNode, XmlNode[]>();
    let left = MAX_EXPANDED_BYTES;
    // Measuring stops at the limit, so its cost is bounded too.
    const spend = (node: XmlNode, depth: number, line?: number): void => {
      left -=
        typeof node === "string"
          ? node.length
          : isElement(node)
            ? node.attributes.reduce((sum, it) => sum + it.value.length, ELEMENT_SIZE)
            : node.markup.length;
      if (left < 0 || depth > MAX_DEPTH)
        throw new SourceError(
          `with its embeds, ${path} is over ${describeSize(MAX_EXPANDED_BYTES)}, or nested more than ${MAX_DEPTH} deep. Embed less.`,
          line,
        );
      if (isElement(node)) for (const child of node.children) spend(child, depth + 1, line);
    };
    for (const element of elementsIn(nodes)) {
      const link = linkOf(element);
      if (link?.show !== "embed") continue;
      embeds.set(element, []);
      for await (const node of this.embedded(link)) {
        spend(node, 0, link.line);
        embeds.get(element)?.push(node);
      }
    }
    const result = withAttributesApplied(rewrite(nodes, (element) => embeds.get(element)));
    this.expanded.set(path, result);
    return result;
  }

  private async *embedded(link: SourceLink): AsyncGenerator<XmlNode> {
    const { graph, statusesFor, stampsOf } = this.embeddables;
    if (isStatusQuery(link.href)) return yield* marked(statusesFor(link.href), link.href, "embed");
    for (const path of graph.targetsOf(link)) {
      const identifier = link.href.endsWith("/") || link.href.endsWith("=") ? identifierOf(path) : link.href;
      const nodes = (await this.expansionOf(path)).filter(
        (node) => typeof node === "string" || isElement(node),
      );
      yield* marked(nodes, identifier, "embed", await stampsOf(path));
    }
  }
}
