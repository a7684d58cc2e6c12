import { ROUTES } from "../../model/routes";
import type { Site } from "../../model/site";
import { say, type WordName } from "../../model/words";
import { escapeHtml, Html } from "../text/html";
import type { SiteTheme } from "../site-theme";
import type { Templates } from "./template";
import type { View } from "./views";

export type ShellKind = "about" | "statuses" | "topics" | "topic" | "status";

/** What a page hands to its script. */
export interface PageData {
  kind: ShellKind | "lookup" | "not-found" | "search";
  site: Site;
  templates: Templates;
}

/** Serialises data so that it cannot close a script element or a CDATA section. */
function toEmbeddableJson(data: PageData): string {
  return JSON.stringify(data)
    .replaceAll("<", "\\u003c")
    .replaceAll(">", "\\u003e")
    .replaceAll("&", "\\u0026");
}

function dataElement({ site, renderer }: SiteTheme, kind: PageData["kind"]): string {
  const data = toEmbeddableJson({ kind, site, templates: renderer.templateSet.templates });
  return `<script type="application/json" id="status-git-data">${data}</script>`;
}

/** Renders a page with a script, and marks the part that the script may replace. */
function renderWithScript(theme: SiteTheme, view: View, kind: PageData["kind"], script: string): string {
  const wrap = ({ markup }: Html): Html =>
    new Html(
      `<div id="status-git-view">${markup}</div>\n${dataElement(theme, kind)}\n<script>${script}</script>`,
    );
  return theme.renderer.renderPage(view, { selfContained: kind !== "search" && kind !== "not-found", wrap });
}

function loadingView({ renderer: { views } }: SiteTheme): View {
  return views.message(views.say("loading"), views.say("needsScript"));
}

/** The lookup page is XML, so it does not use the owner's layout, which need not be well-formed. */
export function lookupShell(theme: SiteTheme): string {
  const { site, renderer, scripts } = theme;
  const cdata = (text: string): string => `<![CDATA[${text.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
  const title = escapeHtml(site.title);
  const word = (name: WordName): string => escapeHtml(say(site, name));
  return `<?xml version="1.0" encoding="utf-8"?>
<html xmlns="http://www.w3.org/1999/xhtml" lang="${site.language}" dir="${renderer.views.shared.site.direction}">
<head>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<title>${word("lookup")} · ${title}</title>
<style>${cdata(renderer.templateSet.stylesheet)}</style>
</head>
<body>
<header class="masthead"><a class="site-title" href="${escapeHtml(renderer.views.addresses.page(ROUTES.home))}">${title}</a></header>
<main><div id="status-git-view" lang="${site.wordsLanguage}"><h1>${word("lookingUp")}</h1><p>${word("lookupNeedsScript")}</p></div></main>
${dataElement(theme, "lookup")}
<script>${cdata(scripts.lookup)}</script>
</body>
</html>
`;
}

/** Returns the shell that a server configured for x_status_git serves on every route of one kind. */
export function shellPage(theme: SiteTheme, kind: ShellKind): string {
  return renderWithScript(theme, loadingView(theme), kind, theme.scripts.shell);
}

export function searchPage(theme: SiteTheme): string {
  const view: View = {
    template: "search",
    variables: {},
    route: ROUTES.search,
    title: say(theme.site, "search"),
  };
  return renderWithScript(theme, view, "search", theme.scripts.search);
}

/** A static host has no rewrite rules for identifiers or old routes, so there the 404 page's script handles them. */
export function notFoundPage(theme: SiteTheme): string {
  const view: View = { template: "404", variables: {}, title: say(theme.site, "notFound") };
  const { lookup, "tag-spelling": tagSpelling } = theme.scripts;
  return theme.site.layout === "static"
    ? renderWithScript(theme, view, "not-found", `${tagSpelling};${lookup}`)
    : theme.renderer.renderPage(view, {
        wrap: ({ markup }) => new Html(`${markup}<script>${tagSpelling}</script>`),
      });
}
