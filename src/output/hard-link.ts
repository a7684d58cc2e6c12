import { copyFileSync, linkSync } from "node:fs";

/** Creates a hard link. That is safe because published files are only ever replaced, never edited in place. */
export function createHardLink(original: string, path: string): void {
  try {
    linkSync(original, path);
  } catch {
    copyFileSync(original, path);
  }
}
