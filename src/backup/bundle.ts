// `git bundle create` reads the refs itself, later than the database was copied. So the bundle is put together here.
import { ensureSuccess, resultOf, type Repository } from "../git/repository";
import { bundlePart, type Manifest } from "./format";
import { memberOf, type Member } from "./write-archive";

const PART_BYTES = 4 << 20;

/** Makes git stream large files, and not hold them or whole packs in memory. */
export const SMALL_MEMORY = [
  "core.bigFileThreshold=1m",
  "core.packedGitWindowSize=8m",
  "core.packedGitLimit=64m",
  "pack.windowMemory=32m",
  "pack.deltaCacheSize=16m",
  "pack.threads=1",
].flatMap((setting) => ["-c", setting]);

/** Each of `refs` is an object, a space and a name. */
export async function* bundleMembers(
  repository: Repository,
  refs: readonly string[],
  { objectFormat, head }: Manifest,
): AsyncGenerator<Member> {
  if (refs.length === 0) return;
  const signature = objectFormat === "sha1" ? "# v2 git bundle" : "# v3 git bundle\n@object-format=sha256";
  const heads = refs.filter((ref) => ref.split(" ")[1] === head).map((ref) => ref.replace(/ .*/, " HEAD"));
  yield memberOf(bundlePart(0), [signature, ...refs, ...heads, "\n"].join("\n"));

  // What git has packed is copied as it is. The rest is mostly pictures, which are slow to compress and do not shrink.
  const git = repository.spawn(
    [
      ...SMALL_MEMORY,
      "pack-objects",
      "--revs",
      "--stdout",
      "--quiet",
      "--delta-base-offset",
      "--compression=0",
    ],
    "pipe",
  );
  const result = resultOf(git, false);
  git.stdin?.on("error", () => undefined).end(refs.map((ref) => ref.replace(/ .*/, "\n")).join(""));
  let [chunks, size, index]: [Buffer[], number, number] = [[], 0, 1];
  for await (const chunk of git.stdout as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) < PART_BYTES) continue;
    yield { name: bundlePart(index++), size, content: chunks };
    [chunks, size] = [[], 0];
  }
  ensureSuccess("pack-objects", await result);
  if (size > 0) yield { name: bundlePart(index), size, content: chunks };
}

/** Returns the object and the name of each ref in a bundle's header. */
export function refsInHeader(header: string): [object: string, name: string][] {
  return [...header.matchAll(/^([\da-f]{40,64}) (refs\/[^\n]+)/gm)].map(([, object = "", name = ""]) => [
    object,
    name,
  ]);
}
