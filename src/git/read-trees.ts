import { isUtf8 } from "node:buffer";
import { decodeBytes } from "../model/decode";
import type { TreeEntry } from "../model/tree";
import type { BlobReader } from "./blobs";
import { kindOf } from "./list-tree";

export interface NamedEntry extends TreeEntry {
  /** Whether git finds the entry by this path. It does not if the name is not UTF-8, or if macOS would normalise it. */
  isExactName: boolean;
}

interface RawEntry {
  /** Six digits. */
  mode: string;
  /** A latin1 byte string. */
  name: string;
  object: string;
}

/** A tree object is a run of `MODE NAME`, a zero byte, and a binary hash. */
export function rawEntries(bytes: Buffer, hashBytes: number): RawEntry[] {
  const entries: RawEntry[] = [];
  const text = bytes.toString("latin1");
  for (let position = 0; position < bytes.length;) {
    const space = text.indexOf(" ", position);
    const end = text.indexOf("\0", space);
    const mode = text.slice(position, space).padStart(6, "0");
    position = end + 1 + hashBytes;
    entries.push({
      mode,
      name: text.slice(space + 1, end),
      object: bytes.toString("hex", end + 1, position),
    });
  }
  return entries;
}

function namedEntry(directory: string, { mode, name: written, object }: RawEntry): NamedEntry {
  const raw = /^[ -~]*$/.test(written) ? undefined : Buffer.from(written, "latin1");
  const name = raw ? (isUtf8(raw) ? raw.toString() : decodeBytes(raw).text) : written;
  return {
    path: directory ? `${directory}/${name}` : name,
    kind: kindOf(mode),
    object,
    size: 0,
    isExactName: !raw || (isUtf8(raw) && name === name.normalize()),
  };
}

/** Lists each directory without sizes, or returns undefined for one that git lacks. Spawns no process. */
export async function readTrees(
  blobs: BlobReader,
  directories: readonly { path: string; object: string | undefined }[],
): Promise<(NamedEntry[] | undefined)[]> {
  const contents = await blobs.readIfPresent(directories.flatMap(({ object }) => object ?? []));
  return directories.map(({ path, object = "" }) => {
    const bytes = contents.get(object);
    return bytes && rawEntries(bytes, object.length / 2).map((entry) => namedEntry(path, entry));
  });
}

/** Lists the directory at `path` in `tree`. Returns an empty list if it does not exist. */
export async function readDirectory(blobs: BlobReader, tree: string, path: string): Promise<NamedEntry[]> {
  let entries = (await readTrees(blobs, [{ path: "", object: tree }]))[0] ?? [];
  for (let depth = 1, names = path.split("/"); path !== "" && depth <= names.length; depth++) {
    const wanted = names.slice(0, depth).join("/");
    const found = entries.filter((it) => it.kind === "directory" && it.path === wanted);
    entries = (await readTrees(blobs, found)).flatMap((it) => it ?? []);
  }
  return entries;
}
