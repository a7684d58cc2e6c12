import { createHash } from "node:crypto";
import * as z from "zod/mini";
import { cleanText, oneLine } from "../model/decode";
import { isStrictIri } from "../model/links";
import { quoted, UserError } from "../model/problem";
import type { StatusFields } from "../model/status";
import { parseTime, type Time } from "../model/time";
import { parentOf } from "../model/tree";
import { WrongInput } from "./container";

export interface ForeignMedia {
  /** Its name in the container. */
  name: string;
  description?: string;
}

/** A post as an archive has it. Its text is status markup already. */
export interface ForeignPost extends StatusFields {
  media: ForeignMedia[];
  /** Our own export: it is kept exactly, even if empty. */
  isOurs?: boolean;
}

/** One record of an archive. `read` gives the post, or why it is left out; it throws if the record is bad. */
export interface ArchiveRecord {
  where: string;
  read: () => ForeignPost | string | Promise<ForeignPost | string>;
}

export interface Archive {
  format: string;
  records: AsyncIterable<ArchiveRecord> | Iterable<ArchiveRecord>;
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

export function timeOf(written: string | undefined): Time {
  const time = parseTime(
    (written ?? "")
      .trim()
      .replace(/\b[A-Z]{3,4}$/, (zone) => RFC_822_ZONES[zone] ?? zone)
      // RFC 822 has two-digit years, and RFC 2822 says which century they are in.
      .replace(/(?<=\b\d\d? [A-Z][a-z]{2} )\d\d(?= \d\d:)/, (year) => (year < "50" ? "20" : "19") + year),
  );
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

export function paragraphs(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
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

/** Hands on the JSON records of one file. If it breaks off, that counts as one more bad record. */
export function* recordsOf<T>(
  file: string,
  texts: Iterable<string>,
  read: (value: unknown) => T,
): Generator<{ where: string; read: () => T }> {
  let number = 0;
  try {
    for (const text of texts)
      yield { where: `${file}, record ${++number}`, read: () => read(JSON.parse(text)) };
  } catch (error) {
    yield badRecord(number > 0 ? `${file}, after record ${number}` : file, error);
  }
}
