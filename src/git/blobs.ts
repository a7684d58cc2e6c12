import { closeSync, fstatSync, openSync, readSync, unlinkSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { UserError } from "../model/problem";
import type { TreeEntry } from "../model/tree";
import { ensureSuccess, resultOf, type Repository } from "./repository";

export type ContentOf = (entry: Pick<TreeEntry, "object">) => Buffer;

const BATCH = ["cat-file", "--batch", "--buffer"];
const LINE_FEED = 10;
let scratchFiles = 0;

/** An open file with no name, so that even a killed process leaves nothing behind. */
function openScratchFile(directory: string): number {
  const path = join(directory, `status-git-scratch-${process.pid}-${scratchFiles++}`);
  const descriptor = openSync(path, "w+", 0o600);
  unlinkSync(path);
  return descriptor;
}

function sizeInHeader(header: string): number {
  const [object, type, size] = header.split(" ");
  if (type !== "blob") throw new UserError(`the repository lacks the object ${object}. Run git fsck in it.`);
  return Number(size);
}

/**
 * Loads small blobs. Git talks through scratch files and not pipes, because it would stall
 * on a full pipe whenever we are busy with the previous batch.
 */
export async function readBlobs(
  repository: Repository,
  entries: readonly TreeEntry[],
  scratchDirectory: string,
): Promise<ContentOf> {
  const sizes = new Map<string, number>();
  for (const { object, size } of entries) sizes.set(object, size);
  const contents = new Map<string, Buffer>();
  if (sizes.size > 0) {
    const [input, output] = [openScratchFile(scratchDirectory), openScratchFile(scratchDirectory)];
    try {
      writeSync(input, `${[...sizes.keys()].join("\n")}\n`, 0);
      ensureSuccess("cat-file", await resultOf(repository.spawn(BATCH, [input, output, "pipe"])));
      const bytes = Buffer.allocUnsafe(fstatSync(output).size);
      readSync(output, bytes, 0, bytes.length, 0);
      let position = 0;
      for (const [object, size] of sizes) {
        const start = bytes.indexOf(LINE_FEED, position) + 1;
        if (start === 0 || bytes[position + object.length + 1] !== "b".charCodeAt(0)) sizeInHeader(object);
        contents.set(object, bytes.subarray(start, start + size));
        position = start + size + 1;
      }
    } finally {
      closeSync(input);
      closeSync(output);
    }
  }
  return ({ object }) => {
    const content = contents.get(object);
    if (!content) throw new Error(`blob ${object} was not asked for`);
    return content;
  };
}

export interface BlobCopy {
  object: string;
  destination: string;
}

/** Streams blobs of any size into files, through one git process. */
export async function copyBlobs(repository: Repository, copies: readonly BlobCopy[]): Promise<void> {
  if (copies.length === 0) return;
  const child = repository.spawn(["-c", "core.bigFileThreshold=1m", ...BATCH], "pipe");
  const result = resultOf(child, false);
  child.stdin?.on("error", () => undefined).end(copies.map(({ object }) => `${object}\n`).join(""));

  let header = "";
  let index = 0;
  let file: number | undefined;
  let remaining = 0;
  try {
    for await (let chunk of child.stdout as Readable as AsyncIterable<Buffer>) {
      while (chunk.length > 0) {
        if (file === undefined) {
          const end = chunk.indexOf(LINE_FEED);
          header += chunk.toString("latin1", 0, end < 0 ? chunk.length : end);
          if (end < 0) break;
          chunk = chunk.subarray(end + 1);
          remaining = sizeInHeader(header);
          header = "";
          file = openSync(copies[index++]?.destination ?? "", "w");
        } else if (remaining > 0) {
          const part = chunk.subarray(0, remaining);
          writeFileSync(file, part);
          remaining -= part.length;
          chunk = chunk.subarray(part.length);
        } else {
          closeSync(file);
          file = undefined;
          chunk = chunk.subarray(1); // The line feed after the content.
        }
      }
    }
  } finally {
    if (file !== undefined) closeSync(file);
  }
  ensureSuccess("cat-file", await result);
}
