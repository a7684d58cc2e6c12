import { UserError } from "../../../model/problem";
import type { JobRunner } from "../../jobs/job-runner";
import { log } from "../../shared/log";
import type { PublishedSite } from "../../site/published-site";
import type { Follower } from "../../store/followers";
import type { Tables } from "../../store/store";
import type { Federation } from "../federation";
import type { Notifier } from "../notifying/notifier";
import type { Overflows } from "../overflows";
import { accountNames, canonicalWho } from "../responses/rules";

const MAX_FOLLOWERS = { fromOneHost: 10_000, inAll: 100_000 };
const MAX_REQUESTS = 10_000;

const keyOf = (account: string): string => `follow ${account}`;

/** Who follows the owner, and who waits to. */
export class Followers {
  constructor(
    private readonly published: PublishedSite,
    private readonly store: Tables<"followers" | "followRequests" | "actors" | "notifications">,
    private readonly federation: Pick<Federation, "answerFollow">,
    private readonly jobs: JobRunner,
    private readonly notifier: Notifier,
    private readonly overflows: Overflows,
  ) {}

  /** Takes a request to follow, from someone whose actor is stored. Asking again is how some servers mend a follow. */
  receive(follower: Follower): void {
    const { followers, followRequests } = this.store;
    const { account, handle, follow } = follower;
    const isFollowing = followers.get(account) !== undefined;
    const mustWait = !isFollowing && this.published.account()?.approveFollowers === true;
    const isFull = mustWait
      ? followRequests.count() >= MAX_REQUESTS
      : followers.count() >= MAX_FOLLOWERS.inAll ||
        followers.countOnHostOf(account) >= MAX_FOLLOWERS.fromOneHost;
    if (isFull && !isFollowing) {
      // One subject for all who are refused, so that they cannot fill the queue.
      this.jobs.add({ ...this.federation.answerFollow(follower, false), subject: "refused follow" });
      return this.overflows.record("other");
    }
    this.store.transaction(() => {
      if (mustWait) followRequests.add(account, follow);
      else this.accept(follower);
      const [kind, actorId] = [
        mustWait ? "follow-request" : "follow",
        this.store.actors.person(account)?.id,
      ] as const;
      if (!isFollowing) this.notifier.notify({ key: keyOf(account), kind, actorId });
    });
    log(`${handle} ${mustWait ? "asks to follow" : "follows"}`);
  }

  requests(): Follower[] {
    return this.store.followRequests.list();
  }

  /** Finds someone who waits, or else who follows, by handle or address. */
  named(written: string): Follower {
    const who = canonicalWho(written);
    const isThem = (it: Follower): boolean => accountNames(it).includes(who);
    const found = this.requests().find(isThem) ?? this.store.followers.list().find(isThem);
    if (found) return found;
    throw new UserError(`${who} neither follows nor asks to. See status-git account requests.`);
  }

  accept(follower: Follower): void {
    const { followers, followRequests, notifications } = this.store;
    this.store.transaction(() => {
      if (followRequests.get(follower.account)) notifications.delete(keyOf(follower.account));
      followRequests.delete(follower.account);
      followers.add(follower.account, follower.follow);
      this.jobs.add(this.federation.answerFollow(follower, true));
    });
  }

  /** Refuses a request, or removes a follower. Their server would otherwise go on showing them what others there get. */
  reject(follower: Follower): void {
    this.store.transaction(() => {
      this.remove(follower.account);
      this.jobs.add(this.federation.answerFollow(follower, false));
    });
  }

  /** For someone who has left by themselves. */
  remove(account: string): void {
    const { followers, followRequests, notifications } = this.store;
    // An Accept that still waits has the account as its subject.
    if (followers.get(account)) this.jobs.cancelSubject(account);
    followers.delete(account);
    followRequests.delete(account);
    notifications.delete(keyOf(account));
  }

  /** Their following, or their request. */
  get(account: string): Follower | undefined {
    return this.store.followers.get(account) ?? this.store.followRequests.get(account);
  }
}
