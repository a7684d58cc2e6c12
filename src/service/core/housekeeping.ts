import { setImmediate as nextTurn } from "node:timers/promises";
import { quickHash } from "../../render/outputs/lookup-index";
import type { JobRunner } from "../jobs/job-runner";
import { DAY, HOUR, SECOND } from "../shared/durations";
import { logError } from "../shared/log";
import { pause } from "../shared/pause";
import type { LiveSite } from "../site/live-site";
import type { Tables } from "../store/store";
import type { Channel } from "./channel";
import type { ResponseIntake } from "./responses/intake";
import type { ResponsePublisher } from "./responses/publisher";
import { UPLOAD_DAYS } from "./uploads";

const [ATTEMPT_DAYS, REJECTION_DAYS, UNUSED_ACTOR_DAYS] = [30, 90, 1];
const [POST_DAYS, NOTIFICATION_DAYS, ORPHAN_DAYS] = [30, 90, 7];
const POSTS_AT_ONCE = 1000;
const HOURS_IN_A_WEEK = 168;

type Pruned = "grants" | "uploads" | "attempts" | "tombstones" | "actors";

/** Removes what has been kept long enough. */
export function prune(store: Tables<Pruned>): void {
  const now = Date.now();
  store.transaction(() => {
    store.grants.deleteExpired(now);
    store.uploads.deleteBefore(now - UPLOAD_DAYS * DAY);
    store.attempts.deleteBefore(now - ATTEMPT_DAYS * DAY);
    store.tombstones.prune(now - REJECTION_DAYS * DAY);
    store.actors.deleteUnused(now - UNUSED_ACTOR_DAYS * DAY);
  });
}

type PrunedPosts = "posts" | "notifications" | "responses" | "deletedStatuses" | "spread" | "pendingChanges";

/** Removes other people's old posts, old notifications, and the responses to statuses that have stayed deleted. */
export async function prunePosts(
  store: Tables<PrunedPosts>,
  intake: Pick<ResponseIntake, "withdraw">,
  now = Date.now(),
): Promise<void> {
  store.transaction(() => {
    store.responses.archiveMessages(now - POST_DAYS * DAY);
    store.notifications.deleteReadBefore(now - NOTIFICATION_DAYS * DAY);
    for (const status of store.deletedStatuses.deletedBefore(now - ORPHAN_DAYS * DAY)) {
      // The owner has yet to confirm this deletion, which may be an accident.
      if (store.pendingChanges.get(status)) continue;
      const keys = store.responses.keysAbout(status);
      if (keys.length > 0) intake.withdraw(keys);
      store.spread.deleteHolders(status);
      store.deletedStatuses.forget(status);
    }
  });
  while (store.posts.prune(now - POST_DAYS * DAY, now, POSTS_AT_ONCE) > 0) await nextTurn();
}

/**
 * Queues a check of this hour's share of the published responses. A site that vanishes sends no word, and some
 * servers tell only their followers of a deletion.
 */
export function recheckResponses(
  store: Tables<"responses">,
  jobs: Pick<JobRunner, "add">,
  channels: readonly Channel[],
  now = Date.now(),
): void {
  const hour = Math.floor(now / HOUR) % HOURS_IN_A_WEEK;
  const keys = store.responses.approvedKeys().filter((key) => quickHash(key) % HOURS_IN_A_WEEK === hour);
  store.transaction(() => {
    for (const response of keys.flatMap((key) => store.responses.get(key) ?? []))
      for (const job of channels.flatMap((channel) => channel.recheck?.(response) ?? [])) jobs.add(job);
  });
}

interface Needs {
  site: LiveSite;
  store: Tables<Pruned | PrunedPosts | "checkpoint">;
  jobs: JobRunner;
  channels: readonly Channel[];
  publisher: ResponsePublisher;
  intake: ResponseIntake;
}

/** The service's chores, until `signal` says stop. */
export async function keepHouse(
  { site, store, jobs, channels, publisher, intake }: Needs,
  signal: AbortSignal,
): Promise<void> {
  for (let lastTidied = performance.now(); !signal.aborted; await pause(15 * SECOND, signal)) {
    try {
      // Decisions that a crash or a failure has kept from git.
      publisher.publishSoon();
      // Erased words leave the disk only with this.
      store.checkpoint();
      if (performance.now() - lastTidied < HOUR) continue;
      lastTidied = performance.now();
      await prunePosts(store, intake);
      prune(store);
      recheckResponses(store, jobs, channels);
      // A push would see to this, but a site may get none.
      await site.read((branch) => branch.attempt(["gc", "--auto", "--quiet"]));
    } catch (error) {
      logError(error);
    }
  }
}
