import { closeSync, createReadStream, openSync, promises, writeFileSync } from "node:fs";
import type { Readable } from "node:stream";
import { batchSplitter } from "./batch-output";
import { LfsStore } from "./lfs";
import { ensureSuccess, resultOf, type Repository } from "./repository";

export interface BlobCopy {
  object: string;
  destination: string;
}

const LFS_HASH_LENGTH = 64;

/** Copies blobs of any size, or the Git LFS objects that stand in for them, into files. */
export async function copyBlobs(repository: Repository, copies: readonly BlobCopy[]): Promise<void> {
  const blobs: BlobCopy[] = [];
  for (const copy of copies) {
    const store = copy.object.length === LFS_HASH_LENGTH ? await LfsStore.of(repository) : undefined;
    if (store?.sizeOf(copy.object) === undefined) blobs.push(copy);
    // Not copyFile, which would copy the store's permissions too.
    else await promises.writeFile(copy.destination, createReadStream(store.pathOf(copy.object)));
  }
  await streamBlobs(repository, blobs);
}

async function streamBlobs(repository: Repository, copies: readonly BlobCopy[]): Promise<void> {
  if (copies.length === 0) return;
  const child = repository.spawn(["cat-file", "--batch"], "pipe");
  const result = resultOf(child, false);
  child.stdin?.on("error", () => undefined).end(copies.map(({ object }) => `${object}\n`).join(""));

  let done = 0;
  let file: number | undefined;
  const close = (): void => {
    if (file !== undefined) closeSync(file);
    file = undefined;
  };
  const split = batchSplitter({
    onPart: (part, isLast) => {
      file ??= openSync(copies[done++]?.destination ?? "", "w");
      writeFileSync(file, part);
      if (isLast) close();
    },
  });
  try {
    for await (const chunk of child.stdout as Readable as AsyncIterable<Buffer>) split(chunk);
  } finally {
    close();
  }
  ensureSuccess("cat-file", await result);
}
