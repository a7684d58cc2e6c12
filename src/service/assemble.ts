// Builds the parts of the service, and hands each what it needs. Only the entry points see more than one part.
import type { Hono } from "hono";
import type { NetworkPolicy } from "../network/guarded-fetch";
import { assembleCommands, assembleRoutes } from "./assemble-api";
import { assembleCore } from "./assemble-core";
import type { CommandRunner } from "./api/control/terminal";
import { watchBranch } from "./core/announcing/watch-branch";
import { keepHouse } from "./core/housekeeping";
import { runScheduler } from "./core/scheduler";
import { log } from "./shared/log";
import type { LiveSite } from "./site/live-site";
import type { ServiceFolder } from "./store/folder";
import type { Store } from "./store/store";

export interface Assembled {
  app: Hono;
  runCommand: CommandRunner;
  /** Must end before the first request is taken. */
  prepare: () => Promise<void>;
  /** Delivers, announces and schedules until `signal` says stop. */
  work: (signal: AbortSignal) => Promise<void>;
  /** Ends when no commit and no run of the hook is under way. */
  idle: () => Promise<void>;
  /** Ends when nothing uses the database any more. */
  finish: () => Promise<void>;
}

export function assemble(
  site: LiveSite,
  store: Store,
  folder: ServiceFolder,
  network: NetworkPolicy,
): Assembled {
  const parts = assembleCore(site, store, folder, network);
  const { index, jobs, publisher, collector, overflows, reminder, activityPub, feeds } = parts;
  return {
    app: assembleRoutes(parts),
    runCommand: assembleCommands(parts),
    async prepare() {
      await publisher.refresh();
      await collector.markStart();
      const warning = store.settings.get("lostKey") && activityPub.keys.warning();
      if (warning) log(warning);
    },
    async work(signal) {
      jobs.start();
      await Promise.all([
        runScheduler(site, signal),
        keepHouse(parts, signal),
        watchBranch(site, parts, signal),
        reminder.keepSaved(signal),
        feeds.poll(signal),
      ]);
      await jobs.stop();
    },
    idle: () => site.idle(),
    async finish() {
      await Promise.all([index.stop(), publisher.idle()]);
      await site.idle();
      overflows.save();
      reminder.save();
    },
  };
}
