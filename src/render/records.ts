// Records are the only data that an output can read. An unchanged record is the same object in the old and new build.
import type { StrangerResponse } from "../model/response";
import type { Attachment, StatusKey } from "../model/status";
import type { StatusNode } from "../model/vocabulary";
import type { Caption } from "./text/caption";

/** How many statuses a main feed holds. */
export const FEED_LENGTH = 50;

/** Enough of a status to link to it. */
export interface StatusLink {
  readonly route: string;
  /** Its title, or an excerpt. */
  readonly label: string;
}

export interface StatusRecord extends StatusKey, StatusLink {
  readonly node: StatusNode;
  readonly caption: Caption;
  readonly attachments: readonly Attachment[];
  /** Its route under another Unicode spelling of its topic, where it is served too. */
  readonly alias: string | undefined;
  readonly edited: string | undefined;
  readonly atomEntry: string;
}

/** A route that a status had, and the one that it has now. */
export type Move = [from: string, to: string];

/** What is known of a month or a topic without loading its statuses. Only `unlisted` and `moves` cover unlisted ones. */
export interface CollectionSummary {
  route: string;
  count: number;
  /** How many unlisted statuses it has, if any. */
  unlisted?: number;
  /** When its newest status was written, as text and as an instant. */
  updated: string;
  instant: number;
  /** A topic's newest status, for the home page. */
  latest?: StatusNode;
  /** The aliases of its statuses. */
  aliases?: string[];
  /** When one of its statuses was last edited. */
  edited?: string;
  moves?: Move[];
}

export interface CollectionRecord {
  readonly summary: CollectionSummary;
  /** These are separate records, so that a neighbouring month depends on one status and not on this whole month. */
  readonly oldest: StatusLink;
  readonly newest: StatusLink;
  /** The listed ones, oldest first. */
  statuses(): readonly StatusRecord[];
  /** These are in nothing else that this record gives. */
  unlisted(): readonly StatusRecord[];
  /** The last `FEED_LENGTH` statuses. A long topic can load these without the rest. */
  lastStatuses(): readonly StatusRecord[];
  /** The JSON-LD of its statuses, oldest first and comma-separated. */
  jsonItems(): readonly Uint8Array[];
  /** The Atom entries of its statuses, newest first. */
  atomEntries(): readonly Uint8Array[];
}

/** What is known of a decade without loading its months. */
export interface DecadeSummary extends Pick<CollectionSummary, "count" | "unlisted" | "instant" | "moves"> {
  /** See `decadePrefix`. */
  prefix: string;
}

/** What a decade adds to the archive. */
export interface ArchivePart {
  /** The JSON-LD of its months, oldest first and comma-separated. */
  items: string;
  /** Its years as the built-in page shows them. */
  years: string;
}

/** Months are grouped by decade, because an old site has thousands and a push should load only a few. */
export interface DecadeRecord {
  readonly summary: DecadeSummary;
  /** Oldest first, and never empty. */
  months(): readonly CollectionRecord[];
  archivePart(name: keyof ArchivePart): string;
}

/** A reader's reply has no page. In a thread, it goes by the route of the status that it answers, and its own id. */
export function readerReplyRoute(status: string, id: string): string {
  return `${status}#${id}`;
}

export function isReaderReply(route: string): boolean {
  return route.includes("#");
}

/** A status's links to its neighbours in a thread. */
export interface ThreadLinks {
  /** The status, or the reader's reply, that it answers. */
  previous?: StatusLink;
  /** The route of the status that continues it. */
  next?: string;
  /** The route of the conversation's first status. */
  start?: string;
  /** Set if it answers a status of this site that is deleted, or not yet published. */
  isParentMissing?: true;
}

export interface ThreadEntry extends ThreadLinks {
  route: string;
  /** A status's JSON-LD, or a reader's response. */
  json: string;
}

/** What a status's page shows of its thread, in reading order. */
export interface ThreadView extends ThreadLinks {
  before: ThreadEntry[];
  after: ThreadEntry[];
}

/** The threads of one month's or topic's statuses. Each method returns undefined for a status that is in no thread. */
export interface ThreadsRecord {
  marksOf(route: string): ThreadLinks | undefined;
  viewOf(route: string): ThreadView | undefined;
}

/** The approved responses to the statuses of one month or topic. */
export interface ResponsesRecord {
  /** Oldest first. */
  to(route: string): readonly StrangerResponse[] | undefined;
}

/** A status in a stream: a list of statuses in order of time, across months and topics. */
export interface StreamEntry {
  readonly route: string;
  readonly instant: number;
  readonly node: StatusNode;
  /** `node`, serialised. */
  readonly json: Uint8Array;
  readonly marks: ThreadLinks | undefined;
  /** The sizes of its attachments, for feeds. */
  readonly sizes: number[] | undefined;
}

/** What is known of a stream, or of one period of it, without loading it. */
export interface StreamSummary {
  /** See `periods.ts`. */
  period: string;
  count: number;
  /** The names of its oldest and its newest page. */
  firstPage: string;
  lastPage: string;
}

/** A period of a stream. It has either shorter periods as parts, or entries, and is then called a volume. */
export interface StreamRecord {
  readonly summary: StreamSummary;
  /** Both are oldest first. */
  parts(): readonly StreamRecord[];
  entries(): readonly StreamEntry[];
}

export interface StreamShard {
  /** By name. */
  streams(): ReadonlyMap<string, StreamRecord>;
}

/** The search index of one decade. */
export interface SearchIndexRecord {
  shard(number: number): [names: string[], filters: string[]];
}

/** One shard of the index from identifiers to routes. */
export interface LookupRecord {
  bytes(): Uint8Array;
}

/** A file that was compiled from a source in `sources/`. */
export interface SourceFileRecord {
  bytes(): Uint8Array;
}

/** A file in git. */
export interface BlobRecord {
  object: string;
  size: number;
}

/** The owner's files that affect no status's page, and so need no full build. Each is identified by its blob. */
export interface OwnerRecords {
  stylesheet?: string;
  pages: [name: string, object: string][];
  staticFiles: [path: string, BlobRecord][];
}

export interface SiteRecords extends OwnerRecords {
  /** Oldest first. */
  decades: readonly DecadeRecord[];
  /** In order of route. */
  topics: readonly CollectionRecord[];
  /** The months and topics that have only unlisted statuses. They are not among those above, so nothing links to them. */
  unadvertised: readonly CollectionRecord[];
  lookup: ReadonlyMap<string, LookupRecord>;
  streams: ReadonlyMap<string, StreamShard>;
  /** By decade, oldest first. */
  searchIndex: ReadonlyMap<string, SearchIndexRecord>;
  /** By collection. */
  threads: ReadonlyMap<string, ThreadsRecord>;
  responses: ReadonlyMap<string, ResponsesRecord>;
  sourceFiles: readonly [paths: readonly string[], SourceFileRecord][];
  /** In the order of `site.json`. */
  pinned: readonly StatusRecord[];
}
