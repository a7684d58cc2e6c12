import { createHash } from "node:crypto";
import * as z from "zod/mini";
import type { Block } from "../foreign/blocks";
import { cleanText, oneLine } from "../model/decode";
import { isStrictIri } from "../model/links";
import { quoted, UserError } from "../model/problem";
import type { StatusFields } from "../model/status";
import { parseTime, type Time } from "../model/time";
import { parentOf } from "../model/tree";
import { WrongInput, type Container } from "./container";
import type { Findings } from "./findings";

export interface ForeignMedia {
  /** Its name in the container. */
  name: string;
  /** Where its name has none. */
  extension?: string;
  description?: string;
  /** The link, in plain markup, that stands in for it until it is attached. */
  standIn?: string;
  /** Its format holds no files as a rule, so a message for each would say nothing. */
  isUsuallyAbsent?: boolean;
}

/** A post as an archive has it. Its text is status markup already. */
export interface ForeignPost extends StatusFields {
  /** What it says, if plain markup cannot hold that. It is then written as Markdown. */
  blocks?: Block[];
  media: ForeignMedia[];
  /** Our own export: it is kept exactly, even if empty. */
  isOurs?: boolean;
  /** Why it may not have been public, where the source cannot tell. */
  doubt?: string;
}

/** A record that must not be on a site, as it is private or no post. If an earlier import took it, that is said. */
export interface Withheld {
  reason: string;
  /** What an import of it is known by. */
  identifier: string | undefined;
  /** An import takes these only when asked to. */
  isUnlisted?: boolean;
}

/** A string is why a harmless record is left out. */
export type Outcome = ForeignPost | Withheld | string;

/** One record of an archive. `read` gives the post, or why it is left out; it throws if the record is bad. */
export interface ArchiveRecord {
  where: string;
  read: () => Outcome | Promise<Outcome>;
}

export interface Archive {
  format: string;
  records: AsyncIterable<ArchiveRecord> | Iterable<ArchiveRecord>;
  /** Files in dated folders beside one are its uploads, and no posts. */
  isBlogExport?: boolean;
}

/** What the reader of any format is given. */
export interface Reading {
  container: Container;
  findings: Findings;
  takesUnlisted: boolean;
  /** Whether to take the posts of an account or blog that was closed to the public as a whole. */
  takesRestricted: boolean;
}

/** What a service shows for media that it hides without a warning of the author's own. */
export const SENSITIVE = "Sensitive content";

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

/** The zones that mail and RSS name. The hook takes none of them, as elsewhere CST is also China's. */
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

/** Takes every spelling that a `3=` file does, and those of mail. */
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

/** The source's own IRI if it has one, else a UUID (version 8) that the same `parts` always give. */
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

/** Two archives in one folder must not pass for one, or the second would be missed. */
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
