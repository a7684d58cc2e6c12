import { closeSync, writeFileSync } from "node:fs";
import { messageOf } from "../model/problem";
import { openScratchFile } from "./disk";

/** As Node and git put it. A quota or a limit on the size of files is a full disk to whoever meets it. */
const OUT_OF_SPACE =
  /\b(?:ENOSPC|EDQUOT|EFBIG|SIGXFSZ)\b|No space left on device|Disk quota exceeded|File too large|Out of diskspace/;

/** About what the commit of a short status takes. */
const PROBE_BYTES = 1 << 16;

/** It goes by the message, as a child process gives nothing else. */
export function isOutOfSpace(message: string): boolean {
  return OUT_OF_SPACE.test(message);
}

/** Tries a write, since a count of free blocks knows nothing of quotas, inodes or blocks reserved for root. */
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
