// A collection's file is its JSON-LD items, its Atom entries, and then an index as JSON.
// The first two are the bodies of its documents as they are published, so those cost no work for each status.
import type { CollectionFile } from "./cache";
import { StoredStatus, textOf, type Span, type StatusRow, type Written } from "./stored-status";

interface Index {
  rows: StatusRow[];
  /** In bytes, for each row. */
  itemLengths: number[];
  entryLengths: number[];
  /** They are kept since they come back if the status that has their permalink goes. */
  skipped: [StatusRow, json: string, atomEntry: string][];
}

export interface Members {
  /** Oldest first. */
  published: StoredStatus[];
  skipped: StoredStatus[];
}

/** The three parts of a file, each in pieces. */
export interface Sections {
  items: Buffer[];
  entries: Buffer[];
  index: Buffer[];
}

const MOST_BYTES_PER_CODE_UNIT = 3;

/**
 * On a virtual machine, touching fresh memory costs more than writing it to a file. So this encodes new
 * statuses into one buffer again and again, and leaves the others where they lie in the old file's bytes.
 */
export class Packer {
  private buffer = Buffer.alloc(0);
  private used = 0;

  /** The sections are valid until the next call. */
  pack({ published, skipped }: Members): Sections {
    this.used = 0;
    const items = this.join(
      published.map(({ json }) => json),
      ",",
    );
    const entries = this.join(published.map(({ atom }) => atom).reverse(), "");
    const index: Index = {
      rows: published.map(({ row }) => row),
      itemLengths: items.lengths,
      entryLengths: entries.lengths.reverse(),
      skipped: skipped.map(({ row, json, atom }) => [row, textOf(json), textOf(atom)]),
    };
    return {
      items: items.pieces,
      entries: entries.pieces,
      index: this.join([JSON.stringify(index)], "").pieces,
    };
  }

  /** `separator` is ASCII. Parts that follow one another in memory come out as one piece. */
  private join(parts: readonly Written[], separator: string): { pieces: Buffer[]; lengths: number[] } {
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
    const room = text.length * MOST_BYTES_PER_CODE_UNIT;
    if (this.used + room > this.buffer.length) {
      // Memory that is never written costs nothing, so it takes plenty.
      this.buffer = Buffer.allocUnsafeSlow(Math.max(1 << 22, 2 * this.buffer.length, room));
      this.used = 0;
    }
    const start = this.used;
    this.used += this.buffer.write(text, start);
    return { bytes: this.buffer, start, end: this.used };
  }
}

export function unpack(route: string, [, , , entriesEnd]: CollectionFile, bytes: Buffer): Members {
  const { rows, itemLengths, entryLengths, skipped } = JSON.parse(
    bytes.toString("utf8", entriesEnd),
  ) as Index;
  let [item, entry] = [0, entriesEnd];
  return {
    published: rows.map((row, place) => {
      const json = { bytes, start: item, end: item + (itemLengths[place] ?? 0) };
      const atom = { bytes, start: entry - (entryLengths[place] ?? 0), end: entry };
      item = json.end + 1;
      entry = atom.start;
      return new StoredStatus(route, row, json, atom);
    }),
    skipped: skipped.map(([row, json, atom]) => new StoredStatus(route, row, json, atom)),
  };
}
