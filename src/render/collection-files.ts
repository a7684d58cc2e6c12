import {
  attachmentsRoute,
  documentFile,
  isMonthRoute,
  oldRoute,
  pageFile,
  pageRoute,
  pathOf,
  statusFile,
  type Layout as SiteLayout,
} from "../model/routes";
import { atomFeed } from "./atom";
import type { Post } from "./feed-model";
import { collectionHead, collectionJson } from "./jsonld";
import type { Look, OutputFile } from "./look";
import type { MonthLinks, StatusLink } from "./summary";

const PAGE_SIZE = 300;

function placesOf(route: string): string[] {
  return isMonthRoute(route) ? [route, oldRoute(route)] : [route];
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

function* statusPages(
  look: Look,
  route: string,
  posts: readonly Post[],
  links?: MonthLinks,
): Generator<OutputFile> {
  const { site, layout, shells } = look;
  const linkTo = (post: Post | undefined): StatusLink | undefined =>
    post && { route: layout.views.addresses.routeOf(post.node["@id"]), label: post.caption.label };
  for (const [index, { node, caption }] of posts.entries()) {
    const view = layout.views.status(route, node, caption, {
      older: linkTo(posts[index - 1]) ?? links?.older?.nearest,
      newer: linkTo(posts[index + 1]) ?? links?.newer?.nearest,
      page: shells.has("topic.html") ? 1 : Math.floor(index / PAGE_SIZE) + 1,
    });
    const path = statusFile(site.layout, view.route ?? route);
    yield { path, content: shells.get("status.html") ?? layout.draw(view) };
  }
}

function* listPages(
  { layout, shells }: Look,
  route: string,
  posts: readonly Post[],
  links?: MonthLinks,
): Generator<OutputFile> {
  const ownShell = shells.get("topic.html");
  if (ownShell) {
    yield { path: pageFile(route), content: ownShell };
    return;
  }
  const count = Math.ceil(posts.length / PAGE_SIZE);
  for (let number = 1; number <= count; number++) {
    const onPage = posts.slice((number - 1) * PAGE_SIZE, number * PAGE_SIZE).map(({ node }) => node);
    const view = layout.views.collection(route, onPage, links, { number, count });
    yield { path: pageFile(pageRoute(route, number)), content: layout.draw(view) };
  }
}

/** Every file of a month or a topic but its attachments. Pages come before what links to them. */
export function* collectionFiles(
  look: Look,
  route: string,
  posts: readonly Post[],
  links: MonthLinks | undefined,
): Generator<OutputFile> {
  const { site, layout } = look;
  yield* statusPages(look, route, posts, links);
  yield* listPages(look, route, posts, links);

  const nodes = posts.map(({ node }) => node);
  const title = `${layout.views.collectionTitle(route)} · ${site.title}`;
  const documents = {
    jsonld: collectionJson(collectionHead(site, route, links), nodes),
    atom: atomFeed(site, {
      route,
      title,
      posts: posts.toReversed(),
      older: links?.older?.route,
      newer: links?.newer?.route,
    }),
  };
  for (const format of ["jsonld", "atom"] as const) {
    for (const path of collectionDocumentFiles(site.layout, route, format))
      yield { path, content: documents[format] };
  }
}
