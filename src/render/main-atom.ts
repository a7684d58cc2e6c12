import { documentFile, monthPartRoute, ROUTES, type DocumentFormat } from "../model/routes";
import type { Site } from "../model/site";
import type { Status } from "../model/status";
import { atomFeed } from "./atom";
import { postOf, type Post } from "./feed-model";
import type { SiteTheme } from "./site-theme";
import type { Content, OutputFile } from "./output-file";

export const FEED_LENGTH = 50;

export interface NewestMonth {
  route: string;
  /** Oldest first. */
  statuses: readonly Status[];
  /** The route of the month before. */
  older?: string;
}

/** A server set up for the 2022 code knows no feeds, but serves any file at its own address. */
export function* mainFeedFiles(site: Site, format: DocumentFormat, content: Content): Generator<OutputFile> {
  yield { path: documentFile(site.layout, ROUTES.statuses, format), content };
  if (site.permalinks === "short" && site.layout === "routed")
    yield { path: documentFile("static", ROUTES.statuses, format), content };
}

/**
 * The main Atom feed, and the archives that join it to the finished months. The newest month still
 * changes, so it is no archive; what the main feed cannot hold of it goes into parts that are full.
 */
export function* mainAtomFiles(
  { site, renderer }: SiteTheme,
  recent: readonly Post[],
  month: NewestMonth | undefined,
): Generator<OutputFile> {
  let older = month?.older;
  if (month) {
    const shown = new Set(recent.map(({ status }) => status));
    const count = Math.ceil(month.statuses.filter((it) => !shown.has(it)).length / FEED_LENGTH);
    for (let part = 1; part <= count; part++) {
      const route = monthPartRoute(month.route, part);
      const statuses = month.statuses.slice((part - 1) * FEED_LENGTH, part * FEED_LENGTH);
      const content = atomFeed(site, {
        route,
        page: month.route,
        title: `${renderer.views.collectionTitle(month.route)} · ${site.title}`,
        posts: statuses.map((status) => postOf(site, status)).reverse(),
        isArchive: true,
        older,
        newer: part < count ? monthPartRoute(month.route, part + 1) : undefined,
      });
      yield { path: documentFile(site.layout, route, "atom"), content };
      older = route;
    }
  }
  const content = atomFeed(site, { route: ROUTES.statuses, title: site.title, posts: recent, older });
  yield* mainFeedFiles(site, "atom", content);
}
