// Fedify has checked that the activity's actor signed it. What remains is that they speak only for themselves.
import {
  Accept,
  Announce,
  Create,
  Delete,
  Follow,
  Like,
  Reject,
  Undo,
  Update,
  type Activity,
} from "@fedify/vocab";
import { messageOf } from "../../model/problem";
import { SERVICE_ROUTES } from "../../model/service-routes";
import { basePathOf } from "../../model/site";
import { isLasting, Unsuccessful } from "../../network/guarded-fetch";
import { log } from "../shared/log";
import type { Fediverse } from "./fediverse";
import { followerKey } from "./followers";
import { ACTOR } from "../channels/activitypub/ids";
import { reactionKey, receivePost, receiveReaction, withdrawPost } from "./incoming-responses";

const GONE = 410;
const LONGEST_ID = 2000;
/** Not for ever, as some servers give a second like the id of the first. */
const UNDONE_FOR = 60_000;

async function follow(fediverse: Fediverse, { id, objectId }: Follow, actor: URL): Promise<void> {
  const { service, remote, activities, ids } = fediverse;
  if (objectId?.href !== ids.actor.href || (id?.href.length ?? 0) > LONGEST_ID) return;
  const person = await remote.person(actor.href);
  const { account, handle, inbox, sharedInbox } = person;
  if (account !== actor.href || service.moderation.rules.blocks(person)) return;
  const isTaken = service.followers.add({ account, handle, inbox: sharedInbox, follow: id?.href });
  const object = new Follow({ id, actor, object: ids.actor });
  const answer = { id: activities.newId("answer"), actor: ids.actor, to: actor, object };
  // One subject for all who are turned away, so that they cannot fill the queue.
  await fediverse.send(isTaken ? new Accept(answer) : new Reject(answer), isTaken ? account : "turned away", [
    inbox,
  ]);
  if (isTaken) log(`${handle} follows`);
}

/** Whatever the activity says, only its actor's own following and reactions are looked at. */
async function undo(fediverse: Fediverse, activity: Undo, actor: URL): Promise<void> {
  const { followers, moderation } = fediverse.service;
  const id = activity.objectId?.href;
  if (id) await moderation.refuseFor(UNDONE_FOR, actor.href, id);
  const undone = await activity.getObject({ crossOrigin: "trust", suppressError: true });
  const isOurFollow = undone instanceof Follow && undone.objectId?.href === fediverse.ids.actor.href;
  if (isOurFollow || (id && followers.records.get(followerKey(actor.href))?.follow === id))
    return followers.remove(actor.href);
  const key =
    (undone instanceof Like || undone instanceof Announce) && (await reactionKey(fediverse, undone, actor));
  if (key) return moderation.withdraw(key);
  const theirs = [...(await moderation.all())].filter(
    ([, it]) => it.source === id && it.author.account === actor.href,
  );
  await moderation.withdraw(...theirs.map(([found]) => found));
}

async function forget({ service: { followers, moderation } }: Fediverse, actor: URL): Promise<void> {
  followers.remove(actor.href);
  const theirs = [...(await moderation.all())].filter(
    ([, { via, author }]) => via === "activitypub" && author.account === actor.href,
  );
  await moderation.withdraw(...theirs.map(([key]) => key));
}

function remove(fediverse: Fediverse, { objectId }: Delete, actor: URL): Promise<void> {
  return objectId?.href === actor.href ? forget(fediverse, actor) : withdrawPost(fediverse, objectId, actor);
}

export function addInbox(fediverse: Fediverse): void {
  const { federation, service, remote } = fediverse;
  const basePath = basePathOf(service.site.url);
  const listener =
    <Kind extends Activity>(handle: (fediverse: Fediverse, activity: Kind, actor: URL) => Promise<void>) =>
    async (_: unknown, activity: Kind): Promise<void> => {
      const [actor, another] = activity.actorIds;
      if (
        !actor ||
        another ||
        !/^https?:$/.test(actor.protocol) ||
        service.moderation.rules.blocks({ account: actor.href })
      )
        return;
      // Any other failure is answered with 500, and the sender tries again.
      await handle(fediverse, activity, actor).catch((error: unknown) => {
        log(`an activity of ${actor.host} was not taken: ${messageOf(error)}`);
        if (!isLasting(error)) throw error;
      });
    };

  federation
    .setInboxListeners(
      `${basePath}${SERVICE_ROUTES.actors}/{identifier}/inbox`,
      basePath + SERVICE_ROUTES.inbox,
    )
    .setSharedKeyDispatcher(() => ({ identifier: ACTOR }))
    // Each handler can be repeated. Remembered ids would let a stranger use one up before its owner.
    .withIdempotency(() => null)
    .on(Follow, listener(follow))
    .on(Undo, listener(undo))
    .on(Create, listener(receivePost))
    .on(Update, listener(receivePost))
    .on(Like, listener(receiveReaction))
    .on(Announce, listener(receiveReaction))
    .on(Delete, listener(remove))
    // A deleted account has no key left to check its last word by. Its server's own 410 is the proof.
    .onUnverifiedActivity(async (_, activity, reason) => {
      const { actorId: actor, objectId } = activity;
      if (
        !(activity instanceof Delete) ||
        !actor ||
        objectId?.href !== actor.href ||
        reason.type !== "keyFetchError"
      )
        return;
      const failure = await remote.object(actor.href).catch((error: unknown) => error);
      if (!(failure instanceof Unsuccessful) || failure.status !== GONE) return;
      await forget(fediverse, actor);
      return new Response(null, { status: 202 });
    });
}
