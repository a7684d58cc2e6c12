import { oneLine } from "../model/decode";
import { elementsIn, is, NS, textOf, valueOf, type Element, type XmlNode } from "./tree";

export const TITLE = `${NS.shushe}:title`;
export const ITEM_TYPES = { document: `${NS.shushe}:document`, embed: `${NS.shushe}:embed` };

export function isEmbed(element: Element): boolean {
  const type = valueOf(element, "itemtype") ?? "";
  return type.includes(ITEM_TYPES.embed) && !type.includes(ITEM_TYPES.document);
}

/** Returns a page's title: from its own metadata (never an embed's), else its `title`, else its first heading. */
export function titleOf(nodes: readonly XmlNode[]): string | undefined {
  const own = elementsIn(nodes, (element) => !isEmbed(element)).filter((element) => !isEmbed(element));
  const meta = own.find(
    (it) => is(it, NS.html, "meta") && valueOf(it, "itemprop")?.split(/\s+/).includes(TITLE),
  );
  const named = (name: string): string => textOf(own.filter((it) => is(it, NS.html, name)).slice(0, 1));
  return oneLine(valueOf(meta, "content") ?? (named("title") || named("h1"))) || undefined;
}
