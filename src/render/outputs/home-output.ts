import { pageFile, ROUTES, streamPageRoute } from "../../model/routes";
import { parentOf } from "../../model/tree";
import type { StatusNode } from "../../model/vocabulary";
import { topicsDocument } from "../feeds/jsonld";
import type { SiteRecords, StatusRecord } from "../records";
import type { SiteTheme } from "../site-theme";
import { FRONT_LENGTH, homeStreamOf, newestEntries, streamNamed } from "../streams/stream";
import { homeView } from "../views/home-view";
import type { EntryVariables } from "../views/variables";
import { file, type Output } from "./output";
import { pageBehindFront } from "./stream-outputs";

/** `recent` is newest first. The stylesheet is inlined, as a server configured for x_status_git would not serve it. */
export function homeOutput(
  { site, renderer, shells }: SiteTheme,
  records: SiteRecords,
  recent: readonly StatusRecord[],
): Output {
  const { topics, pinned, threads, stylesheet } = records;
  const reads = {
    stream: streamNamed(records, homeStreamOf(site)),
    ordinary: recent.slice(0, FRONT_LENGTH),
    pinned,
    topics,
    threads: [...threads],
    stylesheet,
  };
  return file(pageFile(ROUTES.home), reads, ({ stream, ordinary, pinned, topics, threads }) => {
    const shell = shells.get("index.html");
    if (shell) return shell;
    const [{ views }, byCollection] = [renderer, new Map(threads)];
    const entryOf = ({ node }: { node: StatusNode }): EntryVariables => {
      const route = views.addresses.routeOf(node["@id"]);
      return views.entry(node, byCollection.get(parentOf(route))?.marksOf(route));
    };
    const summaries = topics.map(({ summary }) => summary);
    const behind = stream && pageBehindFront(stream);
    const view = homeView(views, {
      pinned: pinned.map(entryOf),
      newest: (stream ? newestEntries(stream, FRONT_LENGTH) : []).map((it) => views.entry(it.node, it.marks)),
      older: behind && streamPageRoute(site, undefined, behind),
      ordinary: ordinary.map(entryOf),
      latest: summaries.flatMap(({ latest }) => (latest ? entryOf({ node: latest }) : [])),
      topics: topicsDocument(site, summaries),
    });
    return renderer.renderPage(view, { selfContained: true });
  });
}
