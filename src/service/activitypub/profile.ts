import type { Context } from "@fedify/fedify";
import { Endpoints, Image, Move, Person, PropertyValue, PUBLIC_COLLECTION, Update } from "@fedify/vocab";
import { wholeHandle, type Account } from "../../model/account";
import { isWebAddress } from "../../model/links";
import { extensionOf, MEDIA_TYPES } from "../../model/media";
import { messageOf, UserError } from "../../model/problem";
import { escapeHtml } from "../../render/text/html";
import { hashOf } from "../access";
import { log } from "../shared/log";
import type { Fediverse } from "./fediverse";
import { ACTOR } from "../channels/activitypub/ids";

export async function actorOf(
  { service }: Fediverse,
  context: Context<undefined>,
  account: Account,
): Promise<Person> {
  const { site, identity } = service;
  const { handle, name, description, avatar, links, alsoKnownAs } = account;
  const [aliases = {}, movedTo] = [
    identity.profiles.get("main")?.aliases,
    identity.moves.get("main")?.movedTo,
  ];
  const aliasOf = (written: string): string =>
    (Object.hasOwn(aliases, written) && aliases[written]) || written;
  const [key] = await context.getActorKeyPairs(ACTOR);
  return new Person({
    id: context.getActorUri(ACTOR),
    url: new URL(`${site.url}/`),
    preferredUsername: handle,
    name,
    summary: description && `<p>${escapeHtml(description)}</p>`,
    icon: avatar
      ? new Image({ url: new URL(site.url + avatar), mediaType: MEDIA_TYPES.get(extensionOf(avatar)) })
      : null,
    attachments: links.map(
      ({ name, url }) =>
        new PropertyValue({ name, value: `<a href="${escapeHtml(url)}" rel="me">${escapeHtml(url)}</a>` }),
    ),
    aliases: alsoKnownAs
      .map(aliasOf)
      .filter(isWebAddress)
      .map((id) => new URL(id)),
    successor: movedTo ? new URL(movedTo) : null,
    inbox: context.getInboxUri(ACTOR),
    endpoints: new Endpoints({ sharedInbox: context.getInboxUri() }),
    outbox: context.getOutboxUri(ACTOR),
    followers: context.getFollowersUri(ACTOR),
    following: context.getFollowingUri(ACTOR),
    featured: context.getFeaturedUri(ACTOR),
    manuallyApprovesFollowers: false,
    discoverable: true,
    publicKey: key?.cryptographicKey,
  });
}

/** Tells followers of a changed profile. False if one of `alsoKnownAs` could not be found, and is to be asked for again. */
export async function announceProfile(fediverse: Fediverse): Promise<boolean> {
  const { service, remote, activities, ids } = fediverse;
  const { identity, published } = service;
  const [account, was] = [published.account(), identity.profiles.get("main")];
  if (!account) return true;
  const known = new Map(Object.entries(was?.aliases ?? {}));
  const resolved = await Promise.all(
    account.alsoKnownAs.map(async (written): Promise<[string, string][]> => {
      try {
        return [[written, known.get(written) ?? (await remote.person(written)).account]];
      } catch (error) {
        log(`alsoKnownAs ${written} could not be looked up: ${messageOf(error)}`);
        return [];
      }
    }),
  );
  const aliases = Object.fromEntries(resolved.flat());
  const fingerprint = hashOf(JSON.stringify([account, aliases, identity.moves.get("main")]));
  if (fingerprint !== was?.fingerprint) {
    identity.profiles.set("main", { ...was, aliases });
    const object = await actorOf(fediverse, fediverse.context(), account);
    const update = new Update({
      id: activities.newId("update"),
      actor: ids.actor,
      to: PUBLIC_COLLECTION,
      object,
    });
    if (was?.fingerprint) await fediverse.send(update, "profile", service.followers.inboxes());
    identity.profiles.set("main", { fingerprint, aliases });
  }
  return resolved.every((found) => found.length > 0);
}

/** Asks the followers to follow another account, which must name this one among its aliases. Gives its handle. */
export async function moveTo(fediverse: Fediverse, account: Account, name: string): Promise<string> {
  const { service, remote, activities, ids } = fediverse;
  const target = await remote.person(name).catch((error: unknown) => {
    throw new UserError(`${name} could not be looked up: ${messageOf(error)}`);
  });
  if (!target.aliases.includes(ids.actor.href))
    throw new UserError(
      `${target.handle} does not name this account yet. Add ${wholeHandle(account.handle, service.site.url)} to its aliases there, and try again.`,
    );
  service.identity.moves.set("main", { movedTo: target.account });
  const { actor, followers } = ids;
  const move = new Move({
    id: activities.newId("move"),
    actor,
    object: actor,
    target: new URL(target.account),
    to: followers,
  });
  await fediverse.send(move, "move", service.followers.inboxes());
  return target.handle;
}
