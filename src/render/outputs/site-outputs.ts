import {
  documentFile,
  extraPageRoute,
  lookupShardRoute,
  NOT_FOUND_FILE,
  pageFile,
  pathOf,
  profileRoute,
  ROUTES,
  SHELL_FILES,
  SHORT_PERMALINKS_FILE,
  type ShellName,
} from "../../model/routes";
import { accountOutput } from "./account-output";
import { archiveOutputs } from "./archive-outputs";
import { collectionOutputs } from "./collection-outputs";
import { allFeedOutputs, feedOutputs } from "./feed-outputs";
import { forwardingOutputs } from "./forwarding-outputs";
import { homeOutput } from "./home-output";
import { forwardingPage } from "../views/forwarding-page";
import { letterIcon } from "../views/icon";
import { aboutDocument, topicsDocument } from "../feeds/jsonld";
import { file, type Content, type Output } from "./output";
import { newestOfMonths, newestStatuses } from "../recent";
import type { CollectionRecord, CollectionSummary, SiteRecords } from "../records";
import { lookupShell, notFoundPage, searchPage, shellPage } from "../views/scripted-pages";
import type { SiteTheme } from "../site-theme";
import { sitemapIndexOutput } from "./sitemap-outputs";
import { searchOutputs } from "./search-outputs";
import { streamOutputs } from "./stream-outputs";
import type { View } from "../views/views";

/** The generated files outside reserved paths, which the owner's files may not replace. */
export const GENERATED_FILES = [
  ...Object.values(SHELL_FILES),
  NOT_FOUND_FILE,
  pathOf(ROUTES.stylesheet),
  pageFile(ROUTES.search),
  pageFile(ROUTES.about),
  documentFile("routed", ROUTES.about, "jsonld"),
];

function summariesOf(collections: readonly CollectionRecord[]): CollectionSummary[] {
  return collections.map(({ summary }) => summary);
}

/** Yields the files that depend on no status. Shells inline the stylesheet, as a server may not serve it. */
function* fixedOutputs(theme: SiteTheme, { stylesheet }: SiteRecords): Generator<Output> {
  const { site, renderer, shells } = theme;
  const shell = (name: ShellName, draw: () => string): Output =>
    file(SHELL_FILES[name], stylesheet, () => shells.get(name) ?? draw());
  // `.status.html` marks the directory as ours, so it goes first.
  for (const kind of ["status", "topic", "topics", "statuses", "about"] as const)
    yield shell(`${kind}.html`, () => shellPage(theme, kind));
  yield shell("lookup.xhtml", () => lookupShell(theme));
  yield file(pathOf(ROUTES.stylesheet), stylesheet, () => renderer.templateSet.stylesheet);
  yield file(NOT_FOUND_FILE, undefined, () => notFoundPage(theme));
  yield file(pageFile(ROUTES.search), undefined, () => searchPage(theme));
  if (!site.replaced.includes(ROUTES.follow))
    yield file(pageFile(ROUTES.follow), undefined, () => renderer.renderPage(renderer.views.follow()));
  if (site.icon === ROUTES.icon && !site.replaced.includes(ROUTES.icon))
    yield file(pathOf(ROUTES.icon), undefined, () => letterIcon(site.title));
  if (site.handle && !site.replaced.includes(profileRoute(site.handle)))
    yield file(pageFile(profileRoute(site.handle)), undefined, () => forwardingPage(theme, ROUTES.home));
  // Without this file, GitHub Pages drops every name that starts with a dot or an underscore.
  if (site.layout === "static") yield file(".nojekyll", undefined, () => "");
  if (site.permalinks === "short") yield file(SHORT_PERMALINKS_FILE, undefined, () => "");
}

/** Yields the site-wide pages and indexes. They come last, as they link to everything else. */
function* overviewOutputs(theme: SiteTheme, records: SiteRecords): Generator<Output> {
  const { decades, topics, pages } = records;
  const { site, renderer, shells } = theme;
  const { views } = renderer;
  const page = (shell: ShellName, view: () => View): Content =>
    shells.get(shell) ?? renderer.renderPage(view());
  const jsonFile = (route: string): string => documentFile(site.layout, route, "jsonld");
  const json = (document: object): string => `${JSON.stringify(document)}\n`;
  const pageBlobs = new Map(pages);

  for (const name of site.pages)
    yield file(pageFile(extraPageRoute(name)), pageBlobs.get(name), () =>
      renderer.renderPage(views.page(name, theme.pages.get(name) ?? "")),
    );

  const about = (): ReturnType<typeof aboutDocument> => aboutDocument(site, theme.pages.get("about"));
  yield file(jsonFile(ROUTES.about), pageBlobs.get("about"), () => json(about()));
  yield* archiveOutputs(theme, decades);
  yield file(jsonFile(ROUTES.topics), topics, (all) => json(topicsDocument(site, summariesOf(all))));
  yield file(pageFile(ROUTES.about), pageBlobs.get("about"), () =>
    page("about.html", () => views.about(about())),
  );

  yield file(pageFile(ROUTES.topics), topics, (all) =>
    page("topics.html", () => views.topics(topicsDocument(site, summariesOf(all)))),
  );

  const recent = newestOfMonths(decades);
  yield* feedOutputs(
    theme,
    decades.slice(-2).flatMap((it) => it.months()),
    recent,
  );
  yield* allFeedOutputs(
    theme,
    newestStatuses(
      topics.toSorted((a, b) => a.summary.instant - b.summary.instant),
      recent,
    ),
  );
  yield homeOutput(theme, records, recent);
}

/** Every file of the site. */
export function* siteOutputs(theme: SiteTheme, records: SiteRecords): Generator<Output> {
  yield* fixedOutputs(theme, records);
  yield* collectionOutputs(theme, records);
  yield* forwardingOutputs(theme, records);
  yield* streamOutputs(theme, records);
  yield* searchOutputs(records);
  yield sitemapIndexOutput(theme.site, records);
  for (const [name, shard] of records.lookup)
    yield file(pathOf(lookupShardRoute(name)), shard, (it) => it.bytes());
  for (const [path, blob] of records.staticFiles)
    yield file(path, blob, (it) => ({ ...it, isNamedByContent: false }));
  for (const [paths, made] of records.sourceFiles) yield file(paths, made, (it) => it.bytes());
  yield* accountOutput(theme.site, records);
  yield* overviewOutputs(theme, records);
}
