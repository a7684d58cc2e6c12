import { UserError } from "../model/problem";

const LINE_FEED = 10;

export interface BatchListener {
  /** Receives each object in one or more parts, of which the last may be empty. `header` starts with its hash. */
  onPart: (part: Buffer, isLast: boolean, header: string) => void;
  onMissing?: (header: string) => void;
  /** Whether the next response is to an `info` command, and so only a header. It is then passed as an empty part. */
  wantsInfo?: () => boolean;
}

export function damaged(what: string): UserError {
  return new UserError(`the repository is damaged (${what}). Run git fsck in it.`);
}

/** Splits the output of `git cat-file --batch`, however it is cut into chunks. */
export function batchSplitter({ onPart, onMissing, wantsInfo }: BatchListener): (chunk: Buffer) => void {
  let header = "";
  // The bytes of the current object still to come, with the line feed that ends it.
  let remaining = 0;
  return (chunk) => {
    for (let position = 0; position < chunk.length;) {
      if (remaining === 0) {
        const end = chunk.indexOf(LINE_FEED, position);
        header += chunk.toString("latin1", position, end < 0 ? chunk.length : end);
        if (end < 0) return;
        position = end + 1;
        remaining = Number(header.slice(header.lastIndexOf(" ") + 1)) + 1 || 0;
        if (remaining > 0 && !wantsInfo?.()) continue;
        if (remaining > 0) onPart(chunk.subarray(0, 0), true, header);
        else if (onMissing) onMissing(header);
        else throw damaged(header);
        remaining = 0;
      } else {
        const length = Math.min(remaining, chunk.length - position);
        remaining -= length;
        if (remaining === 0 && chunk[position + length - 1] !== LINE_FEED) throw damaged(header);
        onPart(
          chunk.subarray(position, position + length - (remaining === 0 ? 1 : 0)),
          remaining === 0,
          header,
        );
        position += length;
      }
      if (remaining === 0) header = "";
    }
  };
}
