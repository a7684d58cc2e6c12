// A sealed file is a line with a label and a checksum, then its content.
import { readFileSync } from "node:fs";
import { checksumOf } from "./checksum";
import { replaceFile } from "./disk";

export function writeSealed(path: string, label: string, content: readonly Buffer[], mode = 0o644): void {
  replaceFile(path, [`${label} ${checksumOf(content)}\n`, ...content], { mode, unfinished: `${path}.new` });
}

/** Nothing, unless the file is there, whole, and has that label. */
export function readSealed(path: string, label: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const start = bytes.indexOf("\n") + 1;
    const content = bytes.subarray(start);
    return bytes.toString("utf8", 0, start) === `${label} ${checksumOf([content])}\n` ? content : undefined;
  } catch {
    return undefined;
  }
}
