import { setTimeout as sleep } from "node:timers/promises";
import { readDrafts } from "../author/drafts";
import { messageOf } from "../model/problem";
import type { LiveSite } from "./live-site";
import { log } from "./log";

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];

async function nextDueTime(site: LiveSite): Promise<number> {
  const { statuses } = await site.read(readDrafts);
  return statuses.find(({ draft }) => draft === "scheduled")?.instant ?? Infinity;
}

/**
 * Releases scheduled drafts until `signal` says stop. The run at the start also publishes whatever a crash left
 * committed, and the hourly one tells `post --at` that somebody is looking.
 */
export async function keepTime(
  site: LiveSite,
  tidy: () => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  let [stamp, due, lastRun, lastTidied] = ["", Infinity, 0, Date.now()];
  while (!signal.aborted) {
    try {
      if (stamp !== (stamp = site.stamp())) due = await nextDueTime(site);
      const pause = site.hook.failure ? MINUTE : due <= Date.now() ? 0 : HOUR;
      if (Date.now() - lastRun >= pause) {
        lastRun = Date.now();
        await site.hook.releaseDue();
      }
      if (Date.now() - lastTidied >= HOUR) {
        lastTidied = Date.now();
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
