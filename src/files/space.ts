import { closeSync, writeFileSync } from "node:fs";
import { messageOf } from "../model/problem";
import { openScratchFile } from "./disk";

/** The messages of Node and git for a full disk. A quota or a file size limit counts as one too. */
const OUT_OF_SPACE =
  /\b(?:ENOSPC|EDQUOT|EFBIG|SIGXFSZ)\b|No space left on device|Disk quota exceeded|File too large|Out of diskspace/;

/** Roughly the space that committing a short status needs. */
const PROBE_BYTES = 1 << 16;

/** Checks the error's message, because a child process reports no error code. */
export function isOutOfSpace(message: string): boolean {
  return OUT_OF_SPACE.test(message);
}

/** Tests with a real write, because the count of free blocks ignores quotas, inodes and blocks reserved for root. */
export function hasSpace(directory: string): boolean {
  let file: number | undefined;
  try {
    file = openScratchFile(directory);
    writeFileSync(file, Buffer.alloc(PROBE_BYTES, 1));
    return true;
  } catch (error) {
    return !isOutOfSpace(messageOf(error));
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
