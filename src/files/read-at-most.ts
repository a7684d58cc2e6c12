/** Reads all of `input`, or returns undefined as soon as it exceeds `limit` bytes. A pipe may never end. */
export async function readAtMost(input: AsyncIterable<Buffer>, limit: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of input) {
    size += chunk.length;
    if (size > limit) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
