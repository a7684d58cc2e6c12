import { BlobReader } from "./blobs";
import type { Repository } from "./repository";

/** One tree of a repository, ready to be read. */
export interface ReadableTree {
  repository: Repository;
  /** A commit or a tree. */
  tree: string;
  blobs: BlobReader;
  /** Whether drafts are built as statuses. Only a preview on the author's machine does that. */
  withDrafts?: boolean;
}

export async function withBlobReader<T>(
  repository: Repository,
  scratchDirectory: string,
  use: (blobs: BlobReader) => Promise<T>,
): Promise<T> {
  const blobs = new BlobReader(repository, scratchDirectory);
  try {
    return await use(blobs);
  } finally {
    blobs.close();
  }
}
