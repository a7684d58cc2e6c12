import { UserError } from "../model/problem";

const LINE_FEED = 10;

/**
 * Splits the output of `git cat-file --batch`, however it is cut into chunks.
 * `onPart` gets each blob in one or more parts, of which the last may be empty.
 */
export function batchSplitter(onPart: (part: Buffer, isLast: boolean) => void): (chunk: Buffer) => void {
  let header = "";
  // The bytes of the current blob still to come, with the line feed that ends it.
  let remaining = 0;
  return (chunk) => {
    for (let position = 0; position < chunk.length;) {
      if (remaining === 0) {
        const end = chunk.indexOf(LINE_FEED, position);
        header += chunk.toString("latin1", position, end < 0 ? chunk.length : end);
        if (end < 0) return;
        remaining = Number(header.slice(header.lastIndexOf(" ") + 1)) + 1;
        if (!remaining) throw new UserError(`the repository is damaged (${header}). Run git fsck in it.`);
        header = "";
        position = end + 1;
      } else {
        const length = Math.min(remaining, chunk.length - position);
        remaining -= length;
        onPart(chunk.subarray(position, position + length - (remaining === 0 ? 1 : 0)), remaining === 0);
        position += length;
      }
    }
  };
}
