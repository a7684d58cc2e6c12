import type { PictureVersion } from "./picture-versions";
import type { Time } from "./time";

export const FORMAT_VERSION = "x_status_git_1.0";

export const MARKUPS = ["plain", "markdown"] as const;
export type Markup = (typeof MARKUPS)[number];

export interface Author {
  name: string;
  url?: string;
}

/** What a status says, apart from its attachments. */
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
  /** Where it is not the site's. */
  language?: string;
  /** A content warning. */
  summary?: string;
  replyTo?: string;
  /** When it was last edited, as an xsd:dateTime. */
  edited?: string;
  /** The routes that it had before, which lead to it. */
  movedFrom?: string[];
  /** Present if it is not published. The time of a scheduled one is when it is due. */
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

/** Shared, as most statuses have none. */
export const NO_ATTACHMENTS: readonly Attachment[] = [];

/** A status as read from a repository. */
export interface Status extends StatusFields {
  /** Its directory, from the top of the branch. */
  directory: string;
  attachments: readonly Attachment[];
}

/** What decides where a status stands in its month or topic, and whether it may. */
export type StatusKey = Pick<Status, "directory" | "id" | "identifier" | "instant">;

/** Only if both texts have one of these can their code units be in another order than their code points. */
const BEYOND_UNIT_ORDER = /[\uD800-\uFFFF]/;

/** Orders by code point, as UTF-8 bytes do; `<` would put emoji before U+E000 to U+FFFF. */
export function compareText(a: string, b: string): number {
  if (!BEYOND_UNIT_ORDER.test(a)) return a < b ? -1 : a === b ? 0 : 1;
  let index = 0;
  while (index < a.length && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

/** Oldest first. */
export function compareStatuses(a: StatusKey, b: StatusKey): number {
  return a.instant - b.instant || compareText(a.id, b.id) || compareText(a.directory, b.directory);
}
