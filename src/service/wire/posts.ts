// Posts, accounts and notifications as the owner is shown them. The commands print these for `--json`.
import type { Visibility } from "../../model/visibility";

/** A picture that stands for `:code:` in a text or a name. */
export interface Emoji {
  code: string;
  url: string;
}

export interface PostAttachment {
  kind: "image" | "video" | "audio" | "file";
  url: string;
  mediaType?: string;
  description?: string;
  width?: number;
  height?: number;
}

export interface Poll {
  options: { name: string; votes: number }[];
  isMultiple: boolean;
  endsAt?: string;
  voters?: number;
}

/** What a post says. Its `html` has been cleaned, and all else is plain text. */
export interface PostContent {
  visibility: Visibility;
  html: string;
  /** Of an article. */
  title?: string;
  /** A content warning. */
  summary?: string;
  /** Whether its attachments are to be hidden at first. */
  isSensitive?: boolean;
  language?: string;
  edited?: string;
  attachments?: PostAttachment[];
  emojis?: Emoji[];
  mentions?: { account: string; handle: string }[];
  tags?: string[];
  poll?: Poll;
  /** The address of the post that it quotes. */
  quote?: string;
}

/** What an account says of itself, beyond its name. */
export interface AccountProfile {
  /** Cleaned HTML. */
  summary?: string;
  avatar?: string;
  header?: string;
  emojis?: Emoji[];
  /** Each `value` is cleaned HTML. */
  fields?: { name: string; value: string }[];
  /** Whether it approves each follower. */
  isLocked?: boolean;
  isBot?: boolean;
  /** A feed can be read, but takes no answer of any kind. */
  isFeed?: boolean;
}

export interface ListedAccount extends AccountProfile {
  /** A string of digits. The owner's is "0". */
  id: string;
  /** An actor's id, a feed's address, or the address that a Webmention's author is known by. */
  account: string;
  handle: string;
  name: string;
  url: string;
}

/** The addresses of other people's media lead to the service's proxy. */
export interface ListedPost extends PostContent {
  /** A string of digits that sorts by time. */
  id: string;
  iri: string;
  url: string;
  author: ListedAccount;
  published: string;
  /** The id of the post that it answers, if that is stored, and its address. */
  parent?: { id?: string; url: string; authorId?: string };
  /** For a boost: the post. The boost has no content of its own. */
  boosted?: ListedPost;
  /** What the owner has done with it. */
  isLiked: boolean;
  isBoosted: boolean;
  isBookmarked: boolean;
  /** Indexes of the poll's options. */
  ownVotes?: number[];
}

export type NotificationKind =
  | "mention"
  | "reply"
  | "message"
  | "quote"
  | "like"
  | "boost"
  | "follow"
  | "follow-request"
  /** From the service itself, such as that a feed has stopped answering. */
  | "notice";

/** One notification, or all the likes or all the boosts of one post. */
export interface ListedNotification {
  /** A string of digits that sorts by time. Of a group, it is the newest's. */
  id: string;
  kind: NotificationKind;
  time: string;
  isRead: boolean;
  count: number;
  /** The newest few of `count`. A notice has none. */
  accounts: ListedAccount[];
  /** What was written, or else the owner's post that was liked or boosted. */
  post?: ListedPost;
  /** The words of a notice, or the emoji of a reaction. */
  text?: string;
  /** Its identifier in `status-git responses`, if it waits there to be published. */
  waitsAs?: string;
}

export interface ListedFollow extends ListedAccount {
  /** False until the other server accepts. */
  isAccepted: boolean;
  since: string;
  /** Why a feed cannot be read just now. */
  trouble?: string;
}
