import { closeSync, openSync, readSync, statSync } from "node:fs";

const CHUNK = 1 << 20;

export function readPart(path: string, start: number, length: number): Buffer {
  const file = openSync(path, "r");
  try {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, start));
  } finally {
    closeSync(file);
  }
}

/** Compares two files without holding either in memory. */
export function haveSameBytes(a: string, b: string): boolean {
  const { size } = statSync(a);
  if (statSync(b).size !== size) return false;
  for (let start = 0; start < size; start += CHUNK) {
    const length = Math.min(CHUNK, size - start);
    if (!readPart(a, start, length).equals(readPart(b, start, length))) return false;
  }
  return true;
}
