import { attribute, NS, rewrite, textOf, withAttributes, type XmlNode } from "./tree";

/** The built-in layout's own id. */
const TAKEN = ["main"];

/** Spells an id as code forges do, so that links written for a README work. */
function slugOf(heading: string): string {
  const words = heading.normalize().toLowerCase().trim();
  return words.replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "").replaceAll(" ", "-") || "section";
}

/** Gives each heading an id made of its words. A repeated one is numbered: `beds`, `beds-1`. */
export function withHeadingIds(nodes: readonly XmlNode[]): XmlNode[] {
  /** Each id in use, with the last number that was tried after it. */
  const used = new Map(TAKEN.map((id) => [id, 0]));
  return rewrite(nodes, (element) => {
    if (element.namespace !== NS.html || !/^h[1-6]$/.test(element.name)) return undefined;
    const slug = slugOf(textOf(element.children));
    let [id, number] = [slug, used.get(slug) ?? 0];
    while (used.has(id)) id = `${slug}-${++number}`;
    used.set(slug, number).set(id, 0);
    return [withAttributes(element, [attribute("id", id)])];
  });
}
