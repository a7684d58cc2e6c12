import { parseUrl } from "../model/parse-url";
import { percentDecoded } from "../model/links";
import { UserError } from "../model/problem";
import { parseTime } from "../model/time";
import { Fetcher, Unreachable } from "./fetcher";
import { forwardedTo } from "./forwarding";
import { hasType, idOf, toNQuads } from "./graph";
import { DEFAULT_LIMITS, type PublishedStatus, type ReadOptions } from "./interface";
import { publishedStatus } from "./published-status";
import { itemsOf, Walk, type Document, type Item } from "./walk";

interface ReadResult {
  /** Newest first. */
  items: Item[];
  /** Absent if the address named one status. */
  documents?: Document[];
}

const DEFAULT_COUNT = 20;
const MAX_FORWARDS = 5;

/** Normalises a URL to a path that is the same on a mirror, on a static host, and at a month's short route. */
function comparablePath(url: string | undefined): string {
  const path = parseUrl(url ?? "")?.pathname ?? "";
  return percentDecoded(path.replace(/\/$/, "").replace(/\/statuses(?=\/\d{4}-\d\d(?:\/|$))/, ""));
}

/** Returns the status whose permalink was requested, if the URL is one. */
function itemAtPermalink(document: Document): Item | undefined {
  const asked = document.pages.map(comparablePath);
  const item = itemsOf(document).find(({ node }) => asked.includes(comparablePath(idOf(node))));
  if (item || !hasType(document.subject, "Thread")) return item;
  // A server that serves shells returns 200 for any identifier.
  const below = `${comparablePath(idOf(document.subject))}/`;
  const isPermalink = (path: string): boolean =>
    path.startsWith(below) && /^(?!index\.\w+$)[^/]+$/.test(path.slice(below.length));
  if (document.graph.text(document.subject, "subject") ?? document.graph.text(document.subject, "partOf")) {
    if (asked.some(isPermalink)) throw new UserError(`there is no status at ${document.pages[0]}.`);
  }
  return undefined;
}

interface Start {
  document: Document;
  /** Present if the address is a permalink. */
  item?: Item;
}

/**
 * Loads the first document. A former permalink, or an unlisted status's, leads to no data, or to a document without its
 * status. Only then is the page itself read.
 */
async function startAt(fetcher: Fetcher, walk: Walk, url: string, forwards = 0): Promise<Start> {
  try {
    const document = await walk.load(url);
    return { document, item: hasType(document.subject, "Forum") ? undefined : itemAtPermalink(document) };
  } catch (error) {
    if (!(error instanceof UserError) || error instanceof Unreachable) throw error;
    const moved = await forwardedTo(fetcher, url).catch(() => undefined);
    if (!moved) throw error;
    if (forwards >= MAX_FORWARDS)
      throw new UserError(`${url} forwards in a loop, or further than ${MAX_FORWARDS} steps.`);
    return startAt(fetcher, walk, moved, forwards + 1);
  }
}

function newestFirst(items: readonly Item[]): Item[] {
  const timed = items.map((item) => ({
    item,
    instant: parseTime(item.graph.text(item.node, "created") ?? "")?.instant ?? -Infinity,
  }));
  return timed
    .sort((a, b) => a.instant - b.instant || 0)
    .reverse()
    .map(({ item }) => item);
}

/** A lookup page links to no data, so the whole site is searched for its identifier. */
async function lookUp(fetcher: Fetcher, site: string, written: string): Promise<ReadResult> {
  const walk = new Walk(fetcher, Infinity);
  await walk.collect(await walk.load(site));
  const item = walk.items.find(({ graph, node }) =>
    [written, percentDecoded(written)].includes(graph.text(node, "identifier") ?? ""),
  );
  if (!item) throw new UserError(`no status of ${site} has the identifier ${percentDecoded(written)}.`);
  return { items: [item] };
}

async function read(
  url: string,
  { all, limit, limits, fetch = globalThis.fetch }: ReadOptions,
): Promise<ReadResult> {
  const fetcher = new Fetcher({ ...DEFAULT_LIMITS, ...limits }, fetch);
  const [, site, identifier] = /^(https?:\/\/[^?#]*?\/)([a-z][\w+.-]*(?::|%3A)[^/]*)$/i.exec(url) ?? [];
  if (site && identifier && !/\/(?:\d{4}-\d\d|topics(?:\/[^/]+)?)\/$/.test(site))
    return lookUp(fetcher, site, identifier);

  const walk = new Walk(fetcher, limit ?? (all ? Infinity : 1));
  const { document, item } = await startAt(fetcher, walk, url);
  if (item) return { items: [item] };
  await walk.collect(document);
  return {
    items: newestFirst(walk.items).slice(0, limit ?? (all ? Infinity : DEFAULT_COUNT)),
    documents: walk.documents,
  };
}

/** The statuses behind any page, feed or document of an x_status_git site, newest first. A permalink returns one. */
export async function readStatuses(url: string, options: ReadOptions = {}): Promise<PublishedStatus[]> {
  return (await read(url, options)).items.map(({ graph, node }) => publishedStatus(graph, node));
}

/** As N-Quads: every document that `readStatuses` would read, or a permalink's status alone. */
export async function readNQuads(url: string, options: ReadOptions = {}): Promise<string> {
  const { items, documents } = await read(url, options);
  return toNQuads(documents ? documents.flatMap(({ graph }) => graph.nodes) : items.map(({ node }) => node));
}
