import { mediaKind } from "../model/media";
import {
  attachmentRoute,
  collectionName,
  collectionRoute,
  isMonthRoute,
  ROUTES,
  statusRoute,
} from "../model/routes";
import { urlOf, type Site } from "../model/site";
import type { Author, Status } from "../model/status";
import {
  TERMS,
  type AboutDocument,
  type CollectionNode,
  type CreatorNode,
  type StatusesDocument,
  type StatusNode,
  type TopicsDocument,
} from "../model/vocabulary";
import { textToArticle } from "./markup";
import type { MonthLinks, Summary } from "./summary";

const ATTACHMENT_TYPES = { image: "Image", audio: "Audio", video: "Video" } as const;

/** Where a collection's statuses start. Quotes inside strings are escaped, so nothing before can look like it. */
export const ITEMS_START = ',"items":[';
export const ITEMS_END = "]}\n";

type WithMore<T> = T & Record<string, unknown>;

function context(site: Site, order: "ordered" | "unordered"): object {
  const items = order === "ordered" ? { ...TERMS.items, "@container": "@list" } : TERMS.items;
  return { "@language": site.language, ...TERMS, items };
}

function creatorNode(author: Author | undefined): CreatorNode | undefined {
  return author && { "@id": author.url, name: author.name };
}

export function statusNode(site: Site, status: Status): StatusNode {
  const attachments = status.attachments.map((attachment) => ({
    "@type": ATTACHMENT_TYPES[mediaKind(attachment.mediaType)],
    url: site.url + attachmentRoute(collectionRoute(status), attachment),
    mediaType: attachment.mediaType,
    description: attachment.description,
    width: attachment.width,
    height: attachment.height,
  }));
  return {
    "@id": urlOf(site, statusRoute(status)),
    "@type": "MicroblogPost",
    created: status.created,
    identifier: status.identifier,
    creator: creatorNode(status.author),
    title: status.title,
    subject: status.topic,
    summary: status.summary,
    inReplyTo: status.replyTo,
    content: textToArticle(status.text, site.language),
    attachment: attachments.length > 0 ? attachments : undefined,
  };
}

function collectionNode(site: Site, { route, count, newest }: Summary): CollectionNode {
  const subject = isMonthRoute(route) ? undefined : collectionName(route);
  return { "@id": urlOf(site, route), subject, totalItems: count, updated: newest.created };
}

export function aboutDocument(site: Site, text: string | undefined): WithMore<AboutDocument> {
  return {
    "@context": context(site, "unordered"),
    "@id": site.url,
    "@type": "Microblog",
    title: site.title,
    description: site.description,
    creator: creatorNode(site.author),
    content: text ? textToArticle(text, site.language) : undefined,
    streams: [
      { "@id": site.url + ROUTES.statuses, "@type": "Thread" },
      { "@id": site.url + ROUTES.topics, "@type": "Forum" },
    ],
  };
}

export function statusesDocument(site: Site, summaries: readonly Summary[]): WithMore<StatusesDocument> {
  const months = summaries.map((summary) => collectionNode(site, summary));
  return {
    "@context": context(site, "ordered"),
    "@id": site.url + ROUTES.statuses,
    "@type": ["OrderedCollection", "Thread"],
    has_parent: site.url,
    ...(months.length > 0 ? { first: months[0]?.["@id"], current: months.at(-1)?.["@id"] } : { items: [] }),
    months,
  };
}

export function topicsDocument(site: Site, summaries: readonly Summary[]): WithMore<TopicsDocument> {
  return {
    "@context": context(site, "unordered"),
    "@id": site.url + ROUTES.topics,
    "@type": ["Collection", "Forum"],
    has_parent: site.url,
    items: summaries.map((summary) => collectionNode(site, summary)),
  };
}

/** A collection's document up to `ITEMS_START`. A new month changes this part of every month, and no other. */
export function collectionHead(site: Site, route: string, links: MonthLinks | undefined): string {
  const url = (other: string | undefined): string | undefined => other && urlOf(site, other);
  const particulars = links
    ? {
        "@type": ["OrderedCollectionPage", "Thread"],
        partOf: url(ROUTES.statuses),
        first: url(links.first),
        current: url(links.current),
        prev: url(links.older?.route),
        next: url(links.newer?.route),
      }
    : { "@type": ["OrderedCollection", "Thread"], subject: collectionName(route) };
  return JSON.stringify({ "@context": context(site, "ordered"), "@id": url(route), ...particulars }).slice(
    0,
    -1,
  );
}

export function collectionJson(head: string, items: readonly string[]): string[] {
  return [head, ITEMS_START, ...items.map((item, index) => (index > 0 ? `,${item}` : item)), ITEMS_END];
}

/** Undoes `collectionJson` from `ITEMS_START` on. Only a status starts with "@id" right after a comma. */
export function splitItems(tail: string): string[] {
  return tail.slice(ITEMS_START.length, -ITEMS_END.length).split(/,(?=\{"@id":)/);
}
