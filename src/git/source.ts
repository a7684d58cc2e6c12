import { BlobReader } from "./blobs";
import type { Repository } from "./repository";

/** One tree of a repository, ready to be read. */
export interface Source {
  repository: Repository;
  /** A commit or a tree. */
  tree: string;
  blobs: BlobReader;
}

export async function withSource<T>(
  repository: Repository,
  tree: string,
  scratchDirectory: string,
  use: (source: Source) => Promise<T>,
): Promise<T> {
  const blobs = new BlobReader(repository, scratchDirectory);
  try {
    return await use({ repository, tree, blobs });
  } finally {
    blobs.close();
  }
}
