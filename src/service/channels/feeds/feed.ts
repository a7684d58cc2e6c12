import type { FeedEntry } from "../../../archive/feeds/entry";
import { hashOf } from "../../shared/hash";

export const CHANNEL_NAME = "feeds";

/** An entry is parsed only if its fingerprint is new, since most of a feed is the same each time. */
export interface Item {
  fingerprint: string;
  read: () => FeedEntry & { language?: string };
}

/** Atom, RSS, JSON Feed, or the newest pages of an x_status_git site. Nothing in it is cleaned yet. */
export interface Feed {
  title?: string;
  page?: string;
  description?: string;
  icon?: string;
  items: Item[];
  /** The ids of entries that it says are deleted. */
  deleted?: string[];
  /** What it promises to list. A missing entry means a deletion only where there is such a promise. */
  lists?: "all" | "newest";
  isStatusSite?: boolean;
}

/** What tells whether a document has changed. */
export interface Version {
  url: string;
  etag?: string;
  lastModified?: string;
  /** Of its bytes, for a server that ignores conditional requests. */
  digest: string;
}

/** Where a feed is read from. */
export interface Source {
  url: string;
  /** Whether it is the JSON-LD of a site that names no feed. */
  isLinkedData?: boolean;
}

export interface Reading extends Source {
  /** Absent if nothing has changed. */
  feed?: Feed;
  versions: Version[];
  headers: Headers;
}

/** What is stored with the follow. */
export interface FeedState extends Source {
  versions?: Version[];
  /** When it last answered well. */
  readAt?: number;
  /** When it last had something new. */
  activeAt?: number;
  failures?: number;
  failingSince?: number;
}

export function shortHash(content: string | Uint8Array): string {
  return hashOf(content).slice(0, 24);
}

export function itemOf(written: unknown, read: Item["read"]): Item {
  const json = JSON.stringify(written, (_, value: unknown) => (value instanceof Map ? [...value] : value));
  return { fingerprint: shortHash(json), read };
}
