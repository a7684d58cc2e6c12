import type { StrangerResponse } from "../../model/response";
import { publishedRoute, routeIn, statusFile } from "../../model/routes";
import { forwardingPage } from "../views/forwarding-page";
import { file, type Output } from "./output";
import type { ResponsesRecord, StatusLink, StatusRecord, ThreadsRecord, ThreadView } from "../records";
import type { SiteTheme } from "../site-theme";
import type { EntryVariables } from "../views/variables";

/** The statuses on one page of a collection's list, and those on either side. */
export interface StatusRun {
  collection: string;
  page: number;
  statuses: readonly StatusRecord[];
  before: StatusLink | undefined;
  after: StatusLink | undefined;
  threads: ThreadsRecord | undefined;
  responses: ResponsesRecord | undefined;
}

/** A status's page shows the status, its thread, its responses and its two neighbours, and links to its page of the list. */
interface StatusPage {
  status: StatusRecord;
  older: StatusLink | undefined;
  newer: StatusLink | undefined;
  page: number;
  thread: ThreadView | undefined;
  responses: readonly StrangerResponse[] | undefined;
}

/** Returns the template variables of the status at `index` in a run, without thread links. */
export type EntryAt = (index: number) => EntryVariables;

/** Computes a run's entries on first use, and shares them between the list page and the statuses' own pages. */
export function sharedEntries({ renderer }: SiteTheme, statuses: readonly StatusRecord[]): EntryAt {
  let entries: EntryVariables[] | undefined;
  return (index) => {
    entries ??= statuses.map(({ node }) => node).map((node) => renderer.views.entry(node));
    return entries[index] as EntryVariables;
  };
}

/** The page of each status in a run. */
export function* statusOutputs(
  theme: SiteTheme,
  { collection, page, statuses, before, after, threads, responses }: StatusRun,
  entryAt: EntryAt,
): Generator<Output> {
  const { site, renderer, shells } = theme;
  const shell = shells.get("status.html");
  for (const [index, status] of statuses.entries()) {
    const { route, alias, id } = status;
    const path = statusFile(site.layout, publishedRoute(site.permalinks, route));
    const aliasPath = alias && statusFile(site.layout, routeIn(alias, id));
    if (shell) {
      yield file(path, undefined, () => shell);
      // An alias gets a redirect, because the owner's shell would not find the status at that URL.
      if (aliasPath) yield file(aliasPath, route, (to) => forwardingPage(theme, to));
      continue;
    }
    const reads: StatusPage = {
      status,
      older: statuses[index - 1] ?? before,
      newer: statuses[index + 1] ?? after,
      page,
      thread: threads?.viewOf(route),
      responses: responses?.to(route),
    };
    yield file(aliasPath ? [path, aliasPath] : path, reads, (it) =>
      renderer.renderPage(
        renderer.views.status(collection, it.status.node, it.status.caption, it, entryAt(index)),
      ),
    );
  }
}
