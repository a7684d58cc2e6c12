import { closeSync, openSync, writeFileSync } from "node:fs";
import type { Readable } from "node:stream";
import { batchSplitter } from "./batch-output";
import { ensureSuccess, resultOf, type Repository } from "./repository";

export interface BlobCopy {
  object: string;
  destination: string;
}

/** Streams blobs of any size into files, through one git process. */
export async function copyBlobs(repository: Repository, copies: readonly BlobCopy[]): Promise<void> {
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
