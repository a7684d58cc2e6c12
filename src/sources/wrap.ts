import { applyAttributes } from "./attributes";
import { isEmbed } from "./title";
import { html, is, isElement, NS, valueOf, type Element, type XmlNode } from "./tree";

/** What transforms add around a page. */
export type PageAdditions = Record<"header" | "footer" | "metadata", readonly XmlNode[]>;

export const NO_ADDITIONS: PageAdditions = { header: [], footer: [], metadata: [] };

export function needsWrapping(nodes: readonly XmlNode[]): boolean {
  const elements = nodes.filter(isElement);
  return (
    elements.some(({ namespace }) => namespace === NS.html) &&
    elements.every((element) => valueOf(element, "disable-output-wrapping", NS.shushe) === undefined)
  );
}

function bodyOf(node: XmlNode): readonly XmlNode[] {
  if (!isElement(node) || node.namespace !== NS.html) return [node];
  return node.name === "head" ? [] : node.name === "body" ? node.children : [node];
}

/** One `html` element, into which any `html`, `head` and `body` among `nodes` are merged. */
export function wrapPage(nodes: readonly XmlNode[], { header, footer, metadata }: PageAdditions): Element {
  const frame = { html: html("html"), head: html("head"), body: html("body") };
  const content: Record<"head" | "body", XmlNode[]> = { head: [], body: [] };
  const take = (node: XmlNode, place: "head" | "body"): void => {
    const part = (["html", "head", "body"] as const).find((name) => is(node, NS.html, name));
    if (!part || !isElement(node)) return void content[place].push(node);
    // An embedded whole page is not merged: it stays nested in this one.
    if (isEmbed(node))
      return void content[place].push({ ...node, name: "div", children: node.children.flatMap(bodyOf) });
    frame[part] = applyAttributes(
      { ...frame[part], scope: { ...node.scope, ...frame[part].scope } },
      node.attributes,
    );
    for (const child of node.children) take(child, part === "head" ? part : "body");
  };
  for (const node of nodes) take(node, "body");
  const head = { ...frame.head, children: [...content.head, ...metadata] };
  return {
    ...frame.html,
    children: [head, { ...frame.body, children: [...header, ...content.body, ...footer] }],
  };
}

/** Adds what every page needs, such as a title and a language, where a wrapped page lacks it. */
export function addPageDefaults(page: Element, title: string, language: string): Element {
  const children = page.children.map((head) => {
    if (!is(head, NS.html, "head")) return head;
    const metas = head.children.filter((node) => is(node, NS.html, "meta"));
    const basics = [
      metas.every((it) => valueOf(it, "charset") === undefined) && html("meta", [], { charset: "utf-8" }),
      metas.every((it) => valueOf(it, "name") !== "viewport") &&
        html("meta", [], { name: "viewport", content: "width=device-width, initial-scale=1" }),
    ];
    const others = head.children.filter((node) => !is(node, NS.html, "title"));
    return { ...head, children: [...basics.filter((it) => it !== false), html("title", [title]), ...others] };
  });
  const lang = valueOf(page, "lang", NS.xml) ?? language;
  return applyAttributes({ ...page, children }, html("html", [], { lang }).attributes);
}
