import {
  attachmentRoute,
  documentFile,
  isMonthRoute,
  pageFile,
  pageRoute,
  pathOf,
  publishedRoute,
  shortRoute,
  statusFile,
} from "../model/routes";
import type { Site } from "../model/site";
import { atomFeed } from "./atom";
import { forwardingPage } from "./forwarding-page";
import { collectionDocument } from "./jsonld";
import { file, group, type Output } from "./output";
import type { CollectionRecord, CollectionSummary, Neighbour, StatusLink, StatusRecord } from "./records";
import type { SiteTheme } from "./site-theme";

const PAGE_SIZE = 300;

/** A month or a topic, and for a month where it stands among the others. */
interface Placed {
  collection: CollectionRecord;
  older?: Neighbour;
  newer?: Neighbour;
  /** The routes of the oldest and the newest month. */
  span?: { first: string; current: string };
}

/** A status's page shows the status and its two neighbours, and links to its page of the list. */
interface StatusPage {
  status: StatusRecord;
  older: StatusLink | undefined;
  newer: StatusLink | undefined;
  page: number;
}

/** A month's documents are also kept where the original's first releases had them. */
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
  for (const { attachments, alias } of collection.statuses().filter((it) => it.attachments.length > 0)) {
    for (const attachment of attachments) {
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

function* statusOutputs(theme: SiteTheme, collection: string, reads: StatusPage): Generator<Output> {
  const { site, renderer, shells } = theme;
  const { route, alias, id } = reads.status;
  const shell = shells.get("status.html");
  const path = statusFile(site.layout, publishedRoute(site.permalinks, route));
  const aliasPaths = alias ? [statusFile(site.layout, `${alias}/${encodeURIComponent(id)}`)] : [];
  if (shell) {
    yield file(path, undefined, () => shell);
    // The owner's shell would not know itself at the alias.
    for (const aliasPath of aliasPaths) yield file(aliasPath, route, (to) => forwardingPage(theme, to));
  } else {
    yield file([path, ...aliasPaths], reads, (page) =>
      renderer.draw(renderer.views.status(collection, page.status.node, page.status.caption, page)),
    );
  }
}

/** Each page of the list comes after the pages of the statuses on it, so that no link leads nowhere meanwhile. */
function* pageOutputs(theme: SiteTheme, { collection, older, newer }: Placed): Generator<Output> {
  const { site, renderer, shells } = theme;
  const { route, aliases = [] } = collection.summary;
  const all = collection.statuses();
  const count = Math.ceil(all.length / PAGE_SIZE);
  // The owner's shell shows the whole collection at its first address.
  const shell = shells.get("topic.html");

  for (let number = count; number > 0; number--) {
    const [start, end] = [(number - 1) * PAGE_SIZE, number * PAGE_SIZE];
    const statuses = all.slice(start, end);
    const around = { statuses, before: all[start - 1] ?? older?.nearest, after: all[end] ?? newer?.nearest };
    yield group(`statuses on page ${number}`, around, function* ({ statuses, before, after }) {
      for (const [index, status] of statuses.entries()) {
        const [older, newer] = [statuses[index - 1] ?? before, statuses[index + 1] ?? after];
        yield* statusOutputs(theme, route, { status, older, newer, page: shell ? 1 : number });
      }
    });

    if (shell && number > 1) continue;
    const paths = [route, ...aliases].map((it) =>
      pageFile(publishedRoute(site.permalinks, pageRoute(it, number))),
    );
    const months = { older: older && { route: older.route }, newer: newer && { route: newer.route } };
    yield file(paths, { statuses, months, count }, ({ statuses, months, count }) => {
      if (shell) return shell;
      const entries = statuses.map(({ node }) => renderer.views.entry(node));
      return renderer.draw(renderer.views.collection(route, entries, months, { number, count }));
    });
  }
}

function* filesOf(theme: SiteTheme, { collection, older, newer, span }: Placed): Generator<Output> {
  const { site, renderer } = theme;
  const { summary } = collection;
  const { route } = summary;
  yield group("attachments", collection, attachmentOutputs);
  yield group("pages", { collection, older, newer }, (placed) => pageOutputs(theme, placed));

  const links = span && { ...span, prev: older?.route, next: newer?.route };
  yield file(documentPaths(site, summary, "jsonld"), { collection, links }, ({ collection, links }) =>
    collectionDocument(site, route, links, collection.jsonItems()),
  );

  // The newest month still changes, so it is no archive.
  const chain = {
    isArchive: newer !== undefined,
    older: older?.route,
    newer: newer?.route === span?.current ? undefined : newer?.route,
  };
  yield file(documentPaths(site, summary, "atom"), { collection, chain }, ({ collection, chain }) => {
    const [title, updated] = [renderer.views.feedTitle(route), collection.summary.newest.created];
    return atomFeed(site, { route, title, updated, entries: collection.atomEntries(), ...chain });
  });
}

/** A group for each month and each topic, named by its route. */
export function collectionOutputs(
  theme: SiteTheme,
  months: readonly CollectionRecord[],
  topics: readonly CollectionRecord[],
): Output[] {
  const members = (placed: Placed): Iterable<Output> => filesOf(theme, placed);
  const span = { first: months[0]?.summary.route ?? "", current: months.at(-1)?.summary.route ?? "" };
  const placed = months.map((collection, index): Placed => {
    const [older, newer] = [months[index - 1]?.summary, months[index + 1]?.summary];
    return {
      collection,
      older: older && { route: older.route, nearest: older.newest },
      newer: newer && { route: newer.route, nearest: newer.oldest },
      span,
    };
  });
  return [...placed, ...topics.map((collection) => ({ collection }))].map((it) =>
    group(it.collection.summary.route, it, members),
  );
}
