import { urlOf } from "../../model/site";
import { say } from "../../model/words";
import { directionOfLanguage } from "../text/direction";
import { escapeHtml } from "../text/html";
import type { SiteTheme } from "../site-theme";

/** Returns a page that redirects to `route`. Unlike a server rule, a page works on any host. */
export function forwardingPage({ site, renderer }: SiteTheme, route: string): string {
  const [href, url] = [renderer.views.addresses.page(route), urlOf(site, route)].map(escapeHtml);
  const [moved, text] = [say(site, "moved"), say(site, "movedText")].map(escapeHtml);
  return `<!doctype html>
<html lang="${site.wordsLanguage}" dir="${directionOfLanguage(site.wordsLanguage)}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="refresh" content="0; url=${href}">
<link rel="canonical" href="${url}">
<meta name="color-scheme" content="light dark">
<title>${moved}</title>
<main><h1>${moved}</h1><p>${text} <a href="${href}" dir="ltr">${url}</a></p></main>
</html>
`;
}
