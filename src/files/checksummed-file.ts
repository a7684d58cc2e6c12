// A checksummed file starts with a line that holds a label and a checksum of the content that follows.
import { readFileSync } from "node:fs";
import { checksumOf } from "./checksum";
import { replaceFile } from "./disk";

export function writeChecksummed(
  path: string,
  label: string,
  content: readonly Buffer[],
  mode = 0o644,
): void {
  replaceFile(path, [`${label} ${checksumOf(content)}\n`, ...content], { mode, unfinished: `${path}.new` });
}

/** Returns the content, or undefined if the file is missing, damaged or has another label. */
export function readChecksummed(path: string, label: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const start = bytes.indexOf("\n") + 1;
    const content = bytes.subarray(start);
    return bytes.toString("utf8", 0, start) === `${label} ${checksumOf([content])}\n` ? content : undefined;
  } catch {
    return undefined;
  }
}
