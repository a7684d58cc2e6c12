// Renders parts of a source with the site's own templates.
import type { StatusNode } from "../model/vocabulary";
import { Html } from "../render/text/html";
import type { PageRenderer } from "../render/views/page-renderer";
import { applyAttributes } from "./attributes";
import { readHtml } from "./read-html";
import { html, is, isElement, NS, rewrite, valueOf, type Element, type XmlNode } from "./tree";

const PLACEHOLDER = "status-git-source";

export function statusFeed(renderer: PageRenderer, statuses: readonly StatusNode[]): Element {
  const entries = statuses.map((node) => renderer.renderEntry(node)).join("");
  return html("div", readHtml(entries, "fragment"), { class: "h-feed" });
}

/** Puts a wrapped page's body inside the site's layout, and merges its head into the layout's. */
export function inLayout(renderer: PageRenderer, page: Element, route: string, title: string): XmlNode[] {
  const [head, body] = ["head", "body"].map((name) => page.children.find((node) => is(node, NS.html, name)));
  const attributes = [page, body].flatMap((element) => element?.attributes ?? []);
  const content = applyAttributes(html("div", body?.children, { class: "page" }), attributes);
  const extras = (head?.children ?? []).filter((node) => isElement(node) && node.name !== "title");
  const variables = { name: title, content: new Html(`<div id="${PLACEHOLDER}"></div>`) };
  const layout = readHtml(renderer.renderPage({ template: "source", variables, route, title }), "document");
  return rewrite(layout, (element) => {
    if (is(element, NS.html, "head")) return [{ ...element, children: [...element.children, ...extras] }];
    return valueOf(element, "id") === PLACEHOLDER ? [content] : undefined;
  });
}
