// A collection's file holds its JSON-LD items, its Atom entries, and then an index as JSON. The first two are stored
// exactly as published, so writing those documents needs no work per status.
import type { CollectionFile } from "./cache";
import { StoredStatus, textOf, type Span, type StatusRow, type Serialized } from "./stored-status";

/** In bytes, for each status. */
interface Lengths {
  itemLengths: number[];
  entryLengths: number[];
}

interface Index extends Lengths {
  rows: StatusRow[];
  /** These are here and not among the items, which are published whole. */
  unlisted: [StatusRow, json: string][];
  /** Skipped statuses are kept, since one is published again if the status that took its permalink is removed. */
  skipped: [StatusRow, json: string, atomEntry: string][];
}

export interface Members {
  /** The first two are published, and oldest first. */
  listed: StoredStatus[];
  unlisted: StoredStatus[];
  skipped: StoredStatus[];
}

/** The statuses that have a page. */
export function publishedOf({ listed, unlisted }: Members): StoredStatus[] {
  return unlisted.length > 0 ? listed.concat(unlisted) : listed;
}

/** The three parts of a file, each in pieces. */
export interface Sections extends Lengths {
  items: Buffer[];
  entries: Buffer[];
  index: Buffer[];
}

const MAX_BYTES_PER_CODE_UNIT = 3;

/**
 * Serialises collections with few allocations, because on a virtual machine page faults cost more than file writes. New
 * statuses are encoded into one reused buffer, and unchanged ones are referenced in the old file's bytes.
 */
export class Packer {
  private buffer = Buffer.alloc(0);
  private used = 0;

  /** The sections are valid until the next call. */
  pack({ listed, unlisted, skipped }: Members): Sections {
    this.used = 0;
    const items = this.join(
      listed.map(({ json }) => json),
      ",",
    );
    const entries = this.join(listed.map(({ atom }) => atom).reverse(), "");
    const lengths = { itemLengths: items.lengths, entryLengths: entries.lengths.reverse() };
    const index: Index = {
      rows: listed.map(({ row }) => row),
      ...lengths,
      unlisted: unlisted.map(({ row, json }) => [row, textOf(json)]),
      skipped: skipped.map(({ row, json, atom }) => [row, textOf(json), textOf(atom)]),
    };
    return {
      ...lengths,
      items: items.pieces,
      entries: entries.pieces,
      index: this.join([JSON.stringify(index)], "").pieces,
    };
  }

  /** `separator` must be ASCII. Parts that are adjacent in memory are returned as one piece. */
  private join(parts: readonly Serialized[], separator: string): { pieces: Buffer[]; lengths: number[] } {
    const runs: Span[] = [];
    const add = (span: Span): number => {
      const last = runs.at(-1);
      if (last?.bytes === span.bytes && last.end === span.start) last.end = span.end;
      else runs.push({ ...span });
      return span.end - span.start;
    };
    const lengths = parts.map((part) => {
      const last = runs.at(-1);
      if (last && separator) {
        // Two neighbours in an old file have the separator between them already.
        const follows =
          typeof part !== "string" && part.bytes === last.bytes && part.start === last.end + separator.length;
        if (follows) last.end = part.start;
        else add(this.encode(separator));
      }
      return add(typeof part === "string" ? this.encode(part) : part);
    });
    return { pieces: runs.map(({ bytes, start, end }) => bytes.subarray(start, end)), lengths };
  }

  private encode(text: string): Span {
    const room = text.length * MAX_BYTES_PER_CODE_UNIT;
    if (this.used + room > this.buffer.length) {
      // Allocate generously, as pages that are never written cost nothing.
      this.buffer = Buffer.allocUnsafeSlow(Math.max(1 << 22, 2 * this.buffer.length, room));
      this.used = 0;
    }
    const start = this.used;
    this.used += this.buffer.write(text, start);
    return { bytes: this.buffer, start, end: this.used };
  }
}

/** Returns a function that gives the spans of the next status each time, oldest first. */
function spanReader(
  bytes: Buffer,
  entriesEnd: number,
  { itemLengths, entryLengths }: Lengths,
): () => [json: Span, atom: Span] {
  let [place, item, entry] = [0, 0, entriesEnd];
  return () => {
    const json = { bytes, start: item, end: item + (itemLengths[place] ?? 0) };
    const atom = { bytes, start: entry - (entryLengths[place] ?? 0), end: entry };
    item = json.end + 1;
    entry = atom.start;
    place++;
    return [json, atom];
  };
}

export function unpack(route: string, [, , , entriesEnd]: CollectionFile, bytes: Buffer): Members {
  const index = JSON.parse(bytes.toString("utf8", entriesEnd)) as Index;
  const nextSpans = spanReader(bytes, entriesEnd, index);
  return {
    listed: index.rows.map((row) => new StoredStatus(route, row, ...nextSpans())),
    unlisted: index.unlisted.map(([row, json]) => new StoredStatus(route, row, json, "")),
    skipped: index.skipped.map(([row, json, atom]) => new StoredStatus(route, row, json, atom)),
  };
}

/** Copies what was just packed, to outlast the packer's next call. As bytes, it costs the garbage collector nothing. */
export function lastingCopy(
  { listed, ...others }: Members,
  sections: Sections,
): { bytes: Buffer; members: Members } {
  const bytes = Buffer.concat([...sections.items, ...sections.entries]);
  const nextSpans = spanReader(bytes, bytes.length, sections);
  return {
    bytes,
    members: { listed: listed.map((status) => status.movedTo(...nextSpans())), ...others },
  };
}
