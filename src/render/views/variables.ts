// What each template can use. Owners' templates rely on these, so they may gain a variable but never lose one.
// An absent value is set to undefined all the same, so that a template does not find it further out.
import type { SiteLink } from "../../model/site";
import type { WordName } from "../../model/words";
import type { Html } from "../text/html";
import type { PictureShape } from "./picture-shape";

export interface Link {
  name: string;
  href: string;
}

export interface Person {
  name: string;
  url: string | undefined;
}

export interface Count {
  /** "1,204". */
  count: string;
  /** "1,204 statuses". */
  countText: string;
}

export interface FeedVariables extends Link {
  type: string;
  url: string;
}

/** Every template sees these. */
export interface SharedVariables {
  site: {
    title: string;
    description: string | undefined;
    language: string;
    direction: "ltr" | "rtl";
    url: string;
    basePath: string;
    author: Person | undefined;
    /** The addresses of the owner's picture, and of the site's icon. */
    avatar: string | undefined;
    icon: string;
    /** The address of the wide picture above the profile. */
    header: string | undefined;
    links: SiteLink[];
    /** `content` is the value with its links, and `url` is set if the value is one address. */
    fields: { name: string; value: string; content: Html; url: string | undefined }[];
    /** The full fediverse address, if the site has one. */
    handle: string | undefined;
    /** The service's endpoints, if it is installed. They are absolute URLs, which some apps need. */
    endpoints: { rel: string; url: string }[];
    /** The feeds without topics, and the feeds with them. */
    feeds: FeedVariables[];
    allFeeds: FeedVariables[];
  };
  links: Record<"home" | "about" | "statuses" | "topics" | "search" | "follow", string>;
  /** The translated strings. `lang` is their language. */
  words: Record<WordName | "lang", string | Html>;
}

/** What `layout` and `head` see that is the same on most pages. */
export interface MenuVariables {
  menu: (Link & { isCurrent: boolean })[];
  stylesheet: string;
}

export interface LayoutVariables {
  content: Html;
  title: string;
  documentTitle: string;
  description: string | undefined;
  canonical: string | undefined;
  /** The address of the page's JSON-LD. */
  data: string | undefined;
  feed: Link | undefined;
  /** For link previews. */
  image:
    | (Pick<AttachmentVariables, "url" | "description" | "width" | "height"> & { preview: PictureFile })
    | undefined;
  isStatus: boolean;
  /** Whether it is the page of an unlisted status, which search engines should leave out. */
  isUnlisted: boolean;
  isHome: boolean;
  /** The stylesheet itself, on a page that must stand alone. */
  inlineStyle: Html | undefined;
}

/** A picture, or one of its smaller versions. */
export type PictureFile = Pick<AttachmentVariables, "url" | "width" | "height">;

export interface AttachmentVariables {
  href: string;
  url: string;
  mediaType: string;
  description: string | undefined;
  width: number | undefined;
  height: number | undefined;
  isImage: boolean;
  isAudio: boolean;
  isVideo: boolean;
  /** A picture's smaller versions, narrowest first. */
  versions: (PictureFile & { href: string; mediaType: string })[];
  /** The versions as a `srcset` attribute. */
  srcset: string | undefined;
  /** Whether it shares a row of the grid with another picture. */
  isTile: boolean;
  /** Set if the picture is long, or is tall or small and in a grid. */
  shape: PictureShape | undefined;
  isLong: boolean;
  /** Whether its description is too long to show as a caption. */
  hasLongDescription: boolean;
}

/** One status, for `entry`, `entry-body` and `credits`. */
export interface EntryVariables {
  href: string;
  url: string;
  identifier: string;
  title: string | undefined;
  content: Html;
  /** Set only if the status has a language of its own. */
  language: string | undefined;
  /** For the `dir` attributes of its title and its warning. */
  titleDirection: string;
  summaryDirection: string;
  datetime: string;
  date: string;
  time: string;
  zone: string;
  /** When it was last edited. */
  edited: { datetime: string; date: string; time: string } | undefined;
  author: Person | undefined;
  topic: Link | undefined;
  /** The content warning. */
  summary: string | undefined;
  replyTo: string | undefined;
  replyHref: string | undefined;
  /** The status or approved response that it replies to, and whether that is shown directly above it. */
  previous: Link | undefined;
  isUnderPrevious: boolean;
  /** Whether it replies to a status of this site that is deleted, or not yet published. */
  isParentMissing: boolean;
  isUnlisted: boolean;
  /** The addresses of the status that continues it, and of the first in its conversation. */
  continued: string | undefined;
  start: string | undefined;
  /** Set if this part of a conversation is a reader's. */
  response: ResponseVariables | undefined;
  attachments: AttachmentVariables[] | undefined;
  /** Whether any attachment is a tile. */
  hasGrid: boolean;
}

