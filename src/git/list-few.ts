import type { TreeEntry } from "../model/tree";
import type { BlobReader } from "./blobs";
import { readTrees } from "./read-trees";

const MAX_ENTRIES = 200;

/**
 * Lists the files at and below `entries` with their sizes, in git's order, without spawning a process (10% of a push).
 * Returns undefined if there are many or git cannot report sizes: use `listTree` then.
 */
export async function listFew(
  blobs: BlobReader,
  entries: readonly TreeEntry[],
): Promise<TreeEntry[] | undefined> {
  let found = entries;
  for (
    let directories = found.filter(isDirectory);
    directories.length > 0;
    directories = found.filter(isDirectory)
  ) {
    const listings = await readTrees(blobs, directories);
    if (listings.includes(undefined)) return undefined;
    found = found.flatMap((entry) => (isDirectory(entry) ? (listings.shift() ?? []) : entry));
    if (found.length > MAX_ENTRIES) return undefined;
  }
  const sizes = await blobs.sizesOf(found.filter(hasSize).map(({ object }) => object));
  return (
    sizes &&
    found.map(({ path, kind, object }) => ({
      path,
      kind,
      object,
      size: (hasSize({ kind }) && sizes.shift()) || 0,
    }))
  );
}

function isDirectory({ kind }: TreeEntry): boolean {
  return kind === "directory";
}

function hasSize({ kind }: Pick<TreeEntry, "kind">): boolean {
  return kind !== "submodule";
}
