import { percentDecoded } from "./links";
import { collectionName, isMonthRoute, parseStatusRoute, topicRoute } from "./routes";
import { nameOf, parentOf } from "./tree";

/** Pairs of a post's URL pattern on another service, and the IRI that the post has once imported. */
const IMPORTED: [page: RegExp, identifier: string][] = [
  [/^https:\/\/(?:twitter|x)\.com\/(?:\w+|i\/web)\/status\/(\d+)$/, "https://twitter.com/i/web/status/$1"],
  [/^https:\/\/bsky\.app\/profile\/([^/]+)\/post\/([^/]+)$/, "at://$1/app.bsky.feed.post/$2"],
];

function withoutScheme(url: string): string {
  return url.replace(/^https?:/i, "");
}

/** The one of `siteUrls` that `address` lies below. One may lie below another, so the longest counts. */
export function siteUrlOf(siteUrls: readonly string[], address: string): string | undefined {
  return siteUrls.filter((url) => address.startsWith(`${url}/`)).sort((a, b) => b.length - a.length)[0];
}

/** Normalises the topic in a status's route to NFC, the canonical spelling of topics. */
export function composedRoute(route: string): string {
  const collection = parentOf(route);
  return isMonthRoute(collection)
    ? route
    : `${topicRoute(collectionName(collection).normalize())}/${nameOf(route)}`;
}

/**
 * Returns the key for looking up the status that `written` refers to: a route (starting with a slash) if it is below
 * one of `siteUrls`, or else an IRI.
 */
export function referenceKey(siteUrls: readonly string[], written: string): string {
  const address = withoutScheme(written);
  const site = siteUrlOf(siteUrls.map(withoutScheme), address);
  if (site !== undefined || /^\/(?!\/)/.test(written)) {
    const path = address.slice(site?.length).replace(/\/?(?:[?#].*)?$/s, "");
    const route = parseStatusRoute(path);
    if (route) return composedRoute(route);
    if (/^\/[^/]*(?::|%3A)[^/]*$/i.test(path)) return percentDecoded(path.slice(1));
  }
  const [page, identifier = ""] = IMPORTED.find(([pattern]) => pattern.test(written)) ?? [];
  return page ? written.replace(page, identifier) : written;
}
