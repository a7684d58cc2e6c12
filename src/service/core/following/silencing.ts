import { UserError } from "../../../model/problem";
import type { Tables } from "../../store/store";
import { blockableNames, canonicalWho, hostNamedBy, type Rules } from "../responses/rules";
import type { Followers } from "./followers";
import type { Following } from "./following";

/** What muting and blocking do to all but responses. Both take an account or a host. */
export class Silencing {
  constructor(
    private readonly store: Tables<
      "actors" | "posts" | "privatePosts" | "follows" | "notifications" | "spread" | "rules"
    >,
    private readonly rules: Rules,
    private readonly following: Following,
    private readonly followers: Followers,
  ) {}

  /** Their posts are hidden and not erased, so that ending the mute brings them back. Returns the name that is stored. */
  mute(written: string): string {
    const who = canonicalWho(written);
    const { rules, actors, notifications } = this.store;
    rules.setMuted(who, true);
    // What is never shown would stay unread for ever.
    for (const person of actors.onHost(hostNamedBy(who)))
      if (blockableNames(person).includes(who)) notifications.markReadByActor(person.id);
    return who;
  }

  unmute(written: string): string {
    const who = canonicalWho(written);
    if (!this.store.rules.setMuted(who, false))
      throw new UserError(`${who} is not muted. Run status-git mute to see who is.`);
    return who;
  }

  muted(): string[] {
    return this.store.rules.muted();
  }

  blocked(): string[] {
    return this.rules.list().flatMap(({ who, verdict }) => (verdict === "block" ? who : []));
  }

  unblock(written: string): string {
    const who = canonicalWho(written);
    if (!this.blocked().includes(who))
      throw new UserError(`${who} is not blocked. Run status-git block to see who is.`);
    this.rules.forget(who);
    return who;
  }

  /** Ends following in both directions, and erases their posts. Their responses must be withdrawn first. */
  cutOff(who: string): { followers: number; follows: number } {
    const { actors, posts, privatePosts, follows, notifications, spread } = this.store;
    const ended = { followers: 0, follows: 0 };
    for (const person of actors.onHost(hostNamedBy(who))) {
      if (!blockableNames(person).includes(who)) continue;
      const [follower, follow] = [this.followers.get(person.account), follows.get(person.account)];
      if (follower) this.followers.reject(follower);
      if (follow) this.following.end(follow);
      ended.followers += follower ? 1 : 0;
      ended.follows += follow ? 1 : 0;
      posts.deleteByAuthor(person.id);
      // Or they would be sent the edits of a private post, and the owner's answers to it.
      privatePosts.deleteRecipient(person.id);
      notifications.deleteByActor(person.id);
      spread.deleteQuotesBy(person.account);
    }
    return ended;
  }
}
