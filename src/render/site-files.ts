import {
  documentFile,
  NOT_FOUND_FILE,
  pageFile,
  pathOf,
  ROUTES,
  SHELL_FILES,
  SHORT_PERMALINKS_FILE,
  type ShellName,
} from "../model/routes";
import type { Status } from "../model/status";
import { postOf } from "./feed-model";
import { aboutDocument, statusesDocument, topicsDocument } from "./jsonld";
import type { SiteTheme } from "./site-theme";
import { mainAtomFiles, mainFeedFiles, type NewestMonth } from "./main-atom";
import type { OutputFile } from "./output-file";
import { jsonFeed, rssFeed } from "./other-feeds";
import { notFoundPage, searchPage, shellFiles } from "./scripted-pages";
import type { Overview } from "./summary";
import type { View } from "./views";

const HOME_LENGTH = 20;

/** The files of `fixedFiles` and `indexFiles` that are not below a reserved path. */
export const GENERATED_FILES = [
  ...Object.values(SHELL_FILES),
  NOT_FOUND_FILE,
  pathOf(ROUTES.stylesheet),
  pageFile(ROUTES.search),
  pageFile(ROUTES.about),
  documentFile("routed", ROUTES.about, "jsonld"),
];

/** The files that do not depend on any status. */
export function* fixedFiles(theme: SiteTheme): Generator<OutputFile> {
  const { site, renderer } = theme;
  yield* shellFiles(theme);
  yield { path: pathOf(ROUTES.stylesheet), content: renderer.templateSet.stylesheet };
  yield { path: NOT_FOUND_FILE, content: notFoundPage(theme) };
  yield { path: pageFile(ROUTES.search), content: searchPage(theme) };
  // Otherwise GitHub Pages drops every name that starts with a dot or an underscore.
  if (site.layout === "static") yield { path: ".nojekyll", content: "" };
  if (site.permalinks === "short") yield { path: SHORT_PERMALINKS_FILE, content: "" };
}

/** The files that sum up the site. `recent` holds the newest ordinary statuses, newest first. */
export function* indexFiles(
  theme: SiteTheme,
  { months, topics }: Overview,
  recent: readonly Status[],
  newestMonth: NewestMonth | undefined,
): Generator<OutputFile> {
  const { site, renderer, shells, pages } = theme;
  const { views } = renderer;
  const page = (view: View, shell?: ShellName): OutputFile => ({
    path: pageFile(view.route ?? ROUTES.home),
    content: (shell && shells.get(shell)) ?? renderer.draw(view, { selfContained: shell === "index.html" }),
  });
  const jsonld = (route: string, document: object): OutputFile => ({
    path: documentFile(site.layout, route, "jsonld"),
    content: `${JSON.stringify(document)}\n`,
  });

  for (const name of site.pages) yield page(views.page(name, pages.get(name) ?? ""));

  const about = aboutDocument(site, pages.get("about"));
  const archive = statusesDocument(site, months);
  const forum = topicsDocument(site, topics);
  yield jsonld(ROUTES.about, about);
  yield jsonld(ROUTES.statuses, archive);
  yield jsonld(ROUTES.topics, forum);
  yield page(views.about(about), "about.html");
  yield page(views.archive(archive), "statuses.html");
  yield page(views.topics(forum), "topics.html");

  const posts = recent.map((status) => postOf(site, status));
  yield* mainAtomFiles(theme, posts, newestMonth);
  yield* mainFeedFiles(site, "rss", rssFeed(site, posts));
  yield* mainFeedFiles(site, "json", jsonFeed(site, posts));

  const shown = posts.slice(0, HOME_LENGTH).map(({ node }) => node);
  yield page(
    views.home(
      shown,
      forum,
      topics.flatMap(({ latest }) => latest ?? []),
    ),
    "index.html",
  );
}
