import { ROUTES, SHELL_FILES, type ShellName } from "../model/routes";
import type { Site } from "../model/site";
import { escapeHtml, Html } from "./html";
import type { Look } from "./look";
import type { OutputFile } from "./output-file";
import type { Templates } from "./template";
import type { View } from "./views";

export type ShellKind = "about" | "statuses" | "topics" | "topic" | "status";

/** What a page hands to its script. */
export interface PageData {
  kind: ShellKind | "lookup" | "not-found" | "search";
  site: Site;
  templates: Templates;
}

/** JSON that can end neither a script element nor a CDATA section. */
function embedded(data: PageData): string {
  return JSON.stringify(data)
    .replaceAll("<", "\\u003c")
    .replaceAll(">", "\\u003e")
    .replaceAll("&", "\\u0026");
}

function dataElement({ site, layout }: Look, kind: PageData["kind"]): string {
  const data = embedded({ kind, site, templates: layout.theme.templates });
  return `<script type="application/json" id="status-git-data">${data}</script>`;
}

/** Adds a script, and marks the part of the page that is its to redraw. */
function scripted(look: Look, view: View, kind: PageData["kind"], script: string): string {
  const wrap = ({ markup }: Html): Html =>
    new Html(
      `<div id="status-git-view">${markup}</div>\n${dataElement(look, kind)}\n<script>${script}</script>`,
    );
  return look.layout.draw(view, { selfContained: kind !== "search" && kind !== "not-found", wrap });
}

function loadingView({ layout }: Look): View {
  return layout.views.message(
    "Loading…",
    "This page is drawn by JavaScript. If it is switched off, try the feeds below.",
  );
}

/** Apart from the owner's layout, which need not be well-formed XML. */
function lookupShell(look: Look): string {
  const { site, layout, scripts } = look;
  const cdata = (text: string): string => `<![CDATA[${text.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
  const title = escapeHtml(site.title);
  return `<?xml version="1.0" encoding="utf-8"?>
<html xmlns="http://www.w3.org/1999/xhtml" lang="${site.language}">
<head>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<title>Lookup · ${title}</title>
<style>${cdata(layout.theme.stylesheet)}</style>
</head>
<body>
<header class="masthead"><a class="site-title" href="${escapeHtml(layout.views.addresses.page(ROUTES.home))}">${title}</a></header>
<main><div id="status-git-view" lang="en"><h1>Looking for the status…</h1><p>This needs JavaScript.</p></div></main>
${dataElement(look, "lookup")}
<script>${cdata(scripts.lookup)}</script>
</body>
</html>
`;
}

/** The pages that a server set up for the original serves. Its `index.html` is our finished home page. */
export function* shellFiles(look: Look): Generator<OutputFile> {
  // `.status.html` marks the directory as ours, so it goes first.
  for (const kind of ["status", "topic", "topics", "statuses", "about"] as const) {
    const name: ShellName = `${kind}.html`;
    const content = look.shells.get(name) ?? scripted(look, loadingView(look), kind, look.scripts.shell);
    yield { path: SHELL_FILES[name], content };
  }
  yield { path: SHELL_FILES["lookup.xhtml"], content: look.shells.get("lookup.xhtml") ?? lookupShell(look) };
}

export function searchPage(look: Look): string {
  const view = { template: "search", variables: {}, route: ROUTES.search, title: "Search" };
  return scripted(look, view, "search", look.scripts.search);
}

/** A file host has no rules for identifiers or old routes, so there the 404 page's script stands in. */
export function notFoundPage(look: Look): string {
  const view = { template: "404", variables: {}, title: "Not found" };
  return look.site.layout === "static"
    ? scripted(look, view, "not-found", look.scripts.lookup)
    : look.layout.draw(view);
}
