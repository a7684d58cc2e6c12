import { pageFile, ROUTES } from "../../model/routes";
import { parentOf } from "../../model/tree";
import type { StatusNode } from "../../model/vocabulary";
import { topicsDocument } from "../feeds/jsonld";
import { file, type Output } from "./output";
import type { SiteRecords, StatusRecord } from "../records";
import type { SiteTheme } from "../site-theme";
import type { EntryVariables } from "../views/variables";

const HOME_LENGTH = 20;

/** `recent` is newest first. The stylesheet is inlined, as a server configured for x_status_git would not serve it. */
export function homeOutput(
  { site, renderer, shells }: SiteTheme,
  { topics, pinned, threads, stylesheet }: SiteRecords,
  recent: readonly StatusRecord[],
): Output {
  const reads = { shown: recent.slice(0, HOME_LENGTH), pinned, topics, threads: [...threads], stylesheet };
  return file(pageFile(ROUTES.home), reads, ({ shown, pinned, topics, threads }) => {
    const shell = shells.get("index.html");
    if (shell) return shell;
    const [{ views }, byCollection] = [renderer, new Map(threads)];
    const entryOf = (node: StatusNode): EntryVariables => {
      const route = views.addresses.routeOf(node["@id"]);
      return views.entry(node, byCollection.get(parentOf(route))?.marksOf(route));
    };
    const summaries = topics.map(({ summary }) => summary);
    const lists = {
      pinned: pinned.map(({ node }) => entryOf(node)),
      recent: shown.map(({ node }) => entryOf(node)),
      latest: summaries.flatMap(({ latest }) => (latest ? entryOf(latest) : [])),
    };
    return renderer.renderPage(views.home(lists, topicsDocument(site, summaries)), { selfContained: true });
  });
}
