import {
  attachmentRoute,
  documentFile,
  isMonthRoute,
  pageFile,
  pageRoute,
  pathOf,
  publishedRoute,
  shortRoute,
} from "../../model/routes";
import type { Site } from "../../model/site";
import { latestOf } from "../../model/time";
import { atomFeed } from "../feeds/atom";
import { firstMonthOf, lastMonthOf, spanOf, statusesWithPages, type MonthSpan } from "../decades";
import { collectionDocument } from "../feeds/jsonld";
import { Aspect, file, group, type Output } from "./output";
import type {
  CollectionRecord,
  CollectionSummary,
  ResponsesRecord,
  SiteRecords,
  StatusLink,
  ThreadsRecord,
} from "../records";
import { sitemapPartOutput } from "./sitemap-outputs";
import type { SiteTheme } from "../site-theme";
import { sharedEntries, statusOutputs, type StatusRun } from "./status-outputs";
import { unlistedOutputs } from "./unlisted-outputs";

const PAGE_SIZE = 300;

/** The owner's shell shows a whole collection at the first page's address. */
function lastPageOf({ shells }: SiteTheme, { summary }: CollectionRecord): number {
  return shells.has("topic.html") ? 1 : Math.ceil(summary.count / PAGE_SIZE);
}

/** The previous or next month, and its status that is closest in time to the current month. */
interface Neighbour {
  route: string;
  nearest: StatusLink;
  /** The page of its list that holds that status. */
  page: number;
}

/** A month or a topic, with a month's position among the other months. */
interface PositionedCollection {
  collection: CollectionRecord;
  threads: ThreadsRecord | undefined;
  responses: ResponsesRecord | undefined;
  older?: Neighbour;
  newer?: Neighbour;
  span?: MonthSpan;
}

/** Returns the paths of a collection's document. A month's is also written at its short route, for x_status_git. */
function documentPaths(
  { layout }: Site,
  { route, aliases = [] }: CollectionSummary,
  format: "jsonld" | "atom",
): string[] {
  const places = isMonthRoute(route) ? [route, shortRoute(route)] : [route, ...aliases];
  return places.map((place) => documentFile(layout, place, format));
}

function* attachmentOutputs(collection: CollectionRecord): Generator<Output> {
  const paths = new Set<string>();
  for (const { attachments, alias } of statusesWithPages(collection).filter(
    (it) => it.attachments.length > 0,
  )) {
    for (const attachment of attachments.flatMap((it) => [it, ...(it.versions ?? [])])) {
      for (const place of [collection.summary.route, ...(alias ? [alias] : [])]) {
        const path = pathOf(attachmentRoute(place, attachment));
        const { object, size } = attachment;
        if (!paths.has(path))
          yield file(path, { object, size }, (blob) => ({ ...blob, isNamedByContent: true }));
        paths.add(path);
      }
    }
  }
}

/** Yields each list page after the pages of its statuses, so that no link is broken while publishing. */
function* pageOutputs(
  theme: SiteTheme,
  { collection, threads, responses, older, newer }: PositionedCollection,
): Generator<Output> {
  const { site, renderer, lists, shells } = theme;
  const { route, aliases = [] } = collection.summary;
  const all = collection.statuses();
  const count = Math.ceil(all.length / PAGE_SIZE);
  // The owner's shell shows the whole collection at the first page's address.
  const shell = shells.get("topic.html");

  for (let number = count; number > 0; number--) {
    const [start, end] = [(number - 1) * PAGE_SIZE, number * PAGE_SIZE];
    const statuses = all.slice(start, end);
    const entryAt = sharedEntries(theme, statuses);
    const run: StatusRun = {
      collection: route,
      page: shell ? 1 : number,
      statuses,
      before: all[start - 1] ?? older?.nearest,
      after: all[end] ?? newer?.nearest,
      threads,
      responses,
    };
    yield group(`statuses on page ${number}`, run, (it) => statusOutputs(theme, it, entryAt));

    if (shell && number > 1) continue;
    const paths = [route, ...aliases].map((it) =>
      pageFile(publishedRoute(site.permalinks, pageRoute(it, number))),
    );
    const months = { older: older?.route, olderPage: older?.page, newer: newer?.route };
    const marks = threads && statuses.map((status) => threads.marksOf(status.route));
    yield file(paths, { statuses, marks, months, count }, ({ statuses, marks, months, count }) => {
      if (shell) return shell;
      const { views } = renderer;
      const listed = statuses.map((status, index) => ({
        route: status.route,
        variables: () => (marks?.[index] ? views.entry(status.node, marks[index]) : entryAt(index)),
      }));
      return lists.renderPage(listed, (entries) =>
        views.collection(route, entries, months, { number, count }),
      );
    });
  }
}

