import { pathOf, publishedRoute, routeIn, statusFile, unlistedDataRoute } from "../../model/routes";
import { unlistedDocument } from "../feeds/jsonld";
import type { CollectionRecord, ResponsesRecord, ThreadsRecord } from "../records";
import type { SiteTheme } from "../site-theme";
import { file, type Output } from "./output";

interface CollectionWithReplies {
  collection: CollectionRecord;
  threads: ThreadsRecord | undefined;
  responses: ResponsesRecord | undefined;
}

/**
 * The data and the page of each unlisted status of a month or a topic. The page has no neighbours. It is a finished one
 * even if the owner has a shell, which would look for the status in its collection.
 */
export function* unlistedOutputs(
  { site, renderer }: SiteTheme,
  { collection, threads, responses }: CollectionWithReplies,
): Generator<Output> {
  const place = collection.summary.route;
  for (const status of collection.unlisted()) {
    const { route, alias, id } = status;
    yield file(
      pathOf(unlistedDataRoute(route)),
      status,
      ({ node }) => `${JSON.stringify(unlistedDocument(site, node))}\n`,
    );
    const routes = [publishedRoute(site.permalinks, route), ...(alias ? [routeIn(alias, id)] : [])];
    const reads = { status, thread: threads?.viewOf(route), responses: responses?.to(route) };
    yield file(
      routes.map((it) => statusFile(site.layout, it)),
      reads,
      (it) => renderer.renderPage(renderer.views.status(place, it.status.node, it.status.caption, it)),
    );
  }
}
