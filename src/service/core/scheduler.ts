import { readDrafts } from "../../author/statuses/drafts";
import type { LiveSite } from "../site/live-site";
import { HOUR, MINUTE, SECOND } from "../shared/durations";
import { logError } from "../shared/log";
import { pause } from "../shared/pause";

/** After the hook has failed. It doubles with each further failure, up to a minute. */
const FIRST_RETRY = 5 * SECOND;

async function nextDueTime(site: LiveSite): Promise<number> {
  const { statuses } = await site.read(readDrafts);
  return statuses.find(({ draft }) => draft === "scheduled")?.instant ?? Infinity;
}

/**
 * Releases scheduled drafts until `signal` says stop. The run at the start also publishes whatever a crash left
 * committed, and the hourly one tells `post --at` that the scheduler is running. Only due times are read from the wall
 * clock, which can be put back.
 */
export async function runScheduler(site: LiveSite, signal: AbortSignal): Promise<void> {
  let [stamp, due, lastRun] = ["", Infinity, -Infinity];
  let [lastHealthy, retry] = [performance.now(), FIRST_RETRY];
  while (!signal.aborted) {
    try {
      if (stamp !== (stamp = site.stamp())) due = await nextDueTime(site);
      if (!site.hook.failure) [lastHealthy, retry] = [performance.now(), FIRST_RETRY];
      const nextRun = site.hook.failure
        ? Math.max(lastRun, lastHealthy) + retry
        : lastRun + (due <= Date.now() ? 0 : HOUR);
      if (performance.now() >= nextRun) {
        if (site.hook.failure) retry = Math.min(2 * retry, MINUTE);
        lastRun = performance.now();
        await site.hook.releaseDue();
      }
    } catch (error) {
      logError(error);
      stamp = "";
      await pause(MINUTE, signal);
    }
    await pause(SECOND, signal);
  }
}
