// An x_status_git site that names no feed, as the original's do not, is read from its JSON-LD.
import { Fetcher } from "../../../client/fetcher";
import { idOf } from "../../../client/graph";
import { publishedStatus } from "../../../client/published-status";
import { Walk, type Item as SiteItem } from "../../../client/walk";
import { textPassage } from "../../../foreign/passage";
import { MINUTE } from "../../shared/durations";
import { itemOf, type Item, type Reading, type Version } from "./feed";
import { MAX_FEED_BYTES, versionOf, type Requests } from "./requests";

/** Months are read, newest first, until they hold this many. */
const WANTED_STATUSES = 20;
/** The site's description, its list of months, and the newest two. */
const WATCHED_DOCUMENTS = 4;
const LIMITS = {
  ...{ redirects: 5, bytes: MAX_FEED_BYTES, milliseconds: MINUTE },
  ...{ requests: 200, totalBytes: 2 * MAX_FEED_BYTES, totalMilliseconds: MINUTE },
};

function statusItem({ graph, node }: SiteItem, site: string): Item {
  return itemOf(node, () => {
    const { identifier, created, text, content, attachments, ...status } = publishedStatus(graph, node);
    return {
      ...{ ...status, site, id: identifier, time: created, links: attachments },
      text: textPassage(text),
      source: { html: content, base: status.url },
    };
  });
}

export async function readSite(requests: Requests, url: string): Promise<Reading> {
  const versions = new Map<string, Version>();
  const deadline = Date.now() + LIMITS.totalMilliseconds;
  const fetch: typeof globalThis.fetch = async (address, { method = "GET" } = {}) => {
    if (Date.now() > deadline) throw new Error("it took too long");
    const { href } = address as URL;
    const answer = await requests.request(method, href);
    if (method === "GET") versions.set(href, versionOf(href, answer));
    const { status, headers, body } = answer;
    return new Response(body.length > 0 ? new Uint8Array(body) : null, { status, headers });
  };
  const walk = new Walk(new Fetcher(LIMITS, fetch), WANTED_STATUSES);
  const start = await walk.load(url);
  await walk.collect(start);
  const { graph, subject } = start;
  const feed = {
    title: graph.text(subject, "title"),
    page: idOf(subject),
    description: graph.text(subject, "description"),
    items: walk.items.map((item) => statusItem(item, start.url)),
  };
  return {
    url: start.url,
    isLinkedData: true,
    feed: { ...feed, lists: "newest", isStatusSite: true },
    versions: walk.documents.slice(0, WATCHED_DOCUMENTS).flatMap((it) => versions.get(it.url) ?? []),
    headers: new Headers(),
  };
}