export interface NeighboursVariables {
  older: Link | undefined;
  newer: Link | undefined;
  hasNeighbours: boolean;
}

export interface TopicVariables extends Link, Count {
  /** The date of its newest status. */
  date: string;
  datetime: string;
}

export interface HomeVariables extends NeighboursVariables {
  pinned: EntryVariables[];
  /** The newest statuses of all months and topics, without the pinned ones. */
  stream: EntryVariables[];
  /** The newest statuses outside topics, with and without the pinned ones. */
  statuses: EntryVariables[];
  unpinned: EntryVariables[];
  topics: (TopicVariables & { latest: EntryVariables | undefined; latestText: string })[];
}

export interface AboutVariables {
  author: Person | undefined;
  content: Html | undefined;
}

export interface MonthVariables extends Link, Count {
  /** "2026-03". */
  month: string;
}

export interface ArchiveVariables extends Count {
  /** The count, in a sentence. */
  lede: Html;
  years: (Count & { year: string; months: MonthVariables[] })[];
}

export interface TopicsVariables {
  topics: TopicVariables[];
}

export interface CollectionVariables extends NeighboursVariables {
  name: string;
  isTopic: boolean;
  feed: string;
  statuses: readonly EntryVariables[];
  /** Empty if there is only one page. */
  pages: { number: string; href: string; isCurrent: boolean }[];
}

/** A page behind the home page, or of a tag. */
export interface StreamVariables extends NeighboursVariables {
  /** The tag with its `#`, or else the period. */
  name: string;
  /** The dates of its oldest and its newest status. */
  period: string;
  isTag: boolean;
  feed: string | undefined;
  /** Newest first. */
  statuses: EntryVariables[];
}

/** In reading order. */
export type ThreadVariables = Record<"earlier" | "before" | "after", EntryVariables[]>;

export interface ResponseVariables {
  url: string;
  /** A name can be faked, but the `handle` cannot. */
  author: Person & { handle: string };
  datetime: string;
  date: string;
  content: Html;
  /** The content warning. */
  summary: string | undefined;
}

export interface ConversationPart extends EntryVariables {
  /** False for the reply with which a reader begins an exchange. */
  isAnswer: boolean;
}

/** The likes, the boosts or the mentions of a status, as one line. */
export interface ReactionVariables extends Record<
  "named" | "others",
  { author: ResponseVariables["author"]; href: string; isFirst: boolean }[]
> {
  /** "150 likes". */
  countText: string;
  /** "147 more". */
  othersText: string;
}

/** The four kinds are the status's own responses, oldest first. */
export interface ResponsesVariables extends Record<
  "replies" | "likes" | "boosts" | "mentions",
  ResponseVariables[]
> {
  /** The replies to it and to the rest of its thread, each followed by the answers. */
  conversation: ConversationPart[];
  reactions: ReactionVariables[];
}

export interface StatusVariables extends NeighboursVariables {
  responses: ResponsesVariables | undefined;
  thread: ThreadVariables | undefined;
  status: EntryVariables;
  /** Its title, or an excerpt. */
  label: string;
  collection: Link;
}

export interface ExtraPageVariables {
  name: string;
  content: Html;
}

export interface FollowVariables {
  /** The URL of the feed to recommend. */
  address: string;
}

export interface MessageVariables {
  heading: string;
  text: string;
}

export type NoVariables = Record<string, never>;

/** The templates that fill a page, by name. */
export interface PageTemplates {
  home: HomeVariables;
  about: AboutVariables;
  statuses: ArchiveVariables;
  topics: TopicsVariables;
  collection: CollectionVariables;
  "stream-page": StreamVariables;
  status: StatusVariables;
  page: ExtraPageVariables;
  source: ExtraPageVariables;
  follow: FollowVariables;
  message: MessageVariables;
  search: NoVariables;
  "404": NoVariables;
}

/** The templates that the program draws by name. The rest are partials, which see what their includer sees. */
export interface TemplateVariables extends PageTemplates {
  layout: LayoutVariables;
  entry: EntryVariables;
}
