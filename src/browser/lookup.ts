import { percentDecoded } from "../model/links";
import { lookupShardRoute, movedMonthRoute } from "../model/routes";
import { shardOf, type LookupEntry } from "../render/outputs/lookup-index";
import { currentRoute, data, listCollections, load, loadCollection, show, showFailure, views } from "./page";

/** For a server that does not serve the index, and for a site too small to have every shard. */
async function searchCollections(identifier: string): Promise<string | undefined> {
  for (const { route } of await listCollections()) {
    const found = (await loadCollection(route)).items.find((item) => item.identifier === identifier);
    if (found) return views.addresses.routeOf(found["@id"]);
  }
  return undefined;
}

async function findRoute(identifier: string): Promise<string | undefined> {
  const shard = await load<LookupEntry[]>(lookupShardRoute(shardOf(identifier))).catch(() => undefined);
  return shard ? shard.find(([known]) => known === identifier)?.[1] : searchCollections(identifier);
}

async function lookUp(segment: string): Promise<void> {
  // An IRI pasted as it is loses its query and fragment to the address, and may hold percent signs of its own.
  const whole = segment + location.search + location.hash;
  for (const identifier of new Set([percentDecoded(whole), whole, percentDecoded(segment), segment])) {
    const route = await findRoute(identifier);
    if (route) return location.replace(views.addresses.page(route));
  }
  show(
    views.message(
      views.say("notFound"),
      views.say("noSuchIdentifier", { identifier: percentDecoded(whole) }),
    ),
  );
}

if (data.kind === "lookup" || /^\/[^/]*(?::|%3A)[^/]*$/i.test(currentRoute)) {
  lookUp(currentRoute.slice(1)).catch(showFailure);
} else {
  const moved = movedMonthRoute(data.site.permalinks, currentRoute);
  if (moved) location.replace(views.addresses.page(moved));
}
