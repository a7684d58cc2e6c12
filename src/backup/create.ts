// Makes a backup, on the machine that holds the repository.
import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Writable } from "node:stream";
import { version } from "../../package.json";
import { lastTip } from "../build/lost-branch";
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { utcDateTime } from "../model/time";
import type { Location } from "../settings/locate";
import { liveBranchOf, type Settings } from "../settings/settings";
import { bundleMembers } from "./bundle";
import { FILES, FORMAT, isKeptFile, LFS_OBJECTS, MANIFEST, SERVICE_FOLDER, type Manifest } from "./format";
import { isFile, keptFilesIn, takeSnapshot, type Snapshot } from "./snapshot";
import { memberOf, writeArchive, type Member } from "./write-archive";

async function firstCommitOf(location: Location, refs: readonly string[]): Promise<string | undefined> {
  const branch = liveBranchOf({}, location);
  const tip = refs.find((ref) => ref.endsWith(` refs/heads/${branch}`))?.split(" ")[0];
  if (tip) return location.repository.run(["rev-list", "--first-parent", "--max-parents=0", tip]);
  const lost = lastTip(location.gitDirectory, branch);
  if (!lost) return undefined;
  throw new UserError(
    `the branch ${branch} has gone from the server, so a backup would hold no status. To get it back, run in the repository on the server: git branch ${shellWord(branch)} ${lost}`,
  );
}

async function manifestOf(location: Location, { refs, directory }: Snapshot): Promise<Manifest> {
  const { repository, gitDirectory } = location;
  const records = await repository.run(["config", "--local", "--includes", "--list", "-z"]);
  const config = records
    .split("\0")
    .filter(Boolean)
    .map((record): [string, string] => {
      const [name = "", ...lines] = record.split("\n");
      return [name, lines.length === 0 && !name.startsWith("status.") ? "true" : lines.join("\n")];
    });
  const fingerprint = join(gitDirectory, "status-git-key-fingerprint");
  return {
    ...FORMAT,
    release: version,
    createdAt: utcDateTime(Date.now()),
    objectFormat: (await repository.emptyTree()).length === 40 ? "sha1" : "sha256",
    head: await repository.ask(["symbolic-ref", "--quiet", "HEAD"]),
    config,
    firstCommit: await firstCommitOf(location, refs),
    keyFingerprint: existsSync(fingerprint) ? readFileSync(fingerprint, "utf8").trim() : undefined,
    hasDatabase: directory !== undefined && isFile(join(directory, "service.sqlite")),
  };
}

function* membersIn(directory: string, prefix: string): Generator<Member> {
  for (const path of keptFilesIn(directory, prefix)) {
    const file = join(directory, path);
    yield { name: `${FILES}${prefix}/${path}`, size: statSync(file).size, content: createReadStream(file) };
  }
}

async function* membersOf(location: Location, snapshot: Snapshot): AsyncGenerator<Member> {
  const { repository, gitDirectory } = location;
  const manifest = await manifestOf(location, snapshot);
  yield memberOf(MANIFEST, `${JSON.stringify(manifest, null, 2)}\n`);
  yield* bundleMembers(repository, snapshot.refs, manifest);
  for (const name of readdirSync(gitDirectory))
    if (isKeptFile(name) && isFile(join(gitDirectory, name)))
      yield memberOf(FILES + name, readFileSync(join(gitDirectory, name)));
  if (snapshot.directory) yield* membersIn(snapshot.directory, SERVICE_FOLDER);
  const storage = await repository.ask(["config", "--path", "lfs.storage"]);
  yield* membersIn(resolve(gitDirectory, storage || "lfs", "objects"), LFS_OBJECTS);
}

export async function createBackup(
  location: Location,
  { sharing }: Settings,
  output: Writable,
): Promise<void> {
  await writeArchive(membersOf(location, await takeSnapshot(location.gitDirectory, sharing)), output);
}
