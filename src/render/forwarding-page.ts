import { urlOf } from "../model/site";
import { escapeHtml } from "./html";
import type { SiteTheme } from "./site-theme";

/** Sends a reader on to `route`. It is a page and no rule, so that it works on any server. */
export function forwardingPage({ site, renderer }: SiteTheme, route: string): string {
  const [href, url] = [renderer.views.addresses.page(route), urlOf(site, route)].map(escapeHtml);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="refresh" content="0; url=${href}">
<link rel="canonical" href="${url}">
<meta name="color-scheme" content="light dark">
<title>Moved</title>
<main><h1>Moved</h1><p>This is now at <a href="${href}">${url}</a>.</p></main>
</html>
`;
}
