import { mayBePointer, createPointerResolver } from "../../git/lfs";
import type { ReadableTree } from "../../git/readable-tree";
import type { Problem } from "../../model/problem";
import type { TreeEntry } from "../../model/tree";

export interface ThemeFiles {
  entries: readonly TreeEntry[];
  /** Loads `entries`, and returns a function that gets each one's bytes. */
  load: (entries: readonly TreeEntry[]) => Promise<(entry: TreeEntry) => Buffer>;
}

/** The owner's files, with each Git LFS pointer replaced by what it points to. */
export async function withoutPointers(
  { repository, blobs }: ReadableTree,
  listed: readonly TreeEntry[],
  problems: Problem[],
): Promise<ThemeFiles> {
  const small = listed.filter(mayBePointer);
  const lfs = await createPointerResolver(repository, small, await blobs.read(small));
  const inGit = new Set(listed);
  return {
    entries: lfs ? listed.flatMap((entry) => lfs.follow(entry, Infinity, problems) ?? []) : listed,
    load: async (entries) => {
      const blobOf = await blobs.read(entries.filter((entry) => inGit.has(entry)));
      return (entry) => (lfs && !inGit.has(entry) ? lfs.contentOf : blobOf)(entry);
    },
  };
}
