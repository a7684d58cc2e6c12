import { htmlToLine } from "../foreign/html-to-markup";
import { linkableUrl, linkBareUrls } from "../foreign/link-markup";
import {
  ATOM,
  childrenNamed,
  innerHtml,
  parseXml,
  textOf,
  xmlElements,
  type XmlElement,
} from "../foreign/xml";
import { feedRecords, readEntryHtml, type FeedEntry } from "./feed-entry";
import type { Archive } from "./post";

const ATOM_PUBLISHING = /^http:\/\/(?:www\.w3\.org\/2007\/app|purl\.org\/atom\/app#)$/;
const WORDPRESS = /^http:\/\/wordpress\.org\/export\//;
const CONTENT = "http://purl.org/rss/1.0/modules/content/";
const DUBLIN_CORE = "http://purl.org/dc/elements/1.1/";
const MEDIA = "http://search.yahoo.com/mrss/";
const RSS_1 = "http://purl.org/rss/1.0/";
const THREAD = "http://purl.org/syndication/thread/1.0";

function child(parent: XmlElement | undefined, namespace: string, name: string): XmlElement | undefined {
  return childrenNamed(parent, namespace, name)[0];
}

function value(parent: XmlElement | undefined, namespace: string, name: string): string | undefined {
  return textOf(child(parent, namespace, name)).trim() || undefined;
}

/** A blog's export is a feed too, and holds what was never public. */
function reasonToLeaveOut(entry: XmlElement): string | undefined {
  const elements = [...xmlElements(entry)];
  const field = (namespace: RegExp, name: string): string =>
    textOf(elements.find((it) => it.name === name && namespace.test(it.namespace))).trim();
  if (!/^(?:post|page|)$/.test(field(WORDPRESS, "post_type"))) return "of a type that is no post";
  const isPublic =
    field(ATOM_PUBLISHING, "draft") !== "yes" &&
    /^(?:publish|)$/.test(field(WORDPRESS, "status")) &&
    field(WORDPRESS, "post_password") === "";
  return isPublic ? undefined : "private or not yet published";
}

function mediaLinks(entry: XmlElement): FeedEntry["links"] {
  return [...xmlElements(entry)]
    .filter(({ namespace, name }) => namespace === MEDIA && name === "content")
    .map((it) => ({
      url: it.attributes.get("url"),
      description: value(it, MEDIA, "description") ?? value(it, MEDIA, "title"),
    }));
}

function replyTarget(entry: XmlElement): string | undefined {
  const { attributes } = child(entry, THREAD, "in-reply-to") ?? {};
  return attributes?.get("href") ?? attributes?.get("ref");
}

function atomLinks(parent: XmlElement, rel: string): FeedEntry["links"] {
  return childrenNamed(parent, ATOM, "link")
    .filter(({ attributes }) => (attributes.get("rel") ?? "alternate") === rel)
    .map(({ attributes }) => ({ url: attributes.get("href"), description: attributes.get("title") }));
}

/** The HTML of an Atom text, or nothing if it is plain. */
function atomHtml(element: XmlElement | undefined): string | undefined {
  const type = element?.attributes.get("type") ?? "text";
  return element && /xhtml/.test(type) ? innerHtml(element) : /html/.test(type) ? textOf(element) : undefined;
}

function atomEntry(feed: XmlElement, entry: XmlElement): FeedEntry {
  const site = atomLinks(feed, "alternate")[0]?.url ?? value(feed, ATOM, "id") ?? "";
  const baseOf = (element: XmlElement | undefined, outer?: string): string | undefined =>
    linkableUrl(element?.attributes.get("xml:base"), outer) ?? outer;
  const declaredBase = baseOf(entry, baseOf(feed));
  const url = linkableUrl(atomLinks(entry, "alternate")[0]?.url, declaredBase ?? site);
  const read = (element: XmlElement | undefined): ReturnType<typeof readEntryHtml> => {
    const html = atomHtml(element);
    return html === undefined
      ? { text: linkBareUrls(textOf(element).trim()) }
      : readEntryHtml(html, baseOf(element, declaredBase) ?? url ?? site);
  };
  const [title, content] = [child(entry, ATOM, "title"), child(entry, ATOM, "content")];
  const [titleHtml, body] = [atomHtml(title), read(content)];
  return {
    site,
    id: value(entry, ATOM, "id"),
    url,
    time: value(entry, ATOM, "published") ?? value(entry, ATOM, "updated"),
    title: titleHtml === undefined ? textOf(title) : htmlToLine(titleHtml),
    // Atom's summary is most often an excerpt, so it only stands in for missing content.
    text: body.text || (body.summary ? "" : read(child(entry, ATOM, "summary")).text),
    summary: body.summary,
    replyTo: replyTarget(entry) ?? body.replyTo,
    links: [{ url: content?.attributes.get("src") }, ...atomLinks(entry, "enclosure"), ...mediaLinks(entry)],
  };
}

/** How Mastodon's RSS puts a warning before the text. */
const WARNED = /^\s*<p><strong>[^<]{1,60}<\/strong>([^<]*)<\/p>\s*<hr ?\/?>/;

/** RSS does not say whether a description is HTML, and plain text can hold `Vec<String>`. */
const HTML_TAG = /<\/[a-z][^<>]*>|<(?:p|br|hr|img|a|li|div|video|audio|iframe)(?:[\s/][^<>]*)?>/i;

function isOnAnotherHost(url: string | undefined, site: string): boolean {
  const hostOf = (it: string): string => new URL(it).hostname.replace(/^www\./, "");
  return url !== undefined && URL.canParse(url) && URL.canParse(site) && hostOf(url) !== hostOf(site);
}

function rssId(item: XmlElement): string | undefined {
  return value(item, item.namespace, "guid") ?? item.attributes.get("rdf:about");
}

function rssEntry(channel: XmlElement | undefined, item: XmlElement): FeedEntry {
  const { namespace } = item;
  const [site = "", url] = [value(channel, namespace, "link"), value(item, namespace, "link")];
  const body = [child(item, CONTENT, "encoded"), child(item, namespace, "description")].find((it) =>
    textOf(it).trim(),
  );
  const hasElements = body?.children.some((it) => typeof it !== "string");
  const html = body && hasElements ? innerHtml(body) : textOf(body);
  const warning = /^Mastodon/.test(value(channel, namespace, "generator") ?? "") ? WARNED.exec(html) : null;
  const isPlain = !HTML_TAG.test(html);
  const title = value(item, namespace, "title");
  const { text, summary, replyTo } = readEntryHtml(
    isPlain ? html.trim().replaceAll("<", "&lt;").replaceAll("\n", "<br>") : html.slice(warning?.[0].length),
    url ?? site,
  );
  return {
    site,
    id: rssId(item),
    url,
    time:
      value(item, namespace, "pubDate") ?? value(item, DUBLIN_CORE, "date") ?? value(item, ATOM, "updated"),
    title,
    text: isPlain ? linkBareUrls(text) : text,
    summary: warning ? htmlToLine(warning[1] ?? "") : summary,
    replyTo: replyTarget(item) ?? replyTo,
    links: [
      // In a link blog, this is what the post is about.
      ...(title && isOnAnotherHost(url, site) ? [{ url }] : []),
      ...childrenNamed(item, namespace, "enclosure").map((it) => ({ url: it.attributes.get("url") })),
      ...mediaLinks(item),
    ],
  };
}

export function xmlFeedArchive(file: string, bytes: Uint8Array): Archive {
  const root = parseXml(bytes);
  const archive = (
    format: string,
    elements: XmlElement[],
    idOf: (element: XmlElement) => string | undefined,
    read: (element: XmlElement) => FeedEntry,
  ): Archive => ({
    format,
    records: feedRecords(`${file}, entry`, elements, idOf, (it) => reasonToLeaveOut(it) ?? read(it)),
  });
  if (root.name === "feed") {
    // Looked up for each entry, so it must not hold them all.
    const head = {
      ...root,
      children: root.children.filter((it) => typeof it !== "string" && it.name !== "entry"),
    };
    return archive(
      "an Atom feed",
      childrenNamed(root, ATOM, "entry"),
      (entry) => value(entry, ATOM, "id"),
      (entry) => atomEntry(head, entry),
    );
  }
  const channel = child(root, root.namespace, "channel") ?? child(root, RSS_1, "channel");
  const head = channel && {
    ...channel,
    children: channel.children.filter((it) => typeof it !== "string" && it.name !== "item"),
  };
  const items = [...childrenNamed(channel, root.namespace, "item"), ...childrenNamed(root, RSS_1, "item")];
  return archive("an RSS feed", items, rssId, (item) => rssEntry(head, item));
}
