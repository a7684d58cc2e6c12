import {
  closeSync,
  lstatSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
  type Stats,
} from "node:fs";
import { join } from "node:path";
import { codeOf } from "../model/problem";

const CHUNK = 1 << 20;
const SLASH = Buffer.from("/");

/** Opens a temporary file and unlinks it, so that even a killed process leaves nothing behind. */
export function openScratchFile(directory: string): number {
  const path = join(directory, `status-git-scratch-${process.pid}-${process.hrtime.bigint()}`);
  const file = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return file;
}

/** Removes whatever is at `path`, following no link. `rmSync` takes milliseconds to load, on every push. */
export function removeTree(path: string | Buffer): void {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return stats && unlinkSync(path);
    // As bytes, since a name need not be UTF-8.
    for (const name of readdirSync(path, "buffer"))
      removeTree(Buffer.concat([Buffer.from(path), SLASH, name]));
    rmdirSync(path);
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
  }
}

export function readPart(path: string, start: number, length: number): Buffer {
  const file = openSync(path, "r");
  try {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, start));
  } finally {
    closeSync(file);
  }
}

/** Writes the pieces one by one, because concatenating large ones first would double the cost. */
export function writePieces(path: string, pieces: readonly (string | Uint8Array)[], mode?: number): void {
  const file = openSync(path, "w", mode);
  try {
    for (const piece of pieces) writeFileSync(file, piece, "utf8");
  } finally {
    closeSync(file);
  }
}

/** Replaces a file atomically: if this is interrupted, `path` keeps its old content. */
export function replaceFile(
  path: string,
  pieces: readonly (string | Uint8Array)[],
  { mode, unfinished = `${path}.${process.pid}` }: { mode?: number; unfinished?: string } = {},
): void {
  try {
    removeTree(unfinished);
    writePieces(unfinished, pieces, mode);
    renameSync(unfinished, path);
  } catch (error) {
    removeTree(unfinished);
    throw error;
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

/** Sets the mtime of `path` after `earlier`'s. Web servers and rsync treat equal size and second as unchanged. */
export function bumpMtime(path: string, earlier: Stats): void {
  const nextSecond = Math.floor(earlier.mtimeMs / 1000) + 1;
  const { size, mtimeMs } = statSync(path);
  if (size === earlier.size && mtimeMs < nextSecond * 1000) utimesSync(path, nextSecond, nextSecond);
}
