import type { PictureVersion } from "./picture-versions";
import type { Time } from "./time";

export const FORMAT_VERSION = "x_status_git_1.0";

export const MARKUPS = ["plain", "markdown"] as const;
export type Markup = (typeof MARKUPS)[number];

export interface Author {
  name: string;
  url?: string;
}

/** The fields of a status, apart from its attachments. */
export interface StatusFields extends Time {
  /** The local identifier: the last segment of the permalink. */
  id: string;
  /** The IRI that identifies the status for ever. */
  identifier: string;
  text: string;
  /** Absent for plain markup. */
  markup?: "markdown";
  topic?: string;
  title?: string;
  author?: Author;
  /** Set only if it differs from the site's language. */
  language?: string;
  /** A content warning. */
  summary?: string;
  replyTo?: string;
  /** Absent for a public status. An unlisted one has its page, but is in no list. */
  visibility?: "unlisted";
  /** When it was last edited, as an xsd:dateTime. */
  edited?: string;
  /** Its former routes, which redirect to it. */
  movedFrom?: string[];
  /** Set if it is unpublished. A scheduled draft's time is when it is due. */
  draft?: "kept" | "scheduled";
}

export interface Attachment {
  /** The git blob that holds it. */
  object: string;
  size: number;
  /** In lower case, without the dot. */
  extension: string;
  mediaType: string;
  description?: string;
  width?: number;
  height?: number;
  /** Smaller versions of a picture, narrowest first. */
  versions?: PictureVersion[];
}

/** One shared empty list, as most statuses have no attachments. */
export const NO_ATTACHMENTS: readonly Attachment[] = [];

/** A status as read from a repository. */
export interface Status extends StatusFields {
  /** Its directory, relative to the root of the branch. */
  directory: string;
  attachments: readonly Attachment[];
}

/** The fields that decide a status's order in its month or topic, and whether it collides with another. */
export type StatusKey = Pick<Status, "directory" | "id" | "identifier" | "instant">;

/** UTF-16 order can differ from code point order only if both strings contain one of these. */
const HIGH_CODE_UNIT = /[\uD800-\uFFFF]/;

/** Orders by code point, as UTF-8 bytes do; `<` would put emoji before U+E000 to U+FFFF. */
export function compareText(a: string, b: string): number {
  if (!HIGH_CODE_UNIT.test(a)) return a < b ? -1 : a === b ? 0 : 1;
  let index = 0;
  while (index < a.length && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

/** Sorts oldest first. */
export function compareStatuses(a: StatusKey, b: StatusKey): number {
  return a.instant - b.instant || compareText(a.id, b.id) || compareText(a.directory, b.directory);
}
