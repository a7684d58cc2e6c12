import type { NetworkPolicy } from "../../../network/guarded-fetch";
import type { FollowChannel } from "../../core/following/follow-channel";
import type { Notifier } from "../../core/notifying/notifier";
import type { PostIntake } from "../../core/reading/post-intake";
import type { Rules } from "../../core/responses/rules";
import type { Tables } from "../../store/store";
import { EntryIntake } from "./entry-intake";
import { FeedFollower } from "./follow-channel";
import { FeedPoller } from "./poller";
import { Requests } from "./requests";
import { FeedUpdater } from "./updater";

interface Needs {
  site: { url: string };
  store: Tables<"follows" | "actors" | "posts" | "feedEntries">;
  network: NetworkPolicy;
  rules: Rules;
  postIntake: PostIntake;
  notifier: Notifier;
}

export interface Feeds {
  follower: FollowChannel;
  /** Keeps the feeds up to date until `signal` says stop. */
  poll: (signal: AbortSignal) => Promise<void>;
  /** Asks those that are due now. */
  pollDue: () => Promise<void>;
}

export function setUpFeeds({ site, store, network, rules, postIntake, notifier }: Needs): Feeds {
  const updater = new FeedUpdater(store, rules, new EntryIntake(store, postIntake), notifier);
  const poller = new FeedPoller(store.follows, network, updater);
  return {
    follower: new FeedFollower(site.url, store, new Requests(network), updater),
    poll: (signal) => poller.poll(signal),
    pollDue: () => poller.pollDue(),
  };
}
