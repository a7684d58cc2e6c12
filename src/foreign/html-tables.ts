// Tells a table of data, which Markdown can write, from one that lays out a page.
import type { Alignment } from "./blocks";
import { attributeOf, htmlElements, type HtmlElement } from "./html";
import { LINE, PARAGRAPH } from "./html-meaning";

function childrenOf({ childNodes }: HtmlElement): HtmlElement[] {
  return childNodes.filter((node) => "tagName" in node);
}

function isSimpleCell(cell: HtmlElement): boolean {
  if (!/^t[hd]$/.test(cell.tagName)) return false;
  if (["colspan", "rowspan"].some((name) => (attributeOf(cell, name) ?? "1") !== "1")) return false;
  for (const { tagName } of htmlElements(cell.childNodes))
    if (tagName !== "p" && (PARAGRAPH.test(tagName) || LINE.test(tagName))) return false;
  return true;
}

/** Returns a table's cells by row, if it has a head, rows of one length, and only text in its cells. */
export function dataRowsOf(table: HtmlElement): HtmlElement[][] | undefined {
  const rows = childrenOf(table)
    .filter(({ tagName }) => /^t(?:head|body|foot)$/.test(tagName))
    .flatMap(childrenOf)
    .map(childrenOf);
  const [head = []] = rows;
  const hasHead = head.length > 0 && head.every(({ tagName }) => tagName === "th");
  return hasHead && rows.every((row) => row.length === head.length && row.every(isSimpleCell))
    ? rows
    : undefined;
}

export function captionsOf(table: HtmlElement): HtmlElement[] {
  return childrenOf(table).filter(({ tagName }) => tagName === "caption");
}

export function alignmentOf(cell: HtmlElement): Alignment | undefined {
  const written =
    /text-align:\s*(\w+)/i.exec(attributeOf(cell, "style") ?? "")?.[1] ?? attributeOf(cell, "align");
  return (["left", "center", "right"] as const).find((it) => it === written?.toLowerCase());
}
