import type { ListedAccount, ListedPost, NotificationKind } from "./posts";

/** The likes, or the boosts, of one status. `upTo` leaves out those that have come since the owner looked. */
export interface ReactionGroup {
  kind: "like" | "boost";
  /** The status's IRI. */
  about: string;
  upTo: number;
}

/** What a decision is about: one response by its short identifier, or a group. */
export type Selection = string | ReactionGroup;

export const REVERSIBLE_DECISIONS = ["approve", "reject", "unpublish", "trust"] as const;
export type ReversibleDecision = (typeof REVERSIBLE_DECISIONS)[number];

export const INBOX_LISTS = [
  "talk",
  "messages",
  "applause",
  "waitingPosts",
  "waitingReactions",
  "publishedPosts",
  "publishedReactions",
] as const;
export type InboxList = (typeof INBOX_LISTS)[number];

/** A notification or a response, or a group of them, with all that the owner needs to decide on it. */
export interface InboxCard<Post = ListedPost> {
  /** Tells it from the others of its list. */
  key: string;
  kind: NotificationKind;
  time: string;
  /** The id of its newest notification, while that is unread. */
  unreadId?: number;
  count: number;
  /** The newest few of `count`. */
  accounts: ListedAccount[];
  /** What they wrote. */
  post?: Post;
  /** The post that it answers, likes or boosts. */
  about?: { id: string; label: string };
  /** The words of a notice. */
  text?: string;
  /** The part of it that waits to be published, and the part that is. */
  waiting?: { selection: Selection; count: number };
  published?: { selection: Selection; count: number };
  /** The short identifier of a response that can never be published. */
  unpublishable?: string;
}

export interface Page<Item> {
  items: Item[];
  /** Asks for the items after these. Absent at the end. */
  next?: string;
}
