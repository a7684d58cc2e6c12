// A collection's file is its JSON-LD items, its Atom entries, and then an index as JSON.
// The first two are the bodies of its documents as they are published, so those cost no work for each status.
import type { CachedCollection } from "./cache";
import { StoredStatus, type StatusRow, type Written } from "./stored-status";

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

const COMMA = ",".charCodeAt(0);
const MOST_BYTES_PER_CODE_UNIT = 3;

/** Fills one buffer again and again. On a virtual machine, touching fresh memory costs more than the copying. */
export class Packer {
  private buffer = Buffer.alloc(0);
  private end = 0;

  /** The bytes are valid until the next call. */
  pack({ published, skipped }: Members): { bytes: Buffer; ends: CachedCollection["ends"] } {
    const room = (it: Written): number => it.length * (typeof it === "string" ? MOST_BYTES_PER_CODE_UNIT : 1);
    const index: Index = {
      rows: published.map(({ row }) => row),
      itemLengths: [],
      entryLengths: [],
      skipped: skipped.map(({ row, json, atomEntry }) => [row, json.toString(), atomEntry.toString()]),
    };
    this.end = 0;
    this.reserve(published.reduce((sum, it) => sum + room(it.json) + 1 + room(it.atomEntry), 0));
    for (const { json } of published) {
      if (this.end > 0) this.buffer[this.end++] = COMMA;
      index.itemLengths.push(this.append(json));
    }
    const itemsEnd = this.end;
    index.entryLengths = published
      .toReversed()
      .map(({ atomEntry }) => this.append(atomEntry))
      .reverse();
    const [entriesEnd, indexJson] = [this.end, JSON.stringify(index)];
    this.reserve(room(indexJson));
    this.append(indexJson);
    return { bytes: this.buffer.subarray(0, this.end), ends: [itemsEnd, entriesEnd] };
  }

  /** Memory that is never written costs nothing, so it takes plenty. */
  private reserve(length: number): void {
    if (this.end + length <= this.buffer.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.end + length));
    this.buffer.copy(larger, 0, 0, this.end);
    this.buffer = larger;
  }

  private append(written: Written): number {
    if (typeof written !== "string") this.buffer.set(written, this.end);
    const length = typeof written === "string" ? this.buffer.write(written, this.end) : written.length;
    this.end += length;
    return length;
  }
}

export function unpack({ route, ends: [, entriesEnd] }: CachedCollection, bytes: Buffer): Members {
  const { rows, itemLengths, entryLengths, skipped } = JSON.parse(
    bytes.toString("utf8", entriesEnd),
  ) as Index;
  let [item, entry] = [0, entriesEnd];
  return {
    published: rows.map((row, place) => {
      const json = bytes.subarray(item, item + (itemLengths[place] ?? 0));
      const atomEntry = bytes.subarray(entry - (entryLengths[place] ?? 0), entry);
      item += json.length + 1;
      entry -= atomEntry.length;
      return new StoredStatus(route, row, json, atomEntry);
    }),
    skipped: skipped.map(([row, json, atomEntry]) => new StoredStatus(route, row, json, atomEntry)),
  };
}
