import { percentDecoded } from "../model/links";
import { lookupShardRoute, movedMonthRoute } from "../model/routes";
import { shardOf, type LookupEntry } from "../render/outputs/lookup-index";
import { currentRoute, data, listCollections, load, loadCollection, show, showFailure, views } from "./page";

/** The fallback when the index cannot be loaded: the server does not serve it, or a small site lacks that shard. */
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
  // In an IRI that was pasted unencoded, the browser splits off the query and fragment, and percent signs may be
  // literal.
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
