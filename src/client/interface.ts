// The library's public types. They use no Node types, which a user's project may lack.
import type { Author } from "../model/status";

export interface ReadOptions {
  /** Follow every page, and from a site's home its topics too. */
  all?: boolean;
  /** Follow pages until there are this many statuses. With neither option: the newest page's newest 20. */
  limit?: number;
  limits?: Partial<Limits>;
  /** Makes every request, for instance to refuse some hosts. */
  fetch?: typeof globalThis.fetch;
}

export interface Limits {
  /** For one request. */
  redirects: number;
  /** For one response, once decompressed. */
  bytes: number;
  /** For one request, with its redirects and its body. */
  milliseconds: number;
  /** This limit and the following ones apply to the whole read. */
  requests: number;
  totalBytes: number;
  totalMilliseconds: number;
}

const MIB = 1 << 20;

export const DEFAULT_LIMITS: Limits = {
  redirects: 10,
  bytes: 64 * MIB,
  milliseconds: 20_000,
  requests: 5000,
  totalBytes: 512 * MIB,
  totalMilliseconds: 600_000,
};

export interface PublishedAttachment {
  url: string;
  mediaType?: string;
  description?: string;
}

/** A status as a site publishes it. Every value is the site's own, so treat none as trusted. */
export interface PublishedStatus {
  /** The permalink. */
  url?: string;
  identifier?: string;
  /** An xsd:dateTime. */
  created?: string;
  /** When it was last edited, as an xsd:dateTime. */
  edited?: string;
  title?: string;
  topic?: string;
  author?: Author;
  /** Set only if it differs from the site's language. */
  language?: string;
  /** A content warning. */
  summary?: string;
  replyTo?: string;
  /** `content` in plain markup, or in Markdown if `markup` says so. */
  text: string;
  /** Absent if plain markup can express all of `content`. */
  markup?: "markdown";
  /** XHTML, not sanitised. */
  content: string;
  attachments: PublishedAttachment[];
}