function* filesOf(theme: SiteTheme, { span, ...placed }: PositionedCollection): Generator<Output> {
  const { collection, older, newer } = placed;
  const { site, renderer } = theme;
  const { summary } = collection;
  const { route } = summary;
  yield group("attachments", collection, attachmentOutputs);
  if (summary.unlisted) {
    const { threads, responses } = placed;
    yield group("unlisted", { collection, threads, responses }, (it) => unlistedOutputs(theme, it));
  }
  if (summary.count === 0) return;
  yield group("pages", placed, (it) => pageOutputs(theme, it));

  yield sitemapPartOutput(site, collection);

  const [prev, next] = [older?.route, newer?.route];
  const links = span && { ...span, prev, next };
  yield file(documentPaths(site, summary, "jsonld"), { collection, links }, ({ collection, links }) =>
    collectionDocument(site, route, links, collection.jsonItems()),
  );

  // The newest month still changes, so it is not an archive feed.
  const chain = {
    isArchive: next !== undefined,
    older: prev,
    newer: next === span?.current ? undefined : next,
  };
  yield file(documentPaths(site, summary, "atom"), { collection, chain }, ({ collection, chain }) => {
    const title = renderer.views.feedTitle(route);
    const updated = latestOf([collection.summary.updated, collection.summary.edited]);
    return atomFeed(site, { route, title, updated, entries: collection.atomEntries(), ...chain });
  });
}

/** Returns the entries of `byRoute` for the months of one decade. */
function entriesOfDecade<Kept>(prefix: string, byRoute: ReadonlyMap<string, Kept>): Record<string, Kept> {
  return Object.fromEntries([...byRoute].filter(([route]) => route.startsWith(prefix)));
}

/** A group for each month and each topic, named by its route. Advertised months are within a group for their decade. */
export function* collectionOutputs(
  theme: SiteTheme,
  { decades, topics, unadvertised, threads, responses }: SiteRecords,
): Generator<Output> {
  const groupOf = (placed: PositionedCollection): Output =>
    group(placed.collection.summary.route, placed, (it) => filesOf(theme, it));
  const span = spanOf(decades);

  for (const [place, decade] of decades.entries()) {
    const { prefix } = decade.summary;
    const reads = {
      decade,
      before: new Aspect(decades[place - 1], lastMonthOf),
      after: new Aspect(decades[place + 1], firstMonthOf),
      threads: entriesOfDecade(prefix, threads),
      responses: entriesOfDecade(prefix, responses),
      span,
    };
    yield group(prefix, reads, ({ decade, before, after, threads, responses, span }) =>
      decade.months().map((collection, index, months) => {
        const [older, newer] = [months[index - 1] ?? before.value, months[index + 1] ?? after.value];
        return groupOf({
          collection,
          threads: threads[collection.summary.route],
          responses: responses[collection.summary.route],
          older: older && {
            route: older.summary.route,
            nearest: older.newest,
            page: lastPageOf(theme, older),
          },
          newer: newer && { route: newer.summary.route, nearest: newer.oldest, page: 1 },
          span,
        });
      }),
    );
  }
  for (const collection of [...topics, ...unadvertised]) {
    const { route } = collection.summary;
    yield groupOf({ collection, threads: threads.get(route), responses: responses.get(route) });
  }
}
