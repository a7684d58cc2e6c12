import { LRUCache } from "lru-cache";
import { UserError } from "../../../model/problem";
import type { FollowChannel } from "../../core/following/follow-channel";
import { MINUTE } from "../../shared/durations";
import type { Person } from "../../store/actors";
import type { StoredFollow } from "../../store/follows";
import type { Tables } from "../../store/store";
import { discoverFeed } from "./discover";
import { describeFeed } from "./entry-content";
import { CHANNEL_NAME, type FeedState, type Reading } from "./feed";
import { readAgain } from "./read-feed";
import type { Requests } from "./requests";
import type { FeedUpdater } from "./updater";

const OWN_FEED = /^\/(?:all|about|statuses|topics)(?:\/[^/]+)?\.\w+$/;

/** Follows feeds, and sites that have no account in the fediverse. */
export class FeedFollower implements FollowChannel {
  readonly name = CHANNEL_NAME;
  /** What `find` has just read, so that following a feed asks for it once. */
  private readonly found = new LRUCache<string, Reading>({ max: 4, ttl: MINUTE, ttlAutopurge: true });
  private readonly linkedDataSites = new Set<string>();

  constructor(
    private readonly siteUrl: string,
    private readonly store: Tables<"follows" | "actors">,
    private readonly requests: Requests,
    private readonly updater: FeedUpdater,
  ) {}

  async find(address: string): Promise<Person> {
    const reading = await discoverFeed(this.requests, address);
    const { url, feed = { items: [] } } = reading;
    if (url.startsWith(this.siteUrl) && OWN_FEED.test(url.slice(this.siteUrl.length)))
      throw new UserError("it is your own site");
    if (this.store.actors.get(url))
      throw new UserError("it is an account of the fediverse, and does not answer as one");
    const [person, profile] = describeFeed(url, feed);
    this.store.actors.savePerson(person, profile);
    this.found.set(url, reading);
    if (reading.isLinkedData) this.linkedDataSites.add(url);
    return person;
  }

  follow({ account }: Person): void {
    const earlier = this.store.follows.get<FeedState>(account);
    if (earlier) this.updater.withdrawNotice(earlier);
    const { readAt, activeAt } = earlier?.state ?? {};
    const isLinkedData = this.linkedDataSites.delete(account) || earlier?.state?.isLinkedData;
    const state: FeedState = { url: account, isLinkedData, readAt, activeAt };
    // `loadRecent` comes first, unless the service stops before it.
    this.store.follows.set(account, {
      channel: this.name,
      isAccepted: true,
      state,
      dueAt: Date.now() + 5 * MINUTE,
    });
  }

  /** A failure is stored with the follow, and polling tries again. */
  async loadRecent({ account }: Person): Promise<void> {
    const found = this.found.get(account);
    this.found.delete(account);
    await this.updater.update(account, async (state) => found ?? readAgain(this.requests, state));
  }

  unfollow(follow: StoredFollow): void {
    this.updater.withdrawNotice(follow);
  }
}
