import { createHash } from "node:crypto";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { pack } from "tar-stream";
import { CHECKSUMS } from "./format";

export interface Member {
  name: string;
  size: number;
  content: Iterable<Buffer> | AsyncIterable<Buffer>;
}

export function memberOf(name: string, content: Buffer | string): Member {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  return { name, size: bytes.length, content: [bytes] };
}

/** Writes the members one at a time, and then their checksums. An archive that is cut short lacks those. */
export async function writeArchive(
  members: Iterable<Member> | AsyncIterable<Member>,
  output: Writable,
): Promise<void> {
  const archive = pack();
  const add = async ({ name, size, content }: Member): Promise<string> => {
    const hash = createHash("sha256");
    async function* hashed(): AsyncGenerator<Buffer> {
      for await (const chunk of content) yield (hash.update(chunk), chunk);
    }
    await pipeline(hashed(), archive.entry({ name, size, mode: 0o600 }));
    return `${hash.digest("hex")}  ${name}\n`;
  };
  const addAll = async (): Promise<void> => {
    let checksums = "";
    for await (const member of members) checksums += await add(member);
    await add(memberOf(CHECKSUMS, checksums));
    archive.finalize();
  };
  await Promise.all([addAll(), pipeline(archive, output)]).finally(() => archive.destroy());
}
