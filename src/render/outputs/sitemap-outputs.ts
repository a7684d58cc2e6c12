// A sitemap may list only URLs below its own directory, so every part is at the root.
import { extraPageRoute, isMonthRoute, pathOf, ROUTES } from "../../model/routes";
import { urlOf, type Site } from "../../model/site";
import { toRfc3339 } from "../../model/time";
import { escapeHtml } from "../text/html";
import { quickHash } from "./lookup-index";
import { Aspect, file, group, type Output } from "./output";
import type { CollectionRecord, SiteRecords, StatusRecord } from "../records";

/** The protocol allows 50,000 addresses and 50 MB, but a push rewrites a whole part. */
const STATUSES_PER_PART = 2000;
const PARTS_PER_INDEX = 50_000;

function document(root: string, entries: string): string {
  return `<?xml version="1.0" encoding="utf-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${entries}</${root}>\n`;
}

/** Sitemaps allow only ASCII URLs, and short permalinks may contain other characters. */
function location(site: Site, route: string): string {
  const url = urlOf(site, route);
  return `<loc>${escapeHtml(site.permalinks === "short" ? url.replace(/[^ -~]+/g, encodeURI) : url)}</loc>`;
}

function urlSet(site: Site, routes: readonly string[], statuses: readonly StatusRecord[]): string {
  const entries = routes.map((route) => `<url>${location(site, route)}</url>\n`);
  for (const { route, edited } of statuses) {
    const changed = edited && `<lastmod>${toRfc3339(edited)}</lastmod>`;
    entries.push(`<url>${location(site, route)}${changed ?? ""}</url>\n`);
  }
  return document("urlset", entries.join(""));
}

function partRoutes({ summary: { route, count } }: CollectionRecord): string[] {
  // A topic's name may be too long for a file name. Two hashes make a collision very unlikely.
  const name = isMonthRoute(route)
    ? route.slice(-7)
    : `topic-${quickHash(route).toString(36)}-${quickHash(`${route.length}${route}`).toString(36)}`;
  const routes = [`/sitemap-${name}.xml`];
  while (routes.length * STATUSES_PER_PART < count) routes.push(`/sitemap-${name}-${routes.length + 1}.xml`);
  return routes;
}

function* partOutputs(site: Site, collection: CollectionRecord): Generator<Output> {
  for (const [index, route] of partRoutes(collection).entries()) {
    const statuses = collection.statuses().slice(index * STATUSES_PER_PART, (index + 1) * STATUSES_PER_PART);
    const lists = index === 0 ? [collection.summary.route] : [];
    if (!site.replaced.includes(route))
      yield file(pathOf(route), statuses, (held) => urlSet(site, lists, held));
  }
}

/** The part of the sitemap that lists one month or topic. */
export function sitemapPartOutput(site: Site, collection: CollectionRecord): Output {
  return group("sitemap", collection, (it) =>
    site.replaced.includes(ROUTES.sitemap) ? [] : partOutputs(site, it),
  );
}

function* indexOutputs(site: Site, parts: readonly string[]): Generator<Output> {
  const indexes: string[] = [];
  if (!site.replaced.includes(ROUTES.sitemap)) {
    const pagesPart = "/sitemap-pages.xml";
    const pages = new Set([
      ROUTES.home,
      ROUTES.statuses,
      ROUTES.topics,
      ROUTES.about,
      ROUTES.follow,
      ...site.pages.map(extraPageRoute),
    ]);
    if (!site.replaced.includes(pagesPart))
      yield file(pathOf(pagesPart), undefined, () => urlSet(site, [...pages], []));
    const all = [pagesPart, ...parts].filter((route) => !site.replaced.includes(route));
    // Sitemap indexes cannot be nested, so robots.txt lists each one.
    for (let start = 0; start < all.length; start += PARTS_PER_INDEX) {
      const route = start === 0 ? ROUTES.sitemap : `/sitemap-index-${indexes.length + 1}.xml`;
      indexes.push(route);
      yield file(pathOf(route), all.slice(start, start + PARTS_PER_INDEX), (named) =>
        document(
          "sitemapindex",
          named.map((part) => `<sitemap>${location(site, part)}</sitemap>\n`).join(""),
        ),
      );
    }
  }
  if (!site.replaced.includes(ROUTES.robots))
    yield file(
      pathOf(ROUTES.robots),
      indexes.length > 0 ? indexes : [ROUTES.sitemap],
      (routes) =>
        `User-agent: *\nAllow: /\n\n${routes.map((route) => `Sitemap: ${site.url}${route}\n`).join("")}`,
    );
}

/** `/sitemap.xml` and `robots.txt`. They change only when a month, a topic or a part comes or goes. */
export function sitemapIndexOutput(site: Site, { decades, topics }: SiteRecords): Output {
  const reads = {
    ofMonths: decades.map((decade) => new Aspect(decade, (it) => it.months().flatMap(partRoutes))),
    ofTopics: topics.map((topic) => new Aspect(topic, partRoutes)),
  };
  return group("sitemap", reads, ({ ofMonths, ofTopics }) =>
    indexOutputs(
      site,
      [...ofMonths, ...ofTopics].flatMap(({ value }) => value),
    ),
  );
}
