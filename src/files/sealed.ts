import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { removeTree } from "./disk";

// A sealed file is a label, then its content twice. Comparing two copies notices damage at once,
// while loading or computing any checksum would take a good part of a push.

export function writeSealed(path: string, label: string, content: Buffer, mode = 0o644): void {
  const draft = `${path}.new`;
  removeTree(draft);
  writeFileSync(draft, Buffer.concat([Buffer.from(`${label}\n`), content, content]), { mode });
  renameSync(draft, path);
}

/** Nothing, unless the file is there, whole, and has that label. */
export function readSealed(path: string, label: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const start = bytes.indexOf("\n") + 1;
    const middle = (start + bytes.length) >> 1;
    const content = bytes.subarray(start, middle);
    const isWhole = content.length > 0 && content.equals(bytes.subarray(middle));
    return isWhole && bytes.toString("utf8", 0, start) === `${label}\n` ? content : undefined;
  } catch {
    return undefined;
  }
}
