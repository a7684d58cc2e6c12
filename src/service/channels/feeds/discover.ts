import { attributeOf, htmlElements, parseHtml } from "../../../foreign/html";
import { decodeBytes } from "../../../model/decode";
import { parseUrl } from "../../../model/parse-url";
import { messageOf, UserError } from "../../../model/problem";
import { DOCUMENT_TYPES } from "../../../model/routes";
import type { Fetched } from "../../../network/guarded-fetch";
import type { Reading } from "./feed";
import { readingOf } from "./read-feed";
import { readSite } from "./read-site";
import type { Requests } from "./requests";

const FEED_TYPE = /^application\/(?:atom\+xml|rss\+xml|rdf\+xml|feed\+json|json)\b/i;
const MAX_TRIED = 4;

/** In the page's order, except that its own feed, such as a topic's, comes before that of its whole site. */
function feedsNamedBy(html: string, url: string): string[] {
  const elements = [...htmlElements(parseHtml(html))];
  const baseElement = elements.find(({ tagName }) => tagName === "base");
  const base = parseUrl((baseElement && attributeOf(baseElement, "href")) ?? "", url)?.href;
  const feeds = elements.flatMap((element) => {
    const [rel = "", type = "", href] = ["rel", "type", "href"].map((name) => attributeOf(element, name));
    const isFeed = /(?:^|\s)(?:alternate|feed)(?:\s|$)/i.test(rel) && FEED_TYPE.test(type.trim());
    return (isFeed && href && parseUrl(href, base)?.href) || [];
  });
  const ownFeeds = feeds.filter((feed) => feed.startsWith(`${url.replace(/\/$/, "")}.`));
  return [...new Set([...ownFeeds, ...feeds])];
}

function mayBeStatusSite({ headers }: Fetched, text: string): boolean {
  if (text.trimStart().startsWith("{")) return text.includes('"@context"');
  return headers.get("Link")?.includes(DOCUMENT_TYPES.jsonld) || /<link\b[^<>]*\brel=["']?meta\b/i.test(text);
}

/** Reads the feed at an address, or one that the page there names, or else the site that the page belongs to. */
export async function discoverFeed(requests: Requests, address: string): Promise<Reading> {
  const page = await requests.get(address);
  const direct = readingOf(address, page);
  if (direct) return direct;
  const { text } = decodeBytes(page.body);
  let failure = "it is no account or feed, and names no feed";
  for (const url of feedsNamedBy(text, page.url).slice(0, MAX_TRIED)) {
    try {
      const reading = readingOf(url, await requests.get(url));
      if (reading) return reading;
    } catch (error) {
      failure = `its feed ${url} cannot be read: ${messageOf(error)}`;
    }
  }
  if (mayBeStatusSite(page, text)) return readSite(requests, page.url);
  throw new UserError(failure);
}
