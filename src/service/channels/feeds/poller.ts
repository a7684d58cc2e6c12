import { groupBy } from "../../../model/group-by";
import type { NetworkPolicy } from "../../../network/guarded-fetch";
import { MINUTE } from "../../shared/durations";
import { logError } from "../../shared/log";
import { pause } from "../../shared/pause";
import { hostOf } from "../../store/actors";
import type { FollowStore, StoredFollow } from "../../store/follows";
import { readAgain } from "./read-feed";
import { Refused, Requests } from "./requests";
import { dueAfter, retryAfter, waitAfterFailure } from "./schedule";
import type { FeedUpdater } from "./updater";

const HOSTS_AT_ONCE = 4;
const FEEDS_IN_A_ROUND = 200;

/** Asks the feeds that are due, and each host for one at a time. */
export class FeedPoller {
  constructor(
    private readonly follows: FollowStore,
    private readonly network: NetworkPolicy,
    private readonly updater: FeedUpdater,
  ) {}

  async poll(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.pollDue(signal).catch(logError);
      await pause(MINUTE, signal);
    }
  }

  /** One round. */
  async pollDue(signal?: AbortSignal): Promise<void> {
    const due = this.follows.due(Date.now(), FEEDS_IN_A_ROUND);
    // The workers share this iterator, so each host is taken once.
    const hosts = groupBy(due, ({ account }) => hostOf(account)).values();
    const work = async (): Promise<void> => {
      for (const feeds of hosts) await this.pollHost(feeds, signal).catch(logError);
    };
    await Promise.all(Array.from({ length: HOSTS_AT_ONCE }, work));
  }

  private async pollHost(feeds: readonly StoredFollow[], signal?: AbortSignal): Promise<void> {
    const requests = new Requests(this.network, signal);
    for (const [index, { account }] of feeds.entries()) {
      if (signal?.aborted) return;
      const failure = await this.updater.update(account, (state) => readAgain(requests, state), signal);
      // Too many requests is said of the whole host.
      if (failure instanceof Refused && failure.status === 429)
        return this.postpone(
          feeds.slice(index + 1),
          retryAfter(failure.headers, Date.now()) || waitAfterFailure(0),
        );
    }
  }

  private postpone(feeds: readonly StoredFollow[], wait: number): void {
    for (const { account } of feeds) {
      const follow = this.follows.get(account);
      if (follow) this.follows.set(account, { ...follow, dueAt: dueAfter(wait, Date.now()) });
    }
  }
}
