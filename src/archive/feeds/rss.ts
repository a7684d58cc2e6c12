import { decodeHTMLStrict } from "entities";
import { parseUrl } from "../../model/parse-url";
import { link, words } from "../../foreign/blocks";
import { htmlToLine } from "../../foreign/html-to-markup";
import { linkableUrl } from "../../foreign/link-markup";
import { inlinePassage, replaceInText, withBareLinks, type Passage } from "../../foreign/passage";
import {
  ATOM,
  childNamed,
  childrenNamed,
  childText,
  innerHtml,
  textOf,
  type XmlElement,
} from "../../foreign/xml";
import { readEntryHtml, type FeedEntry } from "./entry";
import { mediaLinks, replyTarget } from "./extensions";

const CONTENT = "http://purl.org/rss/1.0/modules/content/";
const DUBLIN_CORE = "http://purl.org/dc/elements/1.1/";

/** Matches the content warning that Mastodon's RSS puts before the text. */
const WARNED = /^\s*<p><strong>[^<]{1,60}<\/strong>([^<]*)<\/p>\s*<hr ?\/?>/;

/** RSS does not say whether a description is HTML, and plain text can hold `Vec<String>`. */
const HTML_TAG = /<\/[a-z][^<>]*>|<(?:p|br|hr|img|a|li|div|video|audio|iframe)(?:[\s/][^<>]*)?>/i;

/**
 * Matches a tag that is clearly markup: one with an attribute, a break not described as a tag, or a block that starts a
 * line or a word.
 */
const MARKUP_TAG =
  /<[a-z]+\s+[\w-]+=|<[bh]r\s*\/?>(?! (?:tag|element))|^[ \t]*<(?:p|li|div)>(?! (?:tag|element|is)\b)|<(?:p|li|div)\s*\/?>[\p{L}\p{N}<]|\S<\/?p\s*\/?>\s*$/imu;

const BLUESKY_EMBED = /\[contains quote post or other embedded content\]$/g;

function isOnAnotherHost(url: string | undefined, site: string): boolean {
  const [host, siteHost] = [url ?? "", site].map((it) => parseUrl(it)?.hostname.replace(/^www\./, ""));
  return host !== undefined && siteHost !== undefined && host !== siteHost;
}

export function rssId(item: XmlElement): string | undefined {
  return childText(item, item.namespace, "guid") ?? item.attributes.get("rdf:about");
}

/** Returns an item's full content if it has one, else its description. */
export function rssBody(item: XmlElement): string {
  const body = [childNamed(item, CONTENT, "encoded"), childNamed(item, item.namespace, "description")].find(
    (it) => textOf(it).trim(),
  );
  return body?.children.some((it) => typeof it !== "string") ? innerHtml(body) : textOf(body);
}

/** Treats an item with any tag as HTML. Identifiers depend on that, so better rules belong in `refineRssEntry`. */
export function rssEntry(
  channel: XmlElement | undefined,
  item: XmlElement,
  html = rssBody(item),
  isPlain = !HTML_TAG.test(html),
): FeedEntry {
  const { namespace } = item;
  const [site = "", url] = [childText(channel, namespace, "link"), childText(item, namespace, "link")];
  const warning = /^Mastodon/.test(childText(channel, namespace, "generator") ?? "")
    ? WARNED.exec(html)
    : null;
  const title = childText(item, namespace, "title");
  const { text, source, summary, replyTo } = readEntryHtml(
    isPlain ? html.trim().replaceAll("<", "&lt;").replaceAll("\n", "<br>") : html.slice(warning?.[0].length),
    url ?? site,
  );
  return {
    site,
    id: rssId(item),
    url,
    time:
      childText(item, namespace, "pubDate") ??
      childText(item, DUBLIN_CORE, "date") ??
      childText(item, ATOM, "updated"),
    edited: childText(item, ATOM, "updated"),
    title,
    text: isPlain ? withBareLinks(text) : text,
    source: isPlain ? undefined : source,
    summary: warning ? htmlToLine(warning[1] ?? "") : summary,
    replyTo: replyTarget(item) ?? replyTo,
    links: [
      // In a link blog, this is what the post is about.
      ...(title && isOnAnotherHost(url, site) ? [{ url }] : []),
      ...childrenNamed(item, namespace, "enclosure").map((it) => ({
        url: it.attributes.get("url"),
        mediaType: it.attributes.get("type"),
      })),
      ...mediaLinks(item),
    ],
  };
}

/** Whether the tags in `body` are markup, rather than prose about tags. */
function usesTags(body: string): boolean {
  const opened = new Set([...body.matchAll(/<([a-z][\w-]*)/gi)].map(([, name = ""]) => name.toLowerCase()));
  const closed = [...body.matchAll(/<\/([a-z][\w-]*)\s*>/gi)].map(([, name = ""]) => name.toLowerCase());
  return closed.some((name) => opened.has(name)) || MARKUP_TAG.test(body);
}

/** Bluesky's descriptions are plain text, without even entities to decode. */
function blueskyText(item: XmlElement, url: string | undefined): Passage {
  const text = words(textOf(childNamed(item, item.namespace, "description")).trim());
  const post = linkableUrl(url);
  return inlinePassage(
    post ? replaceInText([text], BLUESKY_EMBED, ([label]) => [link(post, label)]) : [text],
  );
}

/** A feed that forgets to declare `content:` still means the usual namespace. */
function withContentDeclared(item: XmlElement): XmlElement {
  const children = item.children.map((it) =>
    typeof it !== "string" && it.namespace === "content" ? { ...it, namespace: CONTENT } : it,
  );
  return { ...item, children };
}

/** Improves `entry` to match what its readers saw. */
export function refineRssEntry(
  channel: XmlElement | undefined,
  item: XmlElement,
  entry: FeedEntry,
): FeedEntry {
  if (entry.id?.startsWith("at://") || entry.url?.startsWith("https://bsky.app/profile/"))
    return {
      ...entry,
      text: blueskyText(item, entry.url),
      source: undefined,
      summary: undefined,
      replyTo: undefined,
    };
  const declared = withContentDeclared(item);
  const body = rssBody(declared);
  const isPlain = !HTML_TAG.test(body) || (!childText(declared, CONTENT, "encoded") && !usesTags(body));
  // An HTML parser would make a ® of the `&reg` in `?a=1&region=2`.
  const html = isPlain ? body.replace(/&(?!#?\w+;)/g, "&amp;") : body;
  const isAsRead = html === rssBody(item) && isPlain !== HTML_TAG.test(html);
  return {
    ...(isAsRead ? entry : rssEntry(channel, item, html, isPlain)),
    title: entry.title && decodeHTMLStrict(entry.title),
  };
}
