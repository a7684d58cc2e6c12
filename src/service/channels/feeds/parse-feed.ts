import { atomEntry, atomLinks, refineAtomEntry } from "../../../archive/feeds/atom";
import { isDraft } from "../../../archive/feeds/extensions";
import { jsonFeedEntry } from "../../../archive/feeds/json-feed";
import { refineRssEntry, rssEntry } from "../../../archive/feeds/rss";
import { parseFeed as parseXmlFeed } from "../../../archive/feeds/salvage";
import { rssParts, without } from "../../../archive/feeds/xml-feed";
import { Findings } from "../../../archive/findings";
import { linkableUrl } from "../../../foreign/link-markup";
import { childNamed, childrenNamed, childText, type XmlElement } from "../../../foreign/xml";
import { cleanText, decodeAsDeclared } from "../../../model/decode";
import { UserError } from "../../../model/problem";
import { DOCUMENT_TYPES } from "../../../model/routes";
import { itemOf, type Feed } from "./feed";

/** RFC 6721 and RFC 5005. */
const TOMBSTONES = "http://purl.org/atompub/tombstones/1.0";
const HISTORY = "http://purl.org/syndication/history/1.0";
const FEED_ROOT = /^(?:\w+:)?(?:feed|rss|RDF)$/;

function atomFeed(root: XmlElement, url: string): Feed {
  const { namespace, attributes } = root;
  const base = linkableUrl(attributes.get("xml:base"), url);
  const head = { ...without("entry", root), attributes: new Map(base ? [["xml:base", base]] : []) };
  const isStatusSite = atomLinks(head, "meta").some(({ mediaType }) => mediaType === DOCUMENT_TYPES.jsonld);
  return {
    title: childText(head, namespace, "title"),
    page: atomLinks(head, "alternate")[0]?.url,
    description: childText(head, namespace, "subtitle"),
    icon: childText(head, namespace, "icon") ?? childText(head, namespace, "logo"),
    items: childrenNamed(root, namespace, "entry")
      .filter((entry) => !isDraft(entry))
      .map((entry) => itemOf(entry, () => refineAtomEntry(head, entry, atomEntry(head, entry)))),
    deleted: childrenNamed(head, TOMBSTONES, "deleted-entry").flatMap((it) => it.attributes.get("ref") ?? []),
    lists: childNamed(head, HISTORY, "complete") ? "all" : isStatusSite ? "newest" : undefined,
    isStatusSite,
  };
}

function rssFeed(root: XmlElement): Feed {
  const { head, entries } = rssParts(root);
  const { namespace } = head;
  return {
    title: childText(head, namespace, "title"),
    page: childText(head, namespace, "link"),
    description: childText(head, namespace, "description"),
    icon: childText(childNamed(head, namespace, "image"), namespace, "url"),
    items: entries.map((item) => itemOf(item, () => refineRssEntry(head, item, rssEntry(head, item)))),
    lists: childNamed(head, HISTORY, "complete") ? "all" : undefined,
  };
}

function jsonFeed(text: string, url: string): Feed | undefined {
  let json: Record<string, unknown>;
  try {
    json = JSON.parse(text) as typeof json;
  } catch {
    throw new UserError("its JSON is damaged");
  }
  const field = (name: string): string | undefined =>
    typeof json[name] === "string" ? json[name] : undefined;
  if (!field("version")?.includes("jsonfeed.org") || !Array.isArray(json.items)) return undefined;
  return {
    title: field("title"),
    page: field("home_page_url"),
    description: field("description"),
    icon: field("icon") ?? field("favicon"),
    items: json.items.map((item: unknown) => itemOf(item, () => jsonFeedEntry(url, item, cleanText))),
  };
}

/** Returns undefined for a document that is no feed. Its content decides, as feeds are served with every media type. */
export function parseFeed(bytes: Buffer, url: string): Feed | undefined {
  const text = decodeAsDeclared(bytes).trimStart();
  if (text.startsWith("{")) return jsonFeed(text, url);
  const firstTag = /<([a-z][\w:]*)/i.exec(text.slice(0, 10_000).replace(/<!--[^]*?(?:-->|$)/g, ""))?.[1];
  if (!FEED_ROOT.test(firstTag ?? "")) return undefined;
  const findings = new Findings();
  const { root } = parseXmlFeed(url, bytes, findings);
  const feed = root.name === "feed" ? atomFeed(root, url) : rssFeed(root);
  // What a damaged feed lacks has not been deleted.
  return findings.losses.size > 0 ? { ...feed, lists: undefined } : feed;
}
