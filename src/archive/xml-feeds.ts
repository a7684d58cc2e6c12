import { htmlToLine, htmlToMarkup } from "../foreign/html-to-markup";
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
import { feedPost, type FeedEntry } from "./feed-entry";
import type { Archive } from "./post";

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
  const markupOf = (element: XmlElement | undefined): string => {
    const html = atomHtml(element);
    return html === undefined
      ? linkBareUrls(textOf(element).trim())
      : htmlToMarkup(html, baseOf(element, declaredBase) ?? url ?? site);
  };
  const [title, content] = [child(entry, ATOM, "title"), child(entry, ATOM, "content")];
  const [titleHtml, summary] = [atomHtml(title), markupOf(child(entry, ATOM, "summary"))];
  // A summary is most often an excerpt. It is a warning where the content is folded behind it, as in our feeds.
  const unfolded = atomHtml(content)?.replace(/<details><summary>[^<]*<\/summary>/, "<details>");
  const isWarning = summary !== "" && unfolded !== atomHtml(content);
  const replyTo = replyTarget(entry);
  const text = isWarning ? htmlToMarkup(unfolded ?? "", url) : markupOf(content) || summary;
  return {
    site,
    id: value(entry, ATOM, "id"),
    url,
    time: value(entry, ATOM, "published") ?? value(entry, ATOM, "updated"),
    title: titleHtml === undefined ? textOf(title) : htmlToLine(titleHtml),
    text: text.replace(`In reply to <${replyTo}>\n\n`, ""),
    summary: isWarning ? value(entry, ATOM, "summary") : undefined,
    replyTo,
    links: [{ url: content?.attributes.get("src") }, ...atomLinks(entry, "enclosure"), ...mediaLinks(entry)],
  };
}

/** How Mastodon's RSS puts a warning before the text. */
const WARNED = /^\s*<p><strong>[^<]{1,60}<\/strong>([^<]*)<\/p>\s*<hr ?\/?>/;

function rssEntry(channel: XmlElement | undefined, item: XmlElement): FeedEntry {
  const { namespace } = item;
  const [site = "", url] = [value(channel, namespace, "link"), value(item, namespace, "link")];
  const body = [child(item, CONTENT, "encoded"), child(item, namespace, "description")].find((it) =>
    textOf(it).trim(),
  );
  const hasElements = body?.children.some((it) => typeof it !== "string");
  const html = body && hasElements ? innerHtml(body) : textOf(body);
  const warning = /^Mastodon/.test(value(channel, namespace, "generator") ?? "") ? WARNED.exec(html) : null;
  const isPlain = !/<\/?[a-z][^<>]*>/i.test(html);
  const markup = htmlToMarkup(
    isPlain ? html.trim().replaceAll("<", "&lt;").replaceAll("\n", "<br>") : html.slice(warning?.[0].length),
    url ?? site,
  );
  return {
    site,
    id: value(item, namespace, "guid") ?? item.attributes.get("rdf:about"),
    url,
    time:
      value(item, namespace, "pubDate") ?? value(item, DUBLIN_CORE, "date") ?? value(item, ATOM, "updated"),
    title: value(item, namespace, "title"),
    text: isPlain ? linkBareUrls(markup) : markup,
    summary: warning ? htmlToLine(warning[1] ?? "") : undefined,
    replyTo: replyTarget(item),
    links: [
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
    read: (element: XmlElement) => FeedEntry,
  ): Archive => ({
    format,
    records: elements.map((element, index) => ({
      where: `${file}, entry ${index + 1}`,
      read: () => feedPost(read(element)),
    })),
  });
  if (root.name === "feed") {
    // Looked up for each entry, so it must not hold them all.
    const head = {
      ...root,
      children: root.children.filter((it) => typeof it !== "string" && it.name !== "entry"),
    };
    return archive("an Atom feed", childrenNamed(root, ATOM, "entry"), (entry) => atomEntry(head, entry));
  }
  const channel = child(root, root.namespace, "channel") ?? child(root, RSS_1, "channel");
  const head = channel && {
    ...channel,
    children: channel.children.filter((it) => typeof it !== "string" && it.name !== "item"),
  };
  const items = [...childrenNamed(channel, root.namespace, "item"), ...childrenNamed(root, RSS_1, "item")];
  return archive("an RSS feed", items, (item) => rssEntry(head, item));
}
