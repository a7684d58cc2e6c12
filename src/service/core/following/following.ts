import { isWebAddress } from "../../../model/links";
import { messageOf, quoted, UserError } from "../../../model/problem";
import type { JobRunner } from "../../jobs/job-runner";
import { HOUR } from "../../shared/durations";
import { log } from "../../shared/log";
import type { Person } from "../../store/actors";
import type { StoredFollow } from "../../store/follows";
import type { Tables } from "../../store/store";
import { Refusal } from "../errors";
import type { Rules } from "../responses/rules";
import type { FollowChannel } from "./follow-channel";

const RECENT_POSTS_JOB = "recent posts";

export interface FollowOutcome {
  follow: StoredFollow;
  /** False if the owner followed them already. */
  isNew: boolean;
}

export function isHandle(written: string): boolean {
  return /^(?:acct:)?@?[^\s@/:]+@[^\s@/]+$/.test(written);
}

/** People leave the scheme off a site's address, and the first @ off a handle. */
export function normalizeAddress(written: string): string {
  const address = written.trim().replace(/^feed:(?:\/\/|(?=https?:))/i, "");
  if (isHandle(address)) return address.replace(/^(?:acct:)?@?/, "@");
  const url = /^[^\s/:@]+\.[^\s/:@]+(?:[:/]|$)/.test(address) ? `https://${address}` : address;
  if (isWebAddress(url)) return new URL(url).href;
  throw new UserError(
    `${quoted(written)} is no handle or address. Write it like @ann@social.example, or https://blog.example/.`,
  );
}

/** Whom the owner follows. */
export class Following {
  constructor(
    private readonly siteUrl: string,
    private readonly store: Tables<"follows" | "posts" | "actors">,
    private readonly rules: Rules,
    private readonly jobs: JobRunner,
    /** In the order in which they are tried. */
    private readonly channels: readonly FollowChannel[],
  ) {
    jobs.register(RECENT_POSTS_JOB, { lifetime: HOUR, run: ({ body }) => this.loadRecent(body) });
  }

  /** With `inBackground`, as for a long list, it returns before their recent posts are in the timeline. */
  async follow(written: string, { inBackground = false } = {}): Promise<FollowOutcome> {
    const address = normalizeAddress(written);
    const known = this.named(address);
    if (known?.isAccepted && !known.trouble) return { follow: known, isNew: false };
    const [channel, person] = await this.find(address);
    if (this.rules.blocks(person))
      throw new Refusal(
        "blocked",
        `${person.handle} is blocked. End that first, with status-git unblock.`,
        person.handle,
      );
    const earlier = this.store.follows.get(person.account);
    if (earlier?.isAccepted && !earlier.trouble) return { follow: earlier, isNew: false };
    const follow = this.start(channel, person, inBackground);
    if (!inBackground)
      await this.loadRecent(person.account).catch((error: unknown) =>
        log(`the recent posts of ${person.handle} could not be read: ${messageOf(error)}`),
      );
    return { follow: this.store.follows.get(person.account) ?? follow, isNew: !earlier };
  }

  /** Follows someone whom the channel has found already. */
  start(channel: FollowChannel, person: Person, loadsRecent = true): StoredFollow {
    const { account } = person;
    return this.store.transaction(() => {
      channel.follow(person);
      // One target for each host, so that a long list asks no server for many things at once.
      const targets = [new URL(account).origin];
      if (loadsRecent)
        this.jobs.add({ kind: RECENT_POSTS_JOB, subject: `recent ${account}`, body: account, targets });
      return this.store.follows.get(account) as StoredFollow;
    });
  }

  async unfollow(written: string): Promise<StoredFollow> {
    const address = normalizeAddress(written);
    const found = this.named(address) ?? (await this.foundAt(address));
    if (!found) throw new UserError(`you do not follow ${address}. See status-git following.`);
    this.end(found);
    return found;
  }

  /** Their posts leave the timeline. Without `tellsThem`, as after they have ended it, nothing is sent. */
  end(follow: StoredFollow, tellsThem = true): void {
    this.store.transaction(() => {
      if (tellsThem) this.channelOf(follow)?.unfollow(follow);
      this.store.follows.delete(follow.actorId);
      this.store.posts.removeFromTimeline(follow.actorId);
    });
  }

  /** Finds and stores whoever could be followed there. */
  async lookUp(written: string): Promise<Person> {
    return (await this.find(normalizeAddress(written)))[1];
  }

  list(): StoredFollow[] {
    return this.store.follows.list();
  }

  /** By handle, or by the address of their account or of their page. No request is made, as their server may be gone. */
  private named(address: string): StoredFollow | undefined {
    const { follows, actors } = this.store;
    if (isHandle(address)) return follows.get(actors.withHandle(address)?.account ?? "");
    const bare = (url: string): string => url.replace(/\/$/, "");
    return follows.get(address) ?? follows.list().find(({ url }) => bare(url) === bare(address));
  }

  private async foundAt(address: string): Promise<StoredFollow | undefined> {
    for (const channel of this.channels) {
      const person = await channel.find(address).catch(() => undefined);
      const follow = person && this.store.follows.get(person.account);
      if (follow) return follow;
    }
    return undefined;
  }

  private async find(address: string): Promise<[FollowChannel, Person]> {
    let failure: unknown;
    // Only the first channel knows handles.
    for (const channel of this.channels.slice(0, isHandle(address) ? 1 : undefined)) {
      const person = await channel.find(address).catch((error: unknown) => void (failure = error));
      if (person?.url.replace(/\/$/, "") === this.siteUrl)
        throw new UserError(`${address} is your own site.`);
      if (person) return [channel, person];
    }
    throw new Refusal(
      "notFound",
      `${address} cannot be followed: ${messageOf(failure).replace(/\.?$/, ".")}`,
      address,
    );
  }

  private async loadRecent(account: string): Promise<void> {
    const follow = this.store.follows.get(account);
    if (follow) await this.channelOf(follow)?.loadRecent(follow);
  }

  private channelOf({ channel }: StoredFollow): FollowChannel | undefined {
    return this.channels.find(({ name }) => name === channel);
  }
}
