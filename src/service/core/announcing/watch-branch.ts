import { loadCache } from "../../../build/cache/cache";
import { HOUR, SECOND } from "../../shared/durations";
import { logError } from "../../shared/log";
import { pause } from "../../shared/pause";
import type { LiveSite } from "../../site/live-site";
import type { StatusIndex } from "../../site/status-index";
import type { Channel } from "../channel";
import type { Announcer } from "./announcer";
import type { ChangeCollector } from "./collect-changes";

const TICK = 200;
const RETRY_AFTER_ERROR = 10 * SECOND;
/** A push runs the hook itself, and its report must go to the person pushing. Other ways to move the branch do not. */
const HOOK_AWAITED = 5 * SECOND;

/** Waits until the site shows `tree`. Returns false if the branch has moved on from `stamp` before that. */
async function awaitPublishing(
  site: LiveSite,
  tree: string,
  stamp: string,
  signal: AbortSignal,
): Promise<boolean> {
  const end = performance.now() + HOOK_AWAITED;
  for (; loadCache(site.settings)?.tree !== tree; await pause(TICK, signal)) {
    if (signal.aborted || site.stamp() !== stamp) return false;
    // After a failure, the scheduler tries again.
    if (performance.now() < end || site.hook.failure) continue;
    if (!(await site.hook.releaseDue())) break;
  }
  return true;
}

interface Listeners {
  index: StatusIndex;
  collector: ChangeCollector;
  announcer: Announcer;
  channels: readonly Channel[];
}

/** The one source of changes. It notices what reaches the live branch by any way, until `signal` says stop. */
export async function watchBranch(
  site: LiveSite,
  { index, collector, announcer, channels }: Listeners,
  signal: AbortSignal,
): Promise<void> {
  let [seen, channelsDue] = ["", 0];
  while (!signal.aborted) {
    try {
      const stamp = site.stamp();
      const hasMoved = stamp !== seen;
      if (hasMoved) {
        const [tip, source] = await site.read(
          async (branch) => [await branch.head(), await branch.committedTree()] as const,
        );
        if (source && !(await awaitPublishing(site, source.tree, stamp, signal))) continue;
        if (tip) await collector.collect(tip);
        seen = stamp;
        // Nothing here waits for the index, which is slow the first time.
        index.update().catch((error: unknown) => signal.aborted || logError(error));
      }
      await announcer.announce(hasMoved, signal);
      if (hasMoved || channelsDue <= performance.now()) {
        const outcomes = await Promise.all(channels.map(async (channel) => channel.siteChanged?.()));
        channelsDue = outcomes.includes(false) ? performance.now() + HOUR : Infinity;
      }
      await pause(TICK, signal);
    } catch (error) {
      logError(error);
      seen = "";
      await pause(RETRY_AFTER_ERROR, signal);
    }
  }
}
