// What the owner's app asks of the service. A query is a GET and an action a POST, and both take and give JSON.
import type { ProfileField, SiteLink } from "../../model/site";
import type { InboxCard, InboxList, Page, ReversibleDecision, Selection } from "./inbox";
import type { ListedOwnPost, OwnPostFilter } from "./own-posts";
import type { ListedAccount, ListedPost } from "./posts";
import type { PushSubscriptionData } from "./push";

export interface AppPost extends Omit<ListedPost, "boosted"> {
  boosted?: AppPost;
  /** When the service read it, so that of two copies the app shows the newer. */
  readAt: number;
  counts: { replies: number; likes: number; boosts: number };
  /** The handle of the one whom it answers. */
  answers?: string;
  /** The topic that an answer takes over. */
  topic?: string;
}

export interface Summary {
  /** Changes when the app's code or words do. */
  release: string;
  me: ListedAccount;
  unread: number;
  newestNotification: number;
  /** How many responses wait to be published, and how many requests were lately refused because of a limit. */
  waiting: number;
  refused: number;
}

export interface Relationship {
  follows: "no" | "asked" | "yes";
  isFollowed: "no" | "asked" | "yes";
  isMuted: boolean;
  isBlocked: boolean;
  /** Through a block of their whole host. */
  isHostBlocked: boolean;
}

export interface Person {
  account: ListedAccount;
  /** Absent for the owner. */
  relationship?: Relationship;
  /** Whether it is a followed feed that cannot be read just now. */
  isUnreachable?: boolean;
}

export const RELATION_CHANGES = [
  "follow",
  "unfollow",
  "mute",
  "unmute",
  "block",
  "unblock",
  "accept",
  "remove",
] as const;
export type RelationChange = (typeof RELATION_CHANGES)[number];

export const RULE_KINDS = ["trusted", "muted", "blocked"] as const;
export type RuleKind = (typeof RULE_KINDS)[number];

export interface ProfileFields {
  title: string;
  description: string;
  links: SiteLink[];
  fields: ProfileField[];
  approveFollowers: boolean;
}

export interface SignIn {
  id: string;
  name: string;
  kind: "browser" | "app";
  created: string;
  isThisBrowser: boolean;
}

export interface Health {
  version: string;
  publishing?: "diskFull" | "publishFailed" | "repositoryUnreadable";
  waitingDeliveries: number;
  failing: { host: string; count: number; since: string }[];
  unreachableFeeds: number;
  /** Deletions of many statuses at once, which are not sent until the owner says so. */
  heldDeletions: number;
}

export const PAGE_LENGTH = 20;
/** The most that the service gives at once, and that the app keeps for when there is no connection. */
export const MAX_PAGE_LENGTH = 200;

export interface Paging {
  /** The `next` of the page before. */
  from?: string;
  limit?: number;
  /** For a list of posts, the id before which to stop. */
  until?: string;
}

type Nothing = Record<string, never>;
/** Each call is its input and its output. */
export type Call = [input: object, output: unknown];

export interface Queries {
  summary: [Nothing, Summary];
  home: [Paging, Page<AppPost>];
  bookmarks: [Paging, Page<AppPost>];
  tagged: [Paging & { tag: string }, Page<AppPost>];
  postsOf: [Paging & { id: string }, Page<AppPost>];
  /** By its id or its address. */
  post: [{ reference: string }, AppPost];
  thread: [{ id: string }, { ancestors: AppPost[]; post: AppPost; descendants: AppPost[] }];
  /** By their id, handle or address. */
  person: [{ reference: string }, Person];
  find: [{ words: string }, { people: Person[]; posts: AppPost[] }];
  completions: [{ start: string }, { text: string; account?: ListedAccount }[]];
  topics: [Nothing, string[]];
  inbox: [Paging & { list: InboxList }, Page<InboxCard<AppPost>>];
  ownPosts: [Paging & { filter: OwnPostFilter; words: string }, Page<ListedOwnPost>];
  profile: [Nothing, ProfileFields & { avatar?: string; header?: string }];
  people: [Paging & { list: "following" | "followers" | "requests" }, Page<Person>];
  rules: [Nothing, Record<RuleKind, { who: string; label: string }[]>];
  signIns: [Nothing, SignIn[]];
  health: [Nothing, Health];
  push: [Nothing, { publicKey: string; endpoint?: string }];
}

export interface Actions {
  react: [{ id: string; kind: "like" | "boost" | "bookmark"; isOn: boolean }, AppPost];
  vote: [{ id: string; choices: number[] }, AppPost];
  relate: [{ id: string; change: RelationChange }, Person];
  markRead: [{ ids: number[]; applauseUpTo?: number }, null];
  /** `undo` is what takes it back. */
  decide: [{ decision: ReversibleDecision; selections: Selection[] }, { count: number; undo?: string }];
  undo: [{ undo: string }, null];
  blockSender: [{ response: string }, null];
  pin: [{ iri: string; isPinned: boolean }, null];
  /** A picture is given as the address of an upload. */
  editProfile: [Partial<ProfileFields> & { avatar?: string; header?: string }, null];
  setRule: [{ kind: RuleKind; who: string; isOn: boolean }, null];
  revoke: [{ id: string }, null];
  sendDeletions: [Nothing, null];
  /** With no `subscription`, it ends this browser's. */
  setPush: [{ subscription?: PushSubscriptionData }, null];
}
