// An output says what it reads, and is made again only when that differs from the last build's.
// So `make` must use nothing but its argument and the theme, a change of which rebuilds everything.
import type { BlobRecord } from "../records";

/** A long document comes as a list of pieces, which are cheaper to write than to join. */
export type Content = string | Uint8Array | (string | Uint8Array)[];

/** A file that is copied out of git as it is. */
export interface Copy extends BlobRecord {
  /** If so, a file of the right size at its path is the right file. */
  isNamedByContent: boolean;
}

export interface FileOutput {
  name: string;
  reads: unknown;
  /** From the top of the public directory. Each gets the same bytes. */
  paths: readonly string[];
  make: () => Content | Copy;
}

/** Outputs that need not even be listed while what the group reads is unchanged. */
export interface GroupOutput {
  /** Unlike that of any other output in the same list. */
  name: string;
  reads: unknown;
  members: () => Iterable<Output>;
}

export type Output = FileOutput | GroupOutput;

/** A part of a record that is costly to load. It is looked at only if the record has changed, or an output asks for it. */
export class Aspect<Whole, Value> {
  constructor(
    readonly record: Whole,
    private readonly pick: (record: Whole) => Value,
  ) {}

  get value(): Value {
    return this.pick(this.record);
  }
}

/** `reads` holds records, their aspects and plain values, in any lists and plain objects. */
export function file<const Reads>(
  where: string | readonly string[],
  reads: Reads,
  make: (reads: Reads) => Content | Copy,
): FileOutput {
  const paths = typeof where === "string" ? [where] : where;
  return { name: paths.join("\0"), reads, paths, make: () => make(reads) };
}

/** `members` must be no `function*` written in place: V8 would keep all that it can see until a full collection. */
export function group<const Reads>(
  name: string,
  reads: Reads,
  members: (reads: Reads) => Iterable<Output>,
): GroupOutput {
  return { name, reads, members: () => members(reads) };
}
