import {
  documentFile,
  FEED_FORMATS,
  monthPartRoute,
  pathOf,
  ROUTES,
  type DocumentFormat,
} from "../../model/routes";
import type { Site } from "../../model/site";
import { atomFeed, type AtomFeed } from "../feeds/atom";
import { lastChangeOf } from "../feeds/feed-model";
import { jsonFeed, rssFeed } from "../feeds/other-feeds";
import { file, type Output } from "./output";
import { FEED_LENGTH, type CollectionRecord, type StatusRecord } from "../records";
import type { SiteTheme } from "../site-theme";

/**
 * Returns the paths of a main feed. A server configured for x_status_git of 2022 has no rules for feeds, but serves any
 * file at its own path.
 */
function mainFeedPaths({ layout, permalinks }: Site, format: DocumentFormat): string[] {
  const layouts = permalinks === "short" && layout === "routed" ? ([layout, "static"] as const) : [layout];
  return layouts.map((it) => documentFile(it, ROUTES.statuses, format));
}

function atomContents(newestFirst: readonly StatusRecord[]): Pick<AtomFeed, "updated" | "entries"> {
  return {
    updated: lastChangeOf(newestFirst),
    entries: [newestFirst.map(({ atomEntry }) => atomEntry).join("")],
  };
}

/**
 * Yields the three main feeds, which hold `recent`, and the archive feeds that link them to the finished months. The
 * newest month still changes, so it is not an archive: its statuses that overflow the main feed go into full-sized
 * parts.
 */
export function* feedOutputs(
  { site, renderer }: SiteTheme,
  /** Includes at least the last two months. */
  months: readonly CollectionRecord[],
  recent: readonly StatusRecord[],
): Generator<Output> {
  const [month = "", statuses = []] = [months.at(-1)?.summary.route, months.at(-1)?.statuses()];
  const shown = new Set(recent.map(({ route }) => route));
  const parts = Math.ceil(statuses.filter(({ route }) => !shown.has(route)).length / FEED_LENGTH);
  let older = months.at(-2)?.summary.route;
  for (let part = 1; part <= parts; part++) {
    const route = monthPartRoute(month, part);
    const newer = part < parts ? monthPartRoute(month, part + 1) : undefined;
    const held = statuses.slice((part - 1) * FEED_LENGTH, part * FEED_LENGTH).reverse();
    yield file(documentFile(site.layout, route, "atom"), { held, older, newer }, ({ held, older, newer }) => {
      const title = renderer.views.feedTitle(month);
      return atomFeed(site, {
        route,
        page: month,
        title,
        isArchive: true,
        older,
        newer,
        ...atomContents(held),
      });
    });
    older = route;
  }
  yield file(mainFeedPaths(site, "atom"), { recent, older }, ({ recent, older }) =>
    atomFeed(site, { route: ROUTES.statuses, title: site.title, older, ...atomContents(recent) }),
  );
  yield file(mainFeedPaths(site, "rss"), recent, (posts) => rssFeed(site, ROUTES.statuses, posts));
  yield file(mainFeedPaths(site, "json"), recent, (posts) => jsonFeed(site, ROUTES.statuses, posts));
}

/** The three feeds of the newest statuses, topics included. They are plain files, so that any server has them. */
export function* allFeedOutputs({ site }: SiteTheme, newest: readonly StatusRecord[]): Generator<Output> {
  const route = ROUTES.all;
  const makers = {
    atom: (posts: readonly StatusRecord[]) =>
      atomFeed(site, {
        route,
        page: ROUTES.home,
        described: ROUTES.about,
        title: site.title,
        ...atomContents(posts),
      }),
    rss: (posts: readonly StatusRecord[]) => rssFeed(site, route, posts),
    json: (posts: readonly StatusRecord[]) => jsonFeed(site, route, posts),
  };
  for (const format of FEED_FORMATS)
    if (!site.replaced.includes(`${route}.${format}`))
      yield file(pathOf(`${route}.${format}`), newest, makers[format]);
}
