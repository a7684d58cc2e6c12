import type { Readable } from "node:stream";

/** All of `input`, or nothing as soon as it proves longer than `limit` bytes. A pipe may never end. */
export async function readAtMost(input: Readable, limit: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of input as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > limit) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
