import type { Actor } from "../store/actors";
import type { Follower } from "../store/followers";
import type { Job } from "../store/jobs";
import type { Mark } from "../store/marks";
import type { IncomingPost, StoredPost } from "../store/posts";

/** A like, a boost or a vote of the owner's. */
export interface Reaction {
  kind: "like" | "boost" | "vote";
  post: StoredPost;
  /** Absent if the post is the owner's own. */
  author: Actor | undefined;
  mark: Mark;
}

/** A direct or followers-only post of the owner's, as it is now. */
export interface PrivateMessage {
  post: StoredPost;
  recipients: readonly Actor[];
}

/**
 * What the core asks of the channel through which accounts can be reached. A method that returns jobs sends nothing
 * itself, so that its caller can store them in the transaction of the change.
 */
export interface Federation {
  /** Throws unless the site has an account to act as. */
  requireAccount(): void;
  /** Finds and stores an account, by `@name@host` or by an address. */
  findAccount(name: string): Promise<Actor>;
  /** Fetches a post from its own server, and stores its author. */
  fetchPost(address: string): Promise<IncomingPost>;
  /** The address by which others know a post of the owner's, and the IRI for such an address. */
  addressOf(identifier: string): string;
  identifierAt(address: string): string | undefined;
  /** The mark that it returns is to be stored, and given back to undo the reaction. */
  react(reaction: Reaction): { jobs: Job[]; mark: Mark };
  undo(reaction: Reaction): Job[];
  /** `informed` are the inboxes that have an earlier version. It returns those that have one after these jobs. */
  sendPrivate(message: PrivateMessage, informed: readonly string[]): { jobs: Job[]; inboxes: string[] };
  deletePrivate(message: PrivateMessage, inboxes: readonly string[]): Job;
  answerFollow(follower: Follower, isAccepted: boolean): Job;
}
