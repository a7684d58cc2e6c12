import { byteLength } from "./count";
import { percentDecoded } from "./links";
import type { Attachment, StatusFields } from "./status";

export const LAYOUTS = ["routed", "static"] as const;
export type Layout = (typeof LAYOUTS)[number];

/** `long` puts a month at `/statuses/M`, and `short` at `/M`, as x_status_git did in 2022. */
export const PERMALINK_FORMS = ["long", "short"] as const;
export type PermalinkForm = (typeof PERMALINK_FORMS)[number];

/**
 * A route is a percent-encoded path relative to the site's URL, such as `/topics/caf%C3%A9`. This file defines every
 * route, and the file in the public directory that serves it.
 */
export const ROUTES = {
  home: "/",
  about: "/about",
  statuses: "/statuses",
  topics: "/topics",
  search: "/search",
  stylesheet: "/status-git.css",
  /** The feeds that include topics are at this route plus the format's extension. */
  all: "/all",
  follow: "/follow",
  icon: "/status-git.svg",
  sitemap: "/sitemap.xml",
  robots: "/robots.txt",
  /** These two have pages only below them. */
  stream: "/stream",
  tags: "/tags",
} as const;

/** Routes that release 1.0 did not generate. An owner's own file or page takes precedence there. */
export const OPTIONAL_ROUTES =
  /^\/(?:all\.(?:atom|rss|json)|follow|status-git\.svg|sitemap(?:-[\w-]+)?\.xml|robots\.txt)$/;

export const NOT_FOUND_FILE = "404.html";
/** An empty file that tells a web server which way to redirect a month's routes. */
export const SHORT_PERMALINKS_FILE = ".status-git-short-permalinks";
export const WELL_KNOWN = ".well-known";

/**
 * Each shell's file name on the owner's branch, and in the public directory. A shell is a page that renders JSON-LD in
 * the browser.
 */
export const SHELL_FILES = {
  "index.html": "index.html",
  "about.html": ".about.html",
  "statuses.html": ".statuses.html",
  "topic.html": ".topic.html",
  "topics.html": ".topics.html",
  "status.html": ".status.html",
  "lookup.xhtml": ".lookup.xhtml",
} as const;
export type ShellName = keyof typeof SHELL_FILES;

/** The suffix prevents a status called `index` from colliding with its collection's page. */
const STATUS_PAGE_SUFFIX = ".page.html";

export const DOCUMENT_TYPES = {
  jsonld: "application/ld+json",
  atom: "application/atom+xml",
  rss: "application/rss+xml",
  json: "application/feed+json",
} as const;
export type DocumentFormat = keyof typeof DOCUMENT_TYPES;

export const FEED_FORMATS = ["atom", "rss", "json"] as const;
export type FeedFormat = (typeof FEED_FORMATS)[number];

export function monthRoute(month: string): string {
  return `${ROUTES.statuses}/${month}`;
}

export function topicRoute(topic: string): string {
  return `${ROUTES.topics}/${encodeURIComponent(topic)}`;
}

export function isMonthRoute(route: string): boolean {
  return route.startsWith(`${ROUTES.statuses}/`);
}

/** What the routes of a decade's months start with, such as `/statuses/202`. */
export function decadePrefix(month: string): string {
  return month.slice(0, -"0-01".length);
}

/** The month or topic that a collection's route names. */
export function collectionName(route: string): string {
  return decodeURIComponent(route.slice(route.lastIndexOf("/") + 1));
}

/** Returns the route of a status's topic or month. The month comes from the date as written, not the directory or UTC. */
export function collectionRoute({ topic, created }: Pick<StatusFields, "topic" | "created">): string {
  return topic === undefined ? monthRoute(created.slice(0, 7)) : topicRoute(topic);
}

export function routeIn(collection: string, id: string): string {
  return `${collection}/${/^[\w.-]*$/.test(id) ? id : encodeURIComponent(id)}`;
}

