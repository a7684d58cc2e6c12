// What other servers can fetch.
import type { PageItems } from "@fedify/fedify";
import { Note, type Create } from "@fedify/vocab";
import { version } from "../../../package.json";
import { StatusIndex } from "../../author/statuses/status-index";
import { statusRoute } from "../../model/routes";
import { SERVICE_ROUTES } from "../../model/service-routes";
import { basePathOf } from "../../model/site";
import type { StatusNode } from "../../model/vocabulary";
import { Turns } from "../turns";
import type { Fediverse } from "./fediverse";
import { ACTOR } from "../channels/activitypub/ids";
import { actorOf } from "./profile";

const PAGE_LENGTH = { outbox: 20, followers: 100 };

function startOf(cursor: string): number {
  return /^\d{1,9}$/.test(cursor) ? Number(cursor) : 0;
}

/** `found` holds one more than the page, if there is a next one. */
function pageOf<Item>(found: readonly Item[], start: number, length: number): PageItems<Item> {
  return { items: found.slice(0, length), nextCursor: found.length > length ? String(start + length) : null };
}

async function outboxPage(
  { service: { site, published, ledger }, activities }: Fediverse,
  start: number,
): Promise<PageItems<Create>> {
  const routes = await site.read(async (branch) => {
    const source = await branch.committedTree();
    const found: string[] = [];
    let toSkip = start;
    for (const status of source ? (await StatusIndex.open(branch, source)).newestFirst() : [])
      if (toSkip-- <= 0 && found.push(statusRoute(status)) > PAGE_LENGTH.outbox) break;
    return found;
  });
  const { items, nextCursor } = pageOf(routes, start, PAGE_LENGTH.outbox);
  const nodes = items.flatMap((route) => published.statusAt(route) ?? []);
  for (const { identifier } of nodes) ledger.noteFetched(identifier);
  return { items: await Promise.all(nodes.map((node) => activities.creation(node))), nextCursor };
}

export function addDispatchers(fediverse: Fediverse): void {
  const { federation, service, activities, ids } = fediverse;
  const { site, published, followers, identity, ledger } = service;
  const basePath = basePathOf(site.url);
  const actor = `${basePath}${SERVICE_ROUTES.actors}/{identifier}` as const;
  const fetched = (node: StatusNode): Promise<Note> => {
    ledger.noteFetched(node.identifier);
    return activities.note(node);
  };

  federation
    .setActorDispatcher(actor, (context, name) => {
      const account = name === ACTOR ? published.account() : undefined;
      return account ? actorOf(fediverse, context, account) : null;
    })
    .setKeyPairsDispatcher(async () => [await identity.keyPair()])
    .mapHandle((_, name) => (name.toLowerCase() === published.account()?.handle.toLowerCase() ? ACTOR : null))
    .mapAlias((_, { href }) => (href.replace(/\/$/, "") === site.url ? { identifier: ACTOR } : null));

  federation.setObjectDispatcher(Note, `${basePath}${SERVICE_ROUTES.notes}/{name}`, (context) => {
    const node = published.statusWith(ids.parseNote(context.url.href)?.identifier ?? "");
    return node ? fetched(node) : null;
  });

  // The index of a large site is large, so only one is open at a time.
  const turns = new Turns();
  federation
    .setOutboxDispatcher(`${actor}/outbox`, (_, name, cursor) =>
      name === ACTOR && cursor !== null ? turns.take(() => outboxPage(fediverse, startOf(cursor))) : null,
    )
    .setCounter(() => published.total())
    .setFirstCursor((_, name) => (name === ACTOR ? "0" : null));

  federation
    .setFollowersDispatcher(`${actor}/followers`, (_, name, cursor) => {
      if (name !== ACTOR || cursor === null) return null;
      const [start, length] = [startOf(cursor), PAGE_LENGTH.followers];
      const found = followers.records
        .keys()
        .sort()
        .slice(start, start + length + 1)
        .flatMap((key) => followers.records.get(key) ?? []);
      return pageOf(
        found.map(({ account, inbox }) => ({ id: new URL(account), inboxId: new URL(inbox) })),
        start,
        length,
      );
    })
    .setCounter(() => followers.records.keys().length)
    .setFirstCursor((_, name) => (name === ACTOR ? "0" : null));

  federation
    .setFollowingDispatcher(`${actor}/following`, (_, name) => (name === ACTOR ? { items: [] } : null))
    .setCounter(() => 0);

  federation.setFeaturedDispatcher(`${actor}/featured`, async (_, name) => {
    const nodes =
      published.account()?.pinned.flatMap((identifier) => published.statusWith(identifier) ?? []) ?? [];
    return name === ACTOR ? { items: await Promise.all(nodes.map(fetched)) } : null;
  });

  federation.setNodeInfoDispatcher(basePath + SERVICE_ROUTES.nodeInfo, () => ({
    software: { name: "status-git", version },
    protocols: ["activitypub"],
    openRegistrations: false,
    usage: { users: { total: 1 }, localPosts: published.total(), localComments: 0 },
  }));
}
