import { isUtf8 } from "node:buffer";
import type { Readable } from "node:stream";
import { decodeBytes } from "../model/decode";
import type { TreeEntry } from "../model/tree";
import { ensureSuccess, resultOf, type Repository } from "./repository";

/** Returns an entry's kind from the six-digit mode at the start of `record`. */
export function kindOf(record: string): TreeEntry["kind"] {
  if (record[0] === "0") return "directory";
  return record[1] === "2" ? "symbolic link" : record[1] === "6" ? "submodule" : "file";
}

/** Reads `MODE TYPE OBJECT SIZE<tab>PATH`. */
function parseRecord(record: string): TreeEntry {
  const objectStart = record.indexOf(" ", 7) + 1;
  const objectEnd = record.indexOf(" ", objectStart);
  const tab = record.indexOf("\t", objectEnd);
  return {
    path: record.slice(tab + 1),
    kind: kindOf(record),
    object: record.slice(objectStart, objectEnd),
    size: Number(record.slice(objectEnd, tab)) || 0,
  };
}

function parseRecords(bytes: Buffer): TreeEntry[] {
  const records = isUtf8(bytes) ? bytes.toString() : decodeBytes(bytes).text;
  return records.split("\0").map(parseRecord);
}

/** Streams the files at and below `paths` (all, if none is given) with their sizes, in git's order. */
export async function* streamTree(
  repository: Repository,
  tree: string,
  paths: readonly string[],
): AsyncGenerator<TreeEntry[]> {
  const child = repository.spawn(["ls-tree", "-zlr", "--full-tree", tree, "--", ...paths]);
  const result = resultOf(child, false);
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of child.stdout as Readable as AsyncIterable<Buffer>) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end = bytes.lastIndexOf(0);
    rest = bytes.subarray(end + 1);
    if (end > 0) yield parseRecords(bytes.subarray(0, end));
  }
  ensureSuccess("ls-tree", await result);
}

export async function listTree(...args: Parameters<typeof streamTree>): Promise<TreeEntry[]> {
  const chunks: TreeEntry[][] = [];
  for await (const entries of streamTree(...args)) chunks.push(entries);
  return chunks.flat();
}
