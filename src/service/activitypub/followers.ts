import * as z from "zod/mini";
import { hashOf } from "../access";
import { log } from "../shared/log";
import { Records, type StateFolder } from "../state";

const Follower = z.object({
  /** The actor's id. */
  account: z.string(),
  handle: z.string(),
  /** Its server's shared one, where there is one. */
  inbox: z.string(),
  /** The id of its Follow. */
  follow: z.optional(z.string()),
});
export type Follower = z.infer<typeof Follower>;

const MOST_FOLLOWERS = { fromOneHost: 10_000, inAll: 100_000 };
const HOST_DIGITS = 8;

/** It starts with the host, so that a host's followers can be counted by their files' names. */
export function followerKey(account: string): string {
  return hashOf(new URL(account).hostname).slice(0, HOST_DIGITS) + hashOf(account).slice(0, 24);
}

export class Followers {
  readonly records: Records<Follower>;

  constructor(state: StateFolder) {
    this.records = new Records(state.folder("followers"), Follower);
  }

  /** False if there is no room. */
  add(follower: Follower): boolean {
    const key = followerKey(follower.account);
    const others = this.records.keys().filter((it) => it !== key);
    const ofHost = others.filter((it) => it.startsWith(key.slice(0, HOST_DIGITS)));
    if (others.length >= MOST_FOLLOWERS.inAll || ofHost.length >= MOST_FOLLOWERS.fromOneHost) return false;
    this.records.set(key, follower);
    return true;
  }

  remove(account: string): void {
    this.records.delete(followerKey(account));
  }

  /** Gives them. */
  removeWhere(test: (follower: Follower) => boolean): Follower[] {
    return [...this.records.entries(log)].flatMap(([key, it]) =>
      test(it) && this.records.delete(key) ? it : [],
    );
  }

  inboxes(): string[] {
    const inboxes = new Set<string>();
    for (const [, { inbox }] of this.records.entries(log)) inboxes.add(inbox);
    return [...inboxes];
  }
}
