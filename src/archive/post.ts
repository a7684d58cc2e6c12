import { createHash } from "node:crypto";
import * as z from "zod/mini";
import type { Block } from "../foreign/blocks";
import { cleanText, oneLine } from "../model/decode";
import { isStrictIri } from "../model/links";
import { quoted, UserError } from "../model/problem";
import type { ProfileField } from "../model/site";
import type { StatusFields } from "../model/status";
import { parseTime, type Time } from "../model/time";
import { parentOf } from "../model/tree";
import { WrongInput, type Container } from "./container";
import type { Findings } from "./findings";
import type { ExportedList } from "./mastodon/lists";

export interface ForeignMedia {
  /** Its name in the container. */
  name: string;
  /** Set if its name has no extension. */
  extension?: string;
  description?: string;
  /** The placeholder link, in plain markup, that the text has until the file is attached. */
  placeholder?: string;
  /** Set for formats that normally contain no files, where a warning for each missing one would be noise. */
  isUsuallyAbsent?: boolean;
}

/** A post as an archive has it. Its text is status markup already. */
export interface ForeignPost extends StatusFields {
  /** Its content, if plain markup cannot express it. It is then written as Markdown. */
  blocks?: Block[];
  media: ForeignMedia[];
  /** Whether it comes from our own export, and so is kept exactly, even if empty. */
  isOurs?: boolean;
  /** Why it may not have been public, if the source cannot tell. */
  doubt?: string;
  /** The texts that an earlier import may have stored for it. A status that still has one is brought up to date. */
  formerTexts?: () => string[];
}

/** The profile of the account that an archive is of. Its texts are plain, and one line each. */
export interface ForeignProfile {
  name?: string;
  description?: string;
  fields?: ProfileField[];
  /** Names in the container. */
  avatar?: string;
  header?: string;
  /** `id` is the address of its actor. */
  account?: { id: string; handle?: string; approveFollowers?: boolean; indexable?: boolean };
}

/** A post of the archive to which another one links. */
export interface LinkedPost {
  status: Pick<StatusFields, "id" | "identifier" | "created" | "instant">;
  /** False if this import leaves it out. An earlier one may have taken it. */
  isImported: boolean;
}

/** The site that the posts go to. */
export interface Destination {
  url: string | undefined;
  language: string;
  /** The published route that a post has, or will have after this import. */
  routeOf: (post: LinkedPost) => string | undefined;
}

/**
 * A record that must not be published, as it is private or not a post. The summary warns if an earlier import took it.
 */
export interface Withheld {
  reason: string;
  /** The identifier that an earlier import would have given it. */
  identifier: string | undefined;
  /** Unlisted posts are imported only on request. */
  isUnlisted?: boolean;
}

/** The result of reading a record. A string says why a harmless record is skipped. */
export type Outcome = ForeignPost | Withheld | string;

/** One record of an archive. `read` returns the post, or why it is left out; it throws if the record is bad. */
export interface ArchiveRecord {
  where: string;
  read: () => Outcome | Promise<Outcome>;
}

export interface Archive {
  format: string;
  records: AsyncIterable<ArchiveRecord> | Iterable<ArchiveRecord>;
  /** If set, files in dated folders next to it are its uploads, not posts. */
  isBlogExport?: boolean;
  /** What a Mastodon archive holds besides posts. */
  account?: { readProfile: () => Promise<ForeignProfile | undefined>; lists: ExportedList[] };
}

/** The context passed to the reader of every format. */
export interface ImportContext {
  container: Container;
  findings: Findings;
  includeUnlisted: boolean;
  /** Whether to import the posts of an account or blog that was not public as a whole. */
  includeRestricted: boolean;
  /** Set once the format is known, before any record is read. */
  destination?: Destination;
}

/** A field that may be missing, null or of some other type without spoiling its record. */
export function lenient<T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T | undefined> {
  return z.catch(z.optional(schema), undefined);
}

export const optionalText = lenient(z.string());

export function parsed<T>(schema: z.ZodMiniType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new UserError(`${result.error.issues[0]?.path.join(".") || "the record"} is missing or malformed`);
}

/** The zone names of RFC 822. The hook accepts none of them, because they are ambiguous: CST is also China's. */
const RFC_822_ZONES: Record<string, string> = {
  EDT: "-0400",
  EST: "-0500",
  CDT: "-0500",
  CST: "-0600",
  MDT: "-0600",
  MST: "-0700",
  PDT: "-0700",
  PST: "-0800",
  CET: "+0100",
  CEST: "+0200",
};

/** Parses every date format that a `3=` file accepts, and RFC 822's. */
export function timeIn(written: string | undefined): Time | undefined {
  return parseTime(
    (written ?? "")
      .trim()
      .replace(/ \([A-Z]{1,5}\)$/, "")
      .replace(/\b[A-Z]{3,4}$/, (zone) => RFC_822_ZONES[zone] ?? zone)
      // RFC 822 has two-digit years, and RFC 2822 says which century they are in.
      .replace(/(?<=\b\d\d? [A-Z][a-z]{2} )\d\d(?= \d\d:)/, (year) => (year < "50" ? "20" : "19") + year),
  );
}

export function timeOf(written: string | undefined): Time {
  const time = timeIn(written);
  if (time) return time;
  throw new UserError(written ? `${quoted(written)} is no time that can be read for sure` : "it has no time");
}

export function lineOf(text: string | undefined): string | undefined {
  return oneLine(cleanText(text ?? "")) || undefined;
}

export function digestOf(...parts: string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex");
}

/** Returns a post's id and IRI: the source's own IRI if it has one, else a version 8 UUID derived from `parts`. */
export function identify(iri: string | undefined, ...parts: string[]): { id: string; identifier: string } {
  if (iri && isStrictIri(iri) && iri === cleanText(iri))
    return { id: digestOf(iri).slice(0, 12), identifier: iri };
  const hex = digestOf(...parts);
  const uuid = [
    hex.slice(0, 8),
    hex.slice(8, 12),
    `8${hex.slice(13, 16)}`,
    `8${hex.slice(17, 20)}`,
    hex.slice(20, 32),
  ];
  return { id: hex.slice(20, 32), identifier: `urn:uuid:${uuid.join("-")}` };
}

/** Throws if a folder holds two archives, as the second would otherwise be missed. */
export function ensureOneArchive(mainFiles: readonly string[]): void {
  const [first, second] = new Set(mainFiles.map(parentOf));
  if (second !== undefined)
    throw new WrongInput(
      `it holds an archive in ${first || "."} and another in ${second || "."}. Import each by itself.`,
    );
}

export function badRecord(where: string, error: unknown): { where: string; read: () => never } {
  const read = (): never => {
    throw error;
  };
  return { where, read };
}
