import LinkHeader from "http-link-header";
import { parseUrl } from "../model/parse-url";
import { attributeOf, htmlElements, parseHtml } from "../foreign/html";
import { ATOM, parseXml, XHTML, xmlElements } from "../foreign/xml";
import { decodeBytes } from "../model/decode";
import { messageOf, UserError } from "../model/problem";
import { DOCUMENT_TYPES } from "../model/routes";
import type { FetchResult, Fetcher } from "./fetcher";

export interface Found {
  /** Where the JSON-LD is. */
  url: string;
  json: unknown;
  /** The address that was asked for, and where it redirected. */
  pages: string[];
}

const MAX_LINKS = 5;
const MARKUP_TYPE = /^(?:text\/(?:html|xml)|application\/(?:.*\+)?xml)$/;
/** RSS and JSON Feed cannot carry the link, but their JSON-LD is at the same path with another extension. */
const OTHER_FEED = /\/(statuses|all)\.(?:rss|json)(?:[?#].*)?$/;

function isMeta(rel: string | undefined, type: string | undefined): boolean {
  const mediaType = type?.replace(/;.*/s, "").trim().toLowerCase();
  return mediaType === DOCUMENT_TYPES.jsonld && /(?:^|\s)meta(?:\s|$)/i.test(rel ?? "");
}

function linkInHeader({ link }: FetchResult): string | undefined {
  try {
    return LinkHeader.parse(link).refs.find(({ rel, type }) => isMeta(rel, type))?.uri;
  } catch {
    // Ignore a malformed header, as the body may have the link.
    return undefined;
  }
}

function linkInBody({ mediaType, body }: FetchResult): string | undefined {
  if (mediaType === "text/html") {
    const link = [...htmlElements(parseHtml(decodeBytes(body).text))].find(
      (it) => it.tagName === "link" && isMeta(attributeOf(it, "rel"), attributeOf(it, "type")),
    );
    return link && attributeOf(link, "href");
  }
  for (const { namespace, name, attributes } of xmlElements(parseXml(body))) {
    const isLink = name === "link" && (namespace === ATOM || namespace === XHTML);
    if (isLink && isMeta(attributes.get("rel"), attributes.get("type"))) return attributes.get("href");
  }
  return undefined;
}

/** Static hosts serve a type that they do not know as application/octet-stream. */
function isMarkup({ mediaType, body }: FetchResult): boolean {
  return MARKUP_TYPE.test(mediaType) || body.toString("latin1", 0, 5) === "<?xml";
}

function readBody(answer: FetchResult): { link: string } | { json: unknown } {
  const { url, status } = answer;
  if (status >= 300)
    throw new UserError(
      `${url} answered ${status}${status === 404 ? ": there is nothing at that address" : ""}.`,
    );
  if (OTHER_FEED.test(url))
    return {
      link: url.replace(OTHER_FEED, (_, name) => (name === "all" ? "/about.jsonld" : "/statuses.jsonld")),
    };
  let link: string | undefined;
  try {
    if (!isMarkup(answer)) return { json: JSON.parse(decodeBytes(answer.body).text) as unknown };
    link = linkInBody(answer);
  } catch (error) {
    throw new UserError(`${url} does not parse: ${messageOf(error)}.`);
  }
  if (link !== undefined) return { link };
  throw new UserError(
    `${url} has no <link rel="meta" type="${DOCUMENT_TYPES.jsonld}">. Is it an x_status_git site?`,
  );
}

/** Follows `rel=meta` links from any page, feed or document to its JSON-LD. */
export async function discover(fetcher: Fetcher, start: string): Promise<Found> {
  const pages = [start];
  const visited = new Set<string>();
  for (let url = start; !visited.has(url) && visited.size <= MAX_LINKS;) {
    visited.add(url);
    const head = await fetcher.request("HEAD", url);
    if (url === start) pages.push(head.url);
    const resolved = (link: string, base: string): string => parseUrl(link, base)?.href ?? link;
    const linked = head.status < 300 ? linkInHeader(head) : undefined;
    // Some servers send the header with the document itself.
    if (linked !== undefined && resolved(linked, head.url) !== head.url) {
      url = resolved(linked, head.url);
      continue;
    }
    const answer = await fetcher.request("GET", head.url);
    const read = readBody(answer);
    if ("json" in read) return { url: answer.url, json: read.json, pages };
    url = resolved(read.link, answer.url);
  }
  throw new UserError(`the rel=meta links from ${start} run in a loop, or further than ${MAX_LINKS} steps.`);
}
