import { XMLBuilder } from "fast-xml-parser";
import { oneLine } from "../../model/decode";
import { toUri } from "../../model/links";
import { DOCUMENT_TYPES, isMonthRoute, replyAddress, ROUTES } from "../../model/routes";
import { urlOf, type Site } from "../../model/site";
import type { Author } from "../../model/status";
import { toRfc3339 } from "../../model/time";
import { feedAuthor, feedEntry, type Enclosure, type Post } from "./feed-model";
import { escapeHtml } from "../text/html";
import type { Content } from "../outputs/output";

export interface AtomFeed {
  route: string;
  title: string;
  /** When one of its statuses was last written or edited. */
  updated: string | undefined;
  /** From `atomEntry`, newest first. */
  entries: readonly (string | Uint8Array)[];
  /** The route of the page that shows its statuses, if different from the feed's. */
  page?: string;
  /** The route of the JSON-LD that describes it, if different from the page's. */
  described?: string;
  /** Whether it gains no more statuses, so that a reader need fetch it only once (RFC 5005). */
  isArchive?: boolean;
  /** The routes of the archives before and after. */
  older?: string;
  newer?: string;
}

/** Atom requires a time even in an empty feed. It is a constant, so that builds are reproducible. */
const NEVER_UPDATED = "1970-01-01T00:00:00Z";

const FEED_END = "</feed>";

// The builder does not escape: callers do, since some values are already markup.
const builder = new XMLBuilder({
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  suppressBooleanAttributes: false,
  suppressEmptyNode: true,
  processEntities: false,
});

function link(rel: string, href: string, type?: string): object {
  return { "@rel": rel, "@type": type, "@href": escapeHtml(href) };
}

function element(name: string, text: string | undefined): string {
  return text === undefined ? "" : `<${name}>${escapeHtml(text)}</${name}>`;
}

function person({ name, url }: Author): string {
  return element("name", name) + element("uri", url);
}

function enclosure({ url, mediaType, size, description }: Enclosure): string {
  const title = description ? ` title="${escapeHtml(oneLine(description))}"` : "";
  return `<link rel="enclosure" type="${mediaType}" href="${escapeHtml(url)}" length="${size}"${title}/>`;
}

/** Uses string templates, because running each entry through the XML builder costs 10% of a full build. */
export function atomEntry(site: Site, post: Post): string {
  const { id, author, html, enclosures } = feedEntry(site, post);
  const { created, language, subject: topic, summary, inReplyTo: replyTo } = post.node;
  const time = toRfc3339(created);
  return [
    language ? `<entry xml:lang="${language}">` : "<entry>",
    element("id", id),
    element("title", post.caption.label),
    `<published>${time}</published><updated>${post.edited ? toRfc3339(post.edited) : time}</updated><author>${person(author)}</author>`,
    `<link rel="alternate" type="text/html" href="${escapeHtml(post.node["@id"])}"/>`,
    enclosures.map(enclosure).join(""),
    topic ? `<category term="${escapeHtml(topic)}"/>` : "",
    replyTo
      ? `<thr:in-reply-to ref="${escapeHtml(replyTo)}" href="${escapeHtml(toUri(replyAddress(site.url, replyTo)))}"/>`
      : "",
    element("summary", summary),
    `<content type="html"><![CDATA[${html}]]></content></entry>\n`,
  ].join("");
}

export function atomFeed(
  site: Site,
  { route, page = route, described = page, title, updated, entries, isArchive, older, newer }: AtomFeed,
): Content {
  const feedLink = (rel: string, to: string | undefined): object[] =>
    to ? [link(rel, `${urlOf(site, to)}.atom`, DOCUMENT_TYPES.atom)] : [];
  const feed = {
    "@xmlns": "http://www.w3.org/2005/Atom",
    "@xmlns:thr": "http://purl.org/syndication/thread/1.0",
    "@xmlns:fh": isArchive ? "http://purl.org/syndication/history/1.0" : undefined,
    "@xml:lang": site.language,
    // The feed that includes topics has no HTML page at its route, so its id is its own URL.
    id: escapeHtml(urlOf(site, route) + (route === ROUTES.all ? ".atom" : "")),
    title: escapeHtml(title),
    subtitle: site.description && escapeHtml(site.description),
    updated: updated ? toRfc3339(updated) : NEVER_UPDATED,
    author: person(feedAuthor(site)),
    link: [
      ...feedLink("self", route),
      link("alternate", urlOf(site, page), "text/html"),
      link("meta", `${urlOf(site, described)}.jsonld`, DOCUMENT_TYPES.jsonld),
      ...feedLink("current", isMonthRoute(page) ? ROUTES.statuses : undefined),
      ...feedLink("prev-archive", older),
      ...feedLink("next-archive", newer),
    ],
    "fh:archive": isArchive ? "" : undefined,
  };
  const head = builder.build({ feed }).slice(0, -FEED_END.length);
  return [`<?xml version="1.0" encoding="utf-8"?>\n${head}\n`, ...entries, `${FEED_END}\n`];
}
