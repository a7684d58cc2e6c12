import { defaultTreeAdapter, parse, type DefaultTreeAdapterTypes as Tree } from "parse5";
import { UserError } from "../model/problem";

export type HtmlElement = Tree.Element;
export type HtmlNode = Tree.ChildNode;

/** The nesting limit, since parse5's time is quadratic in the depth. */
const MAX_DEPTH = 200;

export function parseHtml(html: string): HtmlNode[] {
  let depth = 0;
  const treeAdapter = {
    ...defaultTreeAdapter,
    onItemPush: () => {
      if (++depth > MAX_DEPTH) throw new UserError(`its HTML is nested more than ${MAX_DEPTH} deep`);
    },
    onItemPop: () => void depth--,
  };
  return parse(html, { treeAdapter }).childNodes;
}

export function attributeOf(element: HtmlElement, name: string): string | undefined {
  return element.attrs.find((attribute) => attribute.name === name)?.value;
}

export function* htmlElements(nodes: readonly HtmlNode[]): Generator<HtmlElement> {
  for (const node of nodes) {
    if (!("tagName" in node)) continue;
    yield node;
    yield* htmlElements(node.childNodes);
  }
}
