import { HttpStatusError, isPermanentFailure } from "../../../network/guarded-fetch";
import type { JobHandler } from "../../jobs/job-runner";
import { HOUR } from "../../shared/durations";
import type { Follower } from "../../store/followers";
import type { Job } from "../../store/jobs";
import type { Tables } from "../../store/store";
import type { ActorDirectory } from "./actors";
import type { Ids } from "./ids";
import { idIn, parseObject, serialize, type JsonObject } from "./json";
import type { LinkedDataSigner } from "./linked-data-signature";
import type { Remote } from "./remote";

export const ACTIVITY_JOB = "activity";
/** If this many followers at an inbox that has gone name no other, the rest are not asked. */
const MAX_FRUITLESS_LOOKUPS = 3;
/** The answers of an inbox that is no longer there. */
const LOST = [301, 308, 404, 405, 410];

export function activityJob(
  activity: JsonObject,
  subject: string,
  inboxes: readonly string[],
  supersedes = false,
): Job {
  return { kind: ACTIVITY_JOB, subject, supersedes, body: serialize(activity), targets: inboxes };
}

/** Answers a Follow. A later answer with the same `subject` replaces one that still waits. */
export function answerJob(
  ids: Ids,
  type: "Accept" | "Reject",
  { account, inbox, follow }: Omit<Follower, "handle">,
  subject = account,
): Job {
  const object = { id: follow, type: "Follow", actor: account, object: ids.actor };
  return activityJob(
    { id: ids.newActivity("answer"), type, actor: ids.actor, to: [account], object },
    subject,
    [inbox],
    true,
  );
}

export function deliveryHandler(
  ids: Ids,
  remote: Remote,
  directory: ActorDirectory,
  store: Tables<"followers" | "pendingChanges">,
  signer: LinkedDataSigner,
): JobHandler {
  /** The inbox may have moved without a word. Refreshing its followers then sends what waits to their new ones. */
  async function handleLostInbox(inbox: string, status: number): Promise<void> {
    let hasMoved = false;
    for (const [index, { account }] of store.followers.at(inbox).entries()) {
      if (!hasMoved && index === MAX_FRUITLESS_LOOKUPS) break;
      const actor = await directory.refresh(account).catch((error: unknown) => {
        // The delivery is then tried again, and nobody is dropped for a server that is only down.
        if (!isPermanentFailure(error) && status === 410) throw error;
      });
      if (actor && actor.sharedInbox !== inbox) hasMoved = true;
    }
    if (status === 410)
      store.transaction(() =>
        store.followers.at(inbox).forEach(({ account }) => store.followers.delete(account)),
      );
  }

  return {
    lifetime: 72 * HOUR,
    async run({ subject, body, target }) {
      if (store.pendingChanges.get(subject)?.change === "removed")
        throw new Error("its status is deleted, and that is yet to be announced");
      const { key } = ids.former.length > 0 ? ids.of(idIn(parseObject(body)?.actor)) : ids;
      await remote
        .deliver(target, await signer.signIfForwardable(body, key), key)
        .catch(async (error: unknown) => {
          if (error instanceof HttpStatusError && LOST.includes(error.status))
            await handleLostInbox(target, error.status);
          throw error;
        });
    },
  };
}
