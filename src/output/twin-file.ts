import { copyFileSync, linkSync } from "node:fs";

/** Gives a file a second name. That is safe because published files are only ever replaced, never edited. */
export function makeTwin(original: string, path: string): void {
  try {
    linkSync(original, path);
  } catch {
    copyFileSync(original, path);
  }
}
