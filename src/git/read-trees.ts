import { isUtf8 } from "node:buffer";
import { decodeBytes } from "../model/decode";
import type { TreeEntry } from "../model/tree";
import type { BlobReader } from "./blobs";
import { kindOf } from "./list-tree";

/** A tree object is a run of `MODE NAME`, a zero byte, and a binary hash. */
function parseTree(bytes: Buffer, { path, object }: Pick<TreeEntry, "path" | "object">): TreeEntry[] {
  const entries: TreeEntry[] = [];
  const isPlain = (name: string): boolean => /^[ -~]*$/.test(name);
  const text = bytes.toString("latin1");
  for (let position = 0; position < bytes.length;) {
    const [space, end] = [text.indexOf(" ", position), text.indexOf("\0", position)];
    const written = text.slice(space + 1, end);
    const raw = isPlain(written) ? undefined : bytes.subarray(space + 1, end);
    const name = raw ? (isUtf8(raw) ? raw.toString() : decodeBytes(raw).text) : written;
    const kind = kindOf(text.slice(position, space).padStart(6, "0"));
    position = end + 1 + object.length / 2;
    entries.push({
      path: path ? `${path}/${name}` : name,
      kind,
      object: bytes.toString("hex", end + 1, position),
      size: 0,
    });
  }
  return entries;
}

/** What the `directories` hold, without sizes. Unlike a listing, this starts no process. */
export async function readTrees(
  blobs: BlobReader,
  directories: readonly Pick<TreeEntry, "path" | "object">[],
): Promise<TreeEntry[]> {
  const contentOf = await blobs.read(directories);
  return directories.flatMap((directory) => parseTree(contentOf(directory), directory));
}
