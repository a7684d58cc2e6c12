// Renders parts of a source with the site's own templates.
import { ROUTES } from "../model/routes";
import type { StatusNode } from "../model/vocabulary";
import { directionOfLanguage } from "../render/text/direction";
import { Html } from "../render/text/html";
import type { PageRenderer } from "../render/views/page-renderer";
import { applyAttributes } from "./attributes";
import { readHtml } from "./read-html";
import {
  attribute,
  elementsIn,
  html,
  is,
  isElement,
  NS,
  rewrite,
  valueOf,
  withAttributes,
  type Element,
  type XmlNode,
} from "./tree";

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

/** An embedded stylesheet is still an `object` at this stage. */
function isStylesheet(element: Element): boolean {
  return (
    element.name === "style" ||
    valueOf(element, "rel") === "stylesheet" ||
    valueOf(element, "type") === "text/css"
  );
}

/** Gives a wrapped page outside the layout the site's stylesheet, unless it has one of its own. */
export function withSiteStyle(renderer: PageRenderer, page: Element): Element {
  if (elementsIn([page]).some(isStylesheet)) return page;
  const link = html("link", [], {
    rel: "stylesheet",
    href: renderer.views.addresses.file(ROUTES.stylesheet),
  });
  const children = rewrite(page.children, (part) => [
    {
      ...part,
      children:
        part.name === "head" ? [...part.children, link] : [html("main", part.children, { class: "page" })],
    },
  ]);
  const language =
    valueOf(
      elementsIn(page.children).find(({ name }) => name === "article"),
      "lang",
    ) ?? renderer.views.site.language;
  return withAttributes({ ...page, children }, [attribute("dir", directionOfLanguage(language))]);
}