export function statusRoute(status: Pick<StatusFields, "topic" | "created" | "id">): string {
  return routeIn(collectionRoute(status), status.id);
}

/** Normalises a status's route as a person typed it. Returns undefined if no status could have it. */
export function parseStatusRoute(written: string): string | undefined {
  const [, month, topic = "", id = ""] = (
    /^(?:(?:\/statuses)?\/(\d{4}-\d\d)|\/topics\/([^/]+))\/([^/]+)$/.exec(written) ?? []
  ).map((part) => part && percentDecoded(part));
  if (id.includes("/") || idError(id) || (!month && topicError(topic))) return undefined;
  return routeIn(month ? monthRoute(month) : topicRoute(topic), id);
}

export function pageRoute(collection: string, page: number): string {
  return page === 1 ? collection : `${collection}/page/${page}`;
}

/** Where an owner has files of their own below `/stream` or `/tags`, ours go below `/lookup`, where no owner has any. */
function besideOwner({ replaced }: { replaced: readonly string[] }, route: string): string {
  return replaced.includes(route) ? `/lookup${route}` : route;
}

export function tagRoute(site: { replaced: readonly string[] }, tag: string): string {
  return `${besideOwner(site, ROUTES.tags)}/${encodeURIComponent(tag)}`;
}

/** The route of a page behind the home page, or behind a tag's first. */
export function streamPageRoute(
  site: { replaced: readonly string[] },
  tag: string | undefined,
  name: string,
): string {
  return `${tag === undefined ? besideOwner(site, ROUTES.stream) : tagRoute(site, tag)}/${name}`;
}

/** Where a mention of `@handle@host` leads. */
export function profileRoute(handle: string): string {
  return `/@${handle}`;
}

/** The route of a partial feed of a month. It is chosen so that any server rule for month feeds matches it too. */
export function monthPartRoute(month: string, part: number): string {
  return `${month}.${part}`;
}

/** The route of `pages/NAME.txt`. */
export function extraPageRoute(name: string): string {
  return `/${encodeURIComponent(name)}`;
}

/** Returns a month's short route, `/M`, as the first releases of x_status_git had it. */
export function shortRoute(month: string): string {
  return month.slice(ROUTES.statuses.length);
}

const LONG_MONTH = /^\/statuses(?=\/\d{4}-\d\d(?:$|\/|\.(?:jsonld|atom)$))/;
const SHORT_MONTH = /^\/\d{4}-\d\d(?:$|\/|\.(?:jsonld|atom)$)/;
/** Characters that an IRI allows unescaped, but that `encodeURIComponent` escapes. */
const NEEDS_NO_ENCODING = /[$&+,;=:@]|(?![\0-\xA0\uFFFC\uFFFD])[\p{L}\p{M}\p{N}\p{P}\p{S}]/u;

/**
 * Converts a route to the site's permalink form. Short permalinks are not percent-encoded either, because the shells of
 * x_status_git from 2022 find a status by exact comparison of URLs.
 */
export function publishedRoute(form: PermalinkForm | undefined, route: string): string {
  if (form !== "short") return route;
  return route.replace(LONG_MONTH, "").replace(/%[\dA-F]{2}(?:%[89AB][\dA-F])*/g, (encoded) => {
    const character = percentDecoded(encoded);
    return NEEDS_NO_ENCODING.test(character) ? character : encoded;
  });
}

/** Returns the redirect target for a month's route that was requested in the other permalink form. */
export function movedMonthRoute(form: PermalinkForm | undefined, asked: string): string | undefined {
  if (form === "short") return LONG_MONTH.test(asked) ? shortRoute(asked) : undefined;
  return SHORT_MONTH.test(asked) ? ROUTES.statuses + asked : undefined;
}

/** Undoes `publishedRoute`. */
export function longRoute(published: string): string {
  const route = published.replace(/[^/]+/g, (segment) => encodeURIComponent(percentDecoded(segment)));
  return SHORT_MONTH.test(route) ? ROUTES.statuses + route : route;
}

