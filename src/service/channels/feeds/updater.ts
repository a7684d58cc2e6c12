import { messageOf, UserError } from "../../../model/problem";
import type { Notifier } from "../../core/notifying/notifier";
import type { Rules } from "../../core/responses/rules";
import { sanitizeLine } from "../../core/responses/sanitize";
import { DAY } from "../../shared/durations";
import { log } from "../../shared/log";
import type { StoredFollow } from "../../store/follows";
import type { Tables } from "../../store/store";
import { changesIn, type Changes } from "./changes";
import { describeFeed } from "./entry-content";
import type { EntryIntake } from "./entry-intake";
import type { FeedState, Reading } from "./feed";
import { Refused } from "./requests";
import { dueAfter, retryAfter, waitAfterFailure, waitAfterSuccess } from "./schedule";

/** Both must hold, so that one failure before and one after the service was off do not make a feed dead. */
const DEAD_AFTER = { time: 3 * DAY, failures: 5 };

type FeedFollow = StoredFollow<FeedState>;

function noticeKey({ actorId }: StoredFollow): string {
  return `feed ${actorId}`;
}

/** Stores what came of asking a feed: its posts, its health, and when it is due again. */
export class FeedUpdater {
  private readonly running = new Map<string, Promise<unknown>>();

  constructor(
    private readonly store: Tables<"follows" | "actors" | "feedEntries">,
    private readonly rules: Rules,
    private readonly entries: EntryIntake,
    private readonly notifier: Pick<Notifier, "notice" | "withdraw">,
  ) {}

  /** Returns the failure, if there was one. A feed that is being updated already is not asked twice. */
  update(
    account: string,
    read: (state: FeedState) => Promise<Reading>,
    signal?: AbortSignal,
  ): Promise<unknown> {
    const run =
      this.running.get(account) ??
      this.run(account, read, signal).finally(() => this.running.delete(account));
    this.running.set(account, run);
    return run;
  }

  withdrawNotice(follow: StoredFollow): void {
    this.notifier.withdraw(`notice ${noticeKey(follow)}`);
  }

  private async run(
    account: string,
    read: (state: FeedState) => Promise<Reading>,
    signal?: AbortSignal,
  ): Promise<unknown> {
    const { follows, feedEntries } = this.store;
    const before = follows.get<FeedState>(account);
    if (!before) return undefined;
    const ifStillFollowed = (change: (follow: FeedFollow) => void): void =>
      this.store.transaction(() => {
        const follow = follows.get<FeedState>(account);
        if (follow?.createdAt === before.createdAt) change(follow);
      });
    try {
      const reading = await read(before.state ?? { url: account });
      if (this.rules.blocks({ account: reading.url }))
        throw new UserError(`it leads to ${reading.url}, which is blocked`);
      const changes = reading.feed && (await changesIn(reading.feed, feedEntries.list(before.actorId)));
      ifStillFollowed((follow) => this.saveSuccess(follow, reading, changes));
      return undefined;
    } catch (error) {
      if (!signal?.aborted) ifStillFollowed((follow) => this.saveFailure(follow, error));
      return error;
    }
  }

  private saveSuccess(follow: FeedFollow, reading: Reading, changes?: Changes): void {
    const { actors, follows } = this.store;
    const [{ url, isLinkedData, versions, feed, headers }, now] = [reading, Date.now()];
    const account = actors.has(url) ? follow.account : url;
    if (account !== follow.account) actors.moveFeed(follow.actorId, account);
    if (feed && changes) {
      const [person, profile] = describeFeed(account, feed);
      actors.savePerson(person, profile);
      this.entries.apply({ ...follow, ...person }, feed, changes);
    }
    const times = (changes?.changed ?? []).filter(({ isNew }) => isNew).map(({ datedAt = now }) => datedAt);
    const activeAt = Math.min(now, Math.max(follow.state?.activeAt ?? 0, ...times) || now);
    const state: FeedState = { url, isLinkedData, versions, readAt: now, activeAt };
    const dueAt = dueAfter(waitAfterSuccess(activeAt, headers, now), now);
    follows.set(account, { ...follow, state, dueAt, trouble: undefined });
    if (follow.trouble) this.withdrawNotice(follow);
  }

  private saveFailure(follow: FeedFollow, error: unknown): void {
    const [{ account, name }, now] = [follow, Date.now()];
    const [failures, failingSince] = [(follow.state?.failures ?? 0) + 1, follow.state?.failingSince ?? now];
    const refusal = error instanceof Refused ? error : undefined;
    const isGone = refusal?.status === 410;
    const isDead = isGone || (failures >= DEAD_AFTER.failures && now - failingSince >= DEAD_AFTER.time);
    const reason = isGone
      ? "its server says that it is gone for good"
      : sanitizeLine(messageOf(error), 200).replace(/\.$/, "");
    const wait = Math.max(waitAfterFailure(failures), refusal ? retryAfter(refusal.headers, now) : 0);
    this.store.follows.set(account, {
      ...follow,
      state: { url: account, ...follow.state, failures, failingSince },
      trouble: isDead ? reason : undefined,
      dueAt: isGone ? undefined : dueAfter(wait, now),
    });
    // Only the host is named, as the address of a private feed holds its secret.
    if (failures === 1)
      log(`a feed of ${follow.handle} could not be read${refusal ? `: ${refusal.message}` : ""}`);
    if (!isDead || follow.trouble) return;
    const outlook = isGone ? "It is no longer asked." : "It is still asked once a day.";
    this.notifier.notice(
      noticeKey(follow),
      `The feed of ${name} cannot be read: ${reason}. ${outlook} To give it up, run status-git unfollow ${account}`,
    );
  }
}
