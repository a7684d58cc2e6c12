import { isUtf8 } from "node:buffer";
import { decodeBytes } from "../model/decode";
import type { TreeEntry } from "../model/tree";
import type { BlobReader } from "./blobs";
import { kindOf } from "./list-tree";

export interface NamedEntry extends TreeEntry {
  /** Whether git finds it by this path. Not if the name is no UTF-8, or if git on macOS would compose it. */
  isExactName: boolean;
}

/** A tree object is a run of `MODE NAME`, a zero byte, and a binary hash. */
function parseTree(bytes: Buffer, path: string, hashBytes: number): NamedEntry[] {
  const entries: NamedEntry[] = [];
  const text = bytes.toString("latin1");
  for (let position = 0; position < bytes.length;) {
    const space = text.indexOf(" ", position);
    const end = text.indexOf("\0", space);
    const written = text.slice(space + 1, end);
    const raw = /^[ -~]*$/.test(written) ? undefined : bytes.subarray(space + 1, end);
    const name = raw ? (isUtf8(raw) ? raw.toString() : decodeBytes(raw).text) : written;
    const kind = kindOf(text.slice(position, space).padStart(6, "0"));
    position = end + 1 + hashBytes;
    entries.push({
      path: path ? `${path}/${name}` : name,
      kind,
      object: bytes.toString("hex", end + 1, position),
      size: 0,
      isExactName: !raw || (isUtf8(raw) && name === name.normalize()),
    });
  }
  return entries;
}

/** What each directory holds, without sizes, or nothing if git lacks it. Unlike a listing, this starts no process. */
export async function readTrees(
  blobs: BlobReader,
  directories: readonly { path: string; object: string | undefined }[],
): Promise<(NamedEntry[] | undefined)[]> {
  const contents = await blobs.readIfPresent(directories.flatMap(({ object }) => object ?? []));
  return directories.map(({ path, object = "" }) => {
    const bytes = contents.get(object);
    return bytes && parseTree(bytes, path, object.length / 2);
  });
}
