// An output declares what it reads, and is rebuilt only when that differs from the last build. So `make` must use only
// its argument and the theme. A change to the theme rebuilds everything.
import type { BlobRecord } from "../records";

/** A long document comes as a list of pieces, which are cheaper to write than to join. */
export type Content = string | Uint8Array | (string | Uint8Array)[];

/** A file that is copied out of git as it is. */
export interface Copy extends BlobRecord {
  /** Whether the path is content-addressed, so that a published file of the right size is the right file. */
  isNamedByContent: boolean;
}

export interface FileOutput {
  name: string;
  reads: unknown;
  /** Relative to the public directory. Each gets the same bytes. */
  paths: readonly string[];
  make: () => Content | Copy;
}

/** Outputs that need not even be listed while what the group reads is unchanged. */
export interface GroupOutput {
  /** Unique among the outputs of one list. */
  name: string;
  reads: unknown;
  members: () => Iterable<Output>;
}

export type Output = FileOutput | GroupOutput;

/**
 * A lazy view of part of a record that is costly to load. It is computed only if the record has changed, or an output
 * uses it.
 */
export class Aspect<Whole, Value> {
  constructor(
    readonly record: Whole,
    private readonly pick: (record: Whole) => Value,
  ) {}

  get value(): Value {
    return this.pick(this.record);
  }
}

/** Declares a file. `reads` holds records, aspects and plain values, nested in any arrays and plain objects. */
export function file<const Reads>(
  where: string | readonly string[],
  reads: Reads,
  make: (reads: Reads) => Content | Copy,
): FileOutput {
  const paths = typeof where === "string" ? [where] : where;
  return { name: paths.join("\0"), reads, paths, make: () => make(reads) };
}

/**
 * Declares a group. Do not pass an inline `function*` as `members`: V8 would retain its closure until a full
 * collection.
 */
export function group<const Reads>(
  name: string,
  reads: Reads,
  members: (reads: Reads) => Iterable<Output>,
): GroupOutput {
  return { name, reads, members: () => members(reads) };
}
