import { aliasesOf, aliasOf } from "../model/collection";
import {
  attachmentsRoute,
  documentFile,
  isMonthRoute,
  shortRoute,
  pageFile,
  pageRoute,
  pathOf,
  publishedRoute,
  statusFile,
  statusRoute,
  type Layout as SiteLayout,
} from "../model/routes";
import { atomFeed } from "./atom";
import type { Post } from "./feed-model";
import { forwardingPage } from "./forwarding-page";
import { collectionHead, collectionJson } from "./jsonld";
import type { SiteTheme } from "./site-theme";
import type { OutputFile } from "./output-file";
import { nextArchive, type MonthLinks, type StatusLink } from "./summary";
import type { EntryVariables } from "./variables";

const PAGE_SIZE = 300;

function placesOf(route: string): string[] {
  return isMonthRoute(route) ? [route, shortRoute(route)] : [route];
}

/** A month's documents are also kept where the original's first releases had them. */
export function collectionDocumentFiles(
  layout: SiteLayout,
  route: string,
  format: "jsonld" | "atom",
): string[] {
  return placesOf(route).map((place) => documentFile(layout, place, format));
}

/** The files and directories that hold a collection, and nothing else. */
export function collectionPaths(layout: SiteLayout, route: string): string[] {
  const documents = (["jsonld", "atom"] as const).flatMap((format) =>
    collectionDocumentFiles(layout, route, format),
  );
  return [
    ...[...placesOf(route), attachmentsRoute(route)].map(pathOf),
    ...(layout === "static" ? documents : []),
  ];
}

/** What lets a push pass over the pages of statuses that it cannot have changed. */
export interface Earlier {
  /** For each post that has not changed, the place that it had in the collection. */
  places: readonly (number | undefined)[];
  /** Keeps a published file as it is, and tells whether it was there. */
  keep: (path: string) => boolean;
}

/** A status's page shows the status, its two neighbours, and which page of the list it is on. */
function isAsItWas({ places }: Earlier, index: number): boolean {
  const place = places[index];
  if (place === undefined || Math.floor(place / PAGE_SIZE) !== Math.floor(index / PAGE_SIZE)) return false;
  return places[index - 1] === place - 1 && places[index + 1] === place + 1;
}

/** One page of the list, after the pages of the statuses on it. */
function* pageFiles(
  theme: SiteTheme,
  route: string,
  posts: readonly Post[],
  links: MonthLinks | undefined,
  number: number,
  earlier: Earlier | undefined,
): Generator<OutputFile> {
  const { site, renderer, shells } = theme;
  const { views } = renderer;
  const [ownStatusShell, ownListShell] = [shells.get("status.html"), shells.get("topic.html")];
  const linkTo = (post: Post | undefined): StatusLink | undefined =>
    post && { route: views.addresses.routeOf(post.node["@id"]), label: post.caption.label };

  const start = (number - 1) * PAGE_SIZE;
  const entries: EntryVariables[] = [];
  for (const { status, node, caption } of posts.slice(start, start + PAGE_SIZE)) {
    const index = start + entries.length;
    const entry = views.entry(node);
    entries.push(entry);
    const path = statusFile(site.layout, node["@id"].slice(site.url.length));
    const alias = aliasOf(status);
    const aliasPath = alias && statusFile(site.layout, `${alias}/${encodeURIComponent(status.id)}`);
    if (earlier && isAsItWas(earlier, index) && earlier.keep(path) && (!aliasPath || earlier.keep(aliasPath)))
      continue;
    const around = {
      older: linkTo(posts[index - 1]) ?? links?.older?.nearest,
      newer: linkTo(posts[index + 1]) ?? links?.newer?.nearest,
      page: ownListShell ? 1 : number,
    };
    const content = ownStatusShell ?? renderer.draw(views.status(route, node, caption, around, entry));
    yield { path, content };
    // The owner's shell would not know itself at the alias.
    if (aliasPath)
      yield {
        path: aliasPath,
        content: ownStatusShell ? forwardingPage(theme, statusRoute(status)) : content,
      };
  }

  // The owner's shell shows the whole collection at its first address.
  if (ownListShell && number > 1) return;
  const view = views.collection(route, entries, links, {
    number,
    count: Math.ceil(posts.length / PAGE_SIZE),
  });
  const content = ownListShell ?? renderer.draw(view);
  for (const place of [route, ...aliasesOf(posts.map(({ status }) => status))])
    yield { path: pageFile(publishedRoute(site.permalinks, pageRoute(place, number))), content };
}

/** Every file of a month or a topic but its attachments. Pages come before what links to them. */
export function* collectionFiles(
  theme: SiteTheme,
  route: string,
  posts: readonly Post[],
  links: MonthLinks | undefined,
  earlier?: Earlier,
): Generator<OutputFile> {
  const { site, renderer } = theme;
  for (let number = Math.ceil(posts.length / PAGE_SIZE); number > 0; number--)
    yield* pageFiles(theme, route, posts, links, number, earlier);

  const aliases = aliasesOf(posts.map(({ status }) => status));
  const items = posts.map(({ json }) => json);
  const title = `${renderer.views.collectionTitle(route)} · ${site.title}`;
  const documents = {
    jsonld: collectionJson(collectionHead(site, route, links), items),
    atom: atomFeed(site, {
      route,
      title,
      posts: posts.toReversed(),
      isArchive: links?.newer !== undefined,
      older: links?.older?.route,
      newer: nextArchive(links),
    }),
  };
  for (const format of ["jsonld", "atom"] as const) {
    for (const path of [route, ...aliases].flatMap((place) =>
      collectionDocumentFiles(site.layout, place, format),
    ))
      yield { path, content: documents[format] };
  }
}
