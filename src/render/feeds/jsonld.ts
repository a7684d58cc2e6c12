import { mediaKind } from "../../model/media";
import {
  attachmentRoute,
  collectionName,
  collectionRoute,
  isMonthRoute,
  ROUTES,
  statusRoute,
} from "../../model/routes";
import { urlOf, type Site } from "../../model/site";
import type { Author, Status } from "../../model/status";
import {
  TERMS,
  UNLISTED_TERMS,
  type AboutDocument,
  type CollectionNode,
  type CreatorNode,
  type StatusesDocument,
  type StatusNode,
  type TopicsDocument,
} from "../../model/vocabulary";
import { say } from "../../model/words";
import type { MonthSpan } from "../decades";
import { textToHtml, toArticle } from "../text/markup";
import type { Content } from "../outputs/output";
import { versionNode } from "../pictures";
import type { CollectionSummary } from "../records";

const ATTACHMENT_TYPES = { image: "Image", audio: "Audio", video: "Video" } as const;

type WithMore<T> = T & Record<string, unknown>;

function context(site: Site, order: "ordered" | "unordered"): object {
  const items = order === "ordered" ? { ...TERMS.items, "@container": "@list" } : TERMS.items;
  return { "@language": site.language, ...TERMS, items };
}

/** Serialises a document whose last value is an empty array, splicing `pieces` of JSON into that array. */
function spliceIntoArray(empty: object, pieces: readonly (string | Uint8Array)[]): Content {
  return [JSON.stringify(empty).slice(0, -"]}".length), ...pieces, "]}\n"];
}

function creatorNode(author: Author | undefined): CreatorNode | undefined {
  return author && { "@id": author.url, name: author.name };
}

/** Marks a draft in its title, which every template shows, even above a content warning. */
function draftTitle(site: Site, { draft, title }: Status): string {
  return say(site, draft === "scheduled" ? "scheduledDraft" : "draft") + (title ? `: ${title}` : "");
}

/** Returns a status's JSON-LD. `blocks` is its text as HTML. */
export function statusNode(site: Site, status: Status, blocks: string): StatusNode {
  const attachments = status.attachments.map((attachment) => ({
    "@type": ATTACHMENT_TYPES[mediaKind(attachment.mediaType)],
    url: site.url + attachmentRoute(collectionRoute(status), attachment),
    mediaType: attachment.mediaType,
    description: attachment.description,
    width: attachment.width,
    height: attachment.height,
    preview: attachment.versions?.map((version) => versionNode(site, status, version)),
  }));
  return {
    "@id": urlOf(site, statusRoute(status)),
    "@type": "MicroblogPost",
    created: status.created,
    updated: status.edited,
    identifier: status.identifier,
    creator: creatorNode(status.author),
    title: status.draft ? draftTitle(site, status) : status.title,
    subject: status.topic,
    language: status.language,
    summary: status.summary,
    inReplyTo: status.replyTo,
    visibility: status.visibility,
    content: toArticle(blocks, status.language ?? site.language),
    attachment: attachments.length > 0 ? attachments : undefined,
  };
}

export function unlistedDocument(site: Site, node: StatusNode): WithMore<StatusNode> {
  return { "@context": { ...context(site, "unordered"), ...UNLISTED_TERMS }, ...node };
}

export function collectionNode(site: Site, { route, count, updated }: CollectionSummary): CollectionNode {
  const subject = isMonthRoute(route) ? undefined : collectionName(route);
  return { "@id": urlOf(site, route), subject, totalItems: count, updated };
}

export function aboutDocument(site: Site, text: string | undefined): WithMore<AboutDocument> {
  return {
    "@context": context(site, "unordered"),
    "@id": site.url,
    "@type": "Microblog",
    title: site.title,
    description: site.description,
    creator: creatorNode(site.author),
    content: text ? toArticle(textToHtml(text), site.language) : undefined,
    streams: [
      { "@id": site.url + ROUTES.statuses, "@type": "Thread" },
      { "@id": site.url + ROUTES.topics, "@type": "Forum" },
    ],
  };
}

/** Returns the archive's JSON-LD. `months` is already serialised. */
export function statusesDocument(site: Site, span: MonthSpan | undefined, months: string): Content {
  const empty: WithMore<StatusesDocument> = {
    "@context": context(site, "ordered"),
    "@id": site.url + ROUTES.statuses,
    "@type": ["OrderedCollection", "Thread"],
    has_parent: site.url,
    ...(span ? { first: urlOf(site, span.first), current: urlOf(site, span.current) } : { items: [] }),
    months: [],
  };
  return spliceIntoArray(empty, [months]);
}

export function topicsDocument(
  site: Site,
  summaries: readonly CollectionSummary[],
): WithMore<TopicsDocument> {
  return {
    "@context": context(site, "unordered"),
    "@id": site.url + ROUTES.topics,
    "@type": ["Collection", "Forum"],
    has_parent: site.url,
    items: summaries.map((summary) => collectionNode(site, summary)),
  };
}

/** The routes of the months that a month's document points to. */
export interface MonthLinks extends MonthSpan {
  prev: string | undefined;
  next: string | undefined;
}

/** Returns a month's or a topic's JSON-LD. `items` are already serialised. A topic has no `links`. */
export function collectionDocument(
  site: Site,
  route: string,
  links: MonthLinks | undefined,
  items: readonly Uint8Array[],
): Content {
  const url = (other: string | undefined): string | undefined => other && urlOf(site, other);
  const specificFields = links
    ? {
        "@type": ["OrderedCollectionPage", "Thread"],
        partOf: url(ROUTES.statuses),
        first: url(links.first),
        current: url(links.current),
        prev: url(links.prev),
        next: url(links.next),
      }
    : { "@type": ["OrderedCollection", "Thread"], subject: collectionName(route) };
  return spliceIntoArray(
    { "@context": context(site, "ordered"), "@id": url(route), ...specificFields, items: [] },
    items,
  );
}
