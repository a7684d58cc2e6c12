import { createHash } from "node:crypto";
import { pipeline, type Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { extract, type Extract } from "tar-stream";
import { codeOf, messageOf, quoted, UserError } from "../model/problem";
import { bundlePart, CHECKSUMS, FILES, isKeptFile, MANIFEST, parseManifest, type Manifest } from "./format";

type Entry = Extract extends AsyncIterable<infer Item> ? Item : never;

const MAX_MANIFEST_BYTES = 16 << 20;

/** What to do with each member. Its content is not verified until the whole archive has been read. */
export interface Unpacker {
  manifest(manifest: Manifest): Promise<void>;
  bundlePart(index: number, content: AsyncIterable<Buffer>): Promise<void>;
  file(path: string, content: AsyncIterable<Buffer>): Promise<void>;
}

export interface Verified {
  manifest: Manifest;
  /** The SHA-256 of the checksums, which identifies the backup. */
  digest: string;
}

/** Gives `use` the manifest and the members after it, and turns whatever is wrong with them into one clear error. */
async function withArchive<T>(
  input: Readable,
  name: string,
  use: (manifest: Manifest, json: string, rest: AsyncIterable<Entry>) => Promise<T>,
): Promise<T> {
  const archive = extract();
  const entries = archive[Symbol.asyncIterator]();
  pipeline(input, archive, () => undefined);
  let hasBegun = false;
  try {
    const first = await entries.next();
    if (first.done || first.value.header.name !== MANIFEST) throw new Error();
    hasBegun = true;
    if ((first.value.header.size ?? 0) > MAX_MANIFEST_BYTES) throw new Error(`its ${MANIFEST} is too large`);
    const json = await text(first.value);
    return await use(parseManifest(json, name), json, { [Symbol.asyncIterator]: () => entries });
  } catch (error) {
    if (error instanceof UserError || /^E[A-Z]+$/.test(codeOf(error) ?? "")) throw error;
    if (!hasBegun) throw new UserError(`${name} is not a file of status-git backup.`);
    throw new UserError(`${name} is damaged: ${messageOf(error).replace(/\.$/, "")}.`);
  } finally {
    input.destroy();
  }
}

/** Reads only the start of a backup. `name` is how messages refer to it. */
export function readManifest(input: Readable, name: string): Promise<Manifest> {
  return withArchive(input, name, (manifest) => Promise.resolve(manifest));
}

/** Reads a whole backup, and checks the kind, the path and the checksum of every member. */
export function readArchive(input: Readable, name: string, unpacker?: Unpacker): Promise<Verified> {
  const sha256 = (content: string): string => createHash("sha256").update(content).digest("hex");
  return withArchive(input, name, async (manifest, json, entries) => {
    await unpacker?.manifest(manifest);
    const seen = new Set<string>();
    let [checksums, parts] = [`${sha256(json)}  ${MANIFEST}\n`, 0];
    for await (const entry of entries) {
      const { name: member, type } = entry.header;
      const path = member.startsWith(FILES) ? member.slice(FILES.length) : "";
      const isKnown = member === CHECKSUMS || member === bundlePart(parts) || isKeptFile(path);
      if (type !== "file" || !isKnown || seen.has(member) || seen.has(CHECKSUMS))
        throw new Error(`${quoted(member)} does not belong in it`);
      seen.add(member);

      const hash = createHash("sha256");
      const content = (async function* () {
        for await (const chunk of entry as AsyncIterable<Buffer>) yield (hash.update(chunk), chunk);
      })();
      if (member === bundlePart(parts)) await unpacker?.bundlePart(parts, content);
      else if (path) await unpacker?.file(path, content);
      while (!(await content.next()).done);

      if (member === bundlePart(parts)) parts++;
      if (member !== CHECKSUMS) checksums += `${hash.digest("hex")}  ${member}\n`;
      else if (hash.digest("hex") !== sha256(checksums)) throw new Error("its checksums do not match");
    }
    if (!seen.has(CHECKSUMS)) throw new Error("its end is missing");
    return { manifest, digest: sha256(checksums) };
  });
}
