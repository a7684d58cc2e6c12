import type { Person } from "../../store/actors";
import type { StoredFollow } from "../../store/follows";

/** A way to follow someone. */
export interface FollowChannel {
  /** It is stored with each follow, and must never change. */
  readonly name: string;
  /** Finds what can be followed at an address, and stores it as a person. It throws with the reason if nothing can. */
  find(address: string): Promise<Person>;
  /** Stores the follow, and any job that asks for it. It is called in a transaction, and again to repeat a request. */
  follow(person: Person): void;
  /** Brings the recent posts of someone who is followed into the timeline. */
  loadRecent(person: Person): Promise<void>;
  /** Called in the transaction that ends a follow. */
  unfollow(follow: StoredFollow): void;
}
