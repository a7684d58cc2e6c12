import { percentDecoded } from "../model/links";
import { monthRoute, routeIn, ROUTES, topicRoute, unlistedDataRoute } from "../model/routes";
import type { StatusesDocument, StatusNode } from "../model/vocabulary";
import { captionOf } from "../render/text/caption";
import type { StatusLink } from "../render/records";
import { Views, type View } from "../render/views/views";
import { currentRoute, data, load, loadCollection, MissingError, show, showFailure, views } from "./page";

/** Views with short permalinks, as a server that served this page at `/M` may not serve `/statuses/M`. */
const shortViews = new Views({ ...data.site, permalinks: "short" });

function collectionView(): Promise<View> {
  const segments = currentRoute.split("/").slice(1).map(percentDecoded);
  const isOld = segments[0] !== "statuses" && segments[0] !== "topics";
  const [name = "", id] = isOld ? segments : segments.slice(1);
  const route = segments[0] === "topics" ? topicRoute(name.normalize()) : monthRoute(name);
  const chosen = isOld ? shortViews : views;
  return renderCollection(chosen, route, id).catch(async (error: unknown) => {
    if (!(error instanceof MissingError) || id === undefined) throw error;
    // A server that knows only shells may answer this route with a page.
    const status = await load<StatusNode>(unlistedDataRoute(routeIn(route, id))).catch(() => undefined);
    if (!status) throw error;
    document.head.append(
      Object.assign(document.createElement("meta"), { name: "robots", content: "noindex" }),
    );
    return chosen.status(route, status, captionOf(data.site, status), {});
  });
}

async function renderCollection(views: Views, route: string, id: string | undefined): Promise<View> {
  const { items, prev, next } = await loadCollection(route);
  const routeOf = (url: string): string => views.addresses.routeOf(url);
  if (id === undefined) {
    const month = (url?: string): string | undefined => url && routeOf(url);
    return views.collection(
      route,
      items.map((item) => views.entry(item)),
      { older: month(prev), newer: month(next) },
    );
  }
  const index = items.findIndex((item) => routeOf(item["@id"]) === `${route}/${encodeURIComponent(id)}`);
  const status = items[index];
  if (!status) throw new MissingError();
  const link = (node?: StatusNode): StatusLink | undefined =>
    node && { route: routeOf(node["@id"]), label: captionOf(data.site, node).label };
  return views.status(route, status, captionOf(data.site, status), {
    older: link(items[index - 1]),
    newer: link(items[index + 1]),
  });
}

async function currentView(): Promise<View> {
  if (data.kind === "about") return views.about(await load(`${ROUTES.about}.jsonld`));
  if (data.kind === "statuses")
    return views.archive((await load<StatusesDocument>(`${ROUTES.statuses}.jsonld`)).months);
  if (data.kind === "topics") return views.topics(await load(`${ROUTES.topics}.jsonld`));
  try {
    return await collectionView();
  } catch (error) {
    if (!(error instanceof MissingError)) throw error;
    return views.message(
      views.say("notFound"),
      views.say(data.kind === "status" ? "noSuchStatus" : "noSuchCollection"),
    );
  }
}

currentView().then(show).catch(showFailure);