/** Attachments are outside `/statuses` and `/topics`, where a server configured for x_status_git serves only shells. */
export function attachmentsRoute(collection: string): string {
  return `/attachments${collection}`;
}

/** The route is content-addressed, so an attachment that is already published need not be compared. */
export function attachmentRoute(
  collection: string,
  { object, extension }: Pick<Attachment, "object" | "extension">,
): string {
  return `${attachmentsRoute(collection)}/${object.slice(0, 24)}.${extension}`;
}

/** The route of a file in the public directory. */
export function routeOfFile(path: string): string {
  return `/${path.split("/").map(encodeURIComponent).join("/")}`;
}

/** Returns the URL for a reply's link. Browsers cannot follow a URN, so that goes through the site's lookup page. */
export function replyAddress(siteUrl: string, replyTo: string): string {
  return /^urn:/i.test(replyTo) ? `${siteUrl}/${encodeURIComponent(replyTo)}` : replyTo;
}

export function lookupShardRoute(shard: string): string {
  return `/lookup/${shard}.json`;
}

export const UNLISTED_DATA = "/lookup/unlisted";

/**
 * An unlisted status is not in its collection's JSON-LD, so it has a document of its own. That is below `/lookup`, which
 * every server that serves finished pages has a rule for already.
 */
export function unlistedDataRoute(status: string): string {
  return `${UNLISTED_DATA}${status}.json`;
}

/** Converts a route to a path in the public directory. */
export function pathOf(route: string): string {
  return route.includes("%") ? decodeURIComponent(route.slice(1)) : route.slice(1);
}

export function pageFile(route: string): string {
  return route === ROUTES.home ? "index.html" : `${pathOf(route)}/index.html`;
}

/**
 * Returns the file of a status's page. The routed layout avoids a directory per status, which would double write time.
 */
export function statusFile(layout: Layout, route: string): string {
  return layout === "static" ? pageFile(route) : pathOf(route) + STATUS_PAGE_SUFFIX;
}

export function documentFile(layout: Layout, route: string, format: DocumentFormat): string {
  return layout === "static" ? `${pathOf(route)}.${format}` : `${pathOf(route)}/index.${format}`;
}

const RESERVED =
  /^(?:(?:statuses|topics|attachments|lookup|\d{4}-\d\d|\.git|\.status-git[^/]*|\.nojekyll|lost\+found)(?:\/|$)|(?:about|statuses|topics|\d{4}-\d\d)\.(?:jsonld|atom|rss|json)(?:\/|$)|\.well-known$|[^/]*:[^/]*$)/;

/** Whether generated files or their routes need `path`, now or once there are more statuses. */
export function isReservedPath(path: string): boolean {
  return RESERVED.test(path);
}

const MAX_NAME_LENGTH = 255 - STATUS_PAGE_SUFFIX.length;

/** Returns why `name` cannot be a segment of a route, or undefined if it can. */
export function segmentError(name: string): string | undefined {
  if (name === "") return "is empty";
  if (name === "." || name === "..") return "cannot be part of an address";
  if (/[\x00-\x1F\x7F\uFFFE\uFFFF]/.test(name)) return "holds a control character";
  if (name.length * 3 > MAX_NAME_LENGTH && byteLength(name) > MAX_NAME_LENGTH) {
    return `is longer than ${MAX_NAME_LENGTH} bytes`;
  }
  return undefined;
}

/** Returns why `id` cannot be used in a permalink, or undefined if it can. */
export function idError(id: string, layout: Layout = "routed"): string | undefined {
  if (layout === "static" && (id === "index.html" || id === ".git"))
    return "is reserved in the static layout";
  return segmentError(id);
}

/** Returns why `topic` cannot be used in a route, or undefined if it can. */
export function topicError(topic: string): string | undefined {
  if (/\.(?:jsonld|atom)$|^index\.html$|^\.git$/.test(topic)) return "has the address of another file";
  return topic.includes("/") ? "holds a slash" : segmentError(topic);
}
