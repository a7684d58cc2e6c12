import { XMLBuilder } from "fast-xml-parser";
import { oneLine } from "../model/decode";
import { DOCUMENT_TYPES, ROUTES } from "../model/routes";
import type { Site } from "../model/site";
import type { Author } from "../model/status";
import { toRfc3339 } from "../model/time";
import { feedAuthor, feedEntry, type Post } from "./feed-model";
import { escapeHtml, escapeText } from "./html";

export interface AtomFeed {
  route: string;
  title: string;
  /** Newest first. */
  posts: readonly Post[];
  /** The routes of the months before and after. */
  older?: string;
  newer?: string;
}

/** An empty feed must still give a time, and it may not be the clock's. */
const NEVER_UPDATED = "1970-01-01T00:00:00Z";

// We escape values ourselves: the builder makes five passes over each, needed or not.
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

function person({ name, url }: Author): object {
  return { name: escapeHtml(name), uri: url && escapeHtml(url) };
}

function entry(site: Site, post: Post): object {
  const { id, author, html, enclosures } = feedEntry(site, post);
  const { created, topic, summary, replyTo } = post.status;
  const time = toRfc3339(created);
  return {
    id: escapeHtml(id),
    title: escapeHtml(post.caption.label),
    published: time,
    updated: time,
    author: person(author),
    link: [
      link("alternate", post.node["@id"], "text/html"),
      ...enclosures.map(({ url, mediaType, size, description }) => ({
        ...link("enclosure", url, mediaType),
        "@length": size,
        "@title": description && escapeHtml(oneLine(description)),
      })),
    ],
    category: topic && { "@term": escapeHtml(topic) },
    "thr:in-reply-to": replyTo && { "@ref": escapeHtml(replyTo), "@href": escapeHtml(replyTo) },
    summary: summary && escapeHtml(summary),
    content: { "@type": "html", "#text": escapeText(html) },
  };
}

export function atomFeed(site: Site, { route, title, posts, older, newer }: AtomFeed): string {
  const feedLink = (rel: string, to: string | undefined): object[] =>
    to ? [link(rel, `${site.url}${to}.atom`, DOCUMENT_TYPES.atom)] : [];
  const isArchive = route.startsWith(`${ROUTES.statuses}/`);
  const feed = {
    "@xmlns": "http://www.w3.org/2005/Atom",
    "@xmlns:thr": "http://purl.org/syndication/thread/1.0",
    "@xml:lang": site.language,
    id: escapeHtml(site.url + route),
    title: escapeHtml(title),
    subtitle: site.description && escapeHtml(site.description),
    updated: posts[0] ? toRfc3339(posts[0].status.created) : NEVER_UPDATED,
    author: person(feedAuthor(site)),
    link: [
      ...feedLink("self", route),
      link("alternate", site.url + route, "text/html"),
      link("meta", `${site.url}${route}.jsonld`, DOCUMENT_TYPES.jsonld),
      ...feedLink("current", isArchive ? ROUTES.statuses : undefined),
      ...feedLink("prev-archive", older),
      ...feedLink("next-archive", newer),
    ],
    entry: posts.map((post) => entry(site, post)),
  };
  return `<?xml version="1.0" encoding="utf-8"?>\n${builder.build({ feed })}\n`;
}
