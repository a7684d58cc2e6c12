import { setTimeout as sleep } from "node:timers/promises";
import { readDrafts } from "../../author/statuses/drafts";
import { messageOf } from "../../model/problem";
import type { LiveSite } from "../site/live-site";
import { log } from "../shared/log";

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
/** After the hook has failed. It doubles with each further failure, up to a minute. */
const FIRST_RETRY = 5 * SECOND;

async function nextDueTime(site: LiveSite): Promise<number> {
  const { statuses } = await site.read(readDrafts);
  return statuses.find(({ draft }) => draft === "scheduled")?.instant ?? Infinity;
}

/**
 * Releases scheduled drafts until `signal` says stop. The run at the start also publishes whatever a crash left
 * committed, and the hourly one tells `post --at` that somebody is looking. Only due times are read from the wall
 * clock, which can be put back.
 */
export async function keepTime(
  site: LiveSite,
  tidy: () => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  let [stamp, due, lastRun, lastTidied] = ["", Infinity, -Infinity, performance.now()];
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
      if (performance.now() - lastTidied >= HOUR) {
        lastTidied = performance.now();
        await tidy();
      }
    } catch (error) {
      log(`error: ${messageOf(error)}`);
      stamp = "";
      await sleep(MINUTE, undefined, { signal }).catch(() => undefined);
    }
    await sleep(SECOND, undefined, { signal }).catch(() => undefined);
  }
}
