import { tmpdir } from "node:os";
import { decodeText, type Decoded } from "../model/decode";
import { enclosingStatusDirectory, planStatuses } from "../model/folders";
import { parseStatus } from "../model/parse-status";
import type { Problem } from "../model/problem";
import { compareStatuses, type Status } from "../model/status";
import { filesToLoad, replaceFiles, type StatusPlan } from "../model/status-plan";
import { parentOf, type TreeEntry } from "../model/tree";
import type { BlobReader, ContentOf } from "./blobs";
import { isWithin, type Scope } from "./changed-paths";
import { mayBePointer, createPointerResolver } from "./lfs";
import { listFew } from "./list-few";
import { streamTree } from "./list-tree";
import { withBlobReader, type ReadableTree } from "./readable-tree";
import type { Repository } from "./repository";

export interface ReadStatuses {
  statuses: Status[];
  problems: Problem[];
}

/** Batches are requested ahead, so that git loads while we parse. */
const BATCH_STATUSES = 100;
const BATCH_BYTES = 1 << 20;
const BATCHES_AHEAD = 3;
/** More pathspecs would make a long command line, which git also matches slowly. */
const MAX_PATHSPECS = 500;
const MAX_WALKED_SCOPES = 10;

/** An empty result means the whole tree. */
function pathspecsFor(scopes: readonly Scope[]): string[] {
  const distinct = (paths: readonly string[]): string[] => [...new Set(paths)];
  let pathspecs = distinct(scopes.map(({ pathspec }) => pathspec));
  for (let depth = 2; pathspecs.length > MAX_PATHSPECS; depth--)
    pathspecs = distinct(pathspecs.map((path) => path.split("/", depth).join("/")));
  return pathspecs.includes("") ? [] : pathspecs;
}

/** Tries `listFew` on the scopes, unless one is a whole year, which always has too many files. */
function listFewIn(
  blobs: BlobReader,
  root: string,
  scopes: readonly Scope[],
): Promise<TreeEntry[] | undefined> | undefined {
  if (
    scopes.length > MAX_WALKED_SCOPES ||
    !scopes.every(({ path, known }) => known?.root === root && path.includes("/"))
  )
    return undefined;
  return listFew(
    blobs,
    scopes.flatMap(({ path, known }) =>
      (known?.trees ?? []).map((object) => ({ path, kind: "directory" as const, object, size: 0 })),
    ),
  );
}

/** Yields the files in `scopes`, or all files, in chunks that never split a directory. */
async function* listFiles(
  { repository, tree, blobs }: ReadableTree,
  scopes?: readonly Scope[],
): AsyncGenerator<TreeEntry[]> {
  const few = scopes && (await listFewIn(blobs, tree, scopes));
  if (few) {
    yield few;
    return;
  }
  const wanted = scopes && new Set(scopes.map(({ path }) => path));
  const outsideStatuses: TreeEntry[] = [];
  const run: TreeEntry[] = [];
  /** How many entries at the start of `run` belong to directories that are complete. */
  let complete = 0;
  let directory: string | undefined;
  let isWanted = false;
  for await (const entries of streamTree(repository, tree, pathspecsFor(scopes ?? []))) {
    for (const entry of entries) {
      // For a prefix this long, slicing is faster than `startsWith`.
      if (directory === undefined || entry.path.slice(0, directory.length) !== directory) {
        directory = enclosingStatusDirectory(entry.path);
        isWanted = !wanted || isWithin(wanted, parentOf(entry.path));
        complete = run.length;
      }
      if (isWanted) (directory === undefined ? outsideStatuses : run).push(entry);
    }
    yield run.splice(0, complete);
    complete = 0;
  }
  yield [...run, ...outsideStatuses];
}

/** Memoises decoding by blob, as most statuses share their version and author files. */
function memoizedDecoder(contentOf: ContentOf): (entry: TreeEntry) => Decoded {
  const known = new Map<string, Decoded>();
  return (entry) => {
    let decoded = known.get(entry.object);
    if (!decoded) known.set(entry.object, (decoded = decodeText(contentOf(entry))));
    return decoded;
  };
}

/** Statuses whose files are asked for together. */
class Batch {
  private readonly plans: StatusPlan[] = [];
  private readonly files: TreeEntry[] = [];
  private bytes = 0;

  /** Returns whether the batch is now full. */
  add(plan: StatusPlan): boolean {
    this.plans.push(plan);
    for (const file of filesToLoad(plan)) {
      this.files.push(file);
      this.bytes += file.size;
    }
    for (const attachment of plan.attachments)
      for (const { file } of [attachment, ...attachment.versions])
        if (mayBePointer(file)) this.files.push(file);
    return this.plans.length >= BATCH_STATUSES || this.bytes >= BATCH_BYTES;
  }

  /** Sends the request now, and returns a function that awaits and parses the response. */
  request({ repository, blobs }: ReadableTree, problems: Problem[]): () => Promise<Status[]> {
    const loading = blobs.read(this.files);
    // The error is thrown when the batch is awaited, and must not count as an unhandled rejection before then.
    loading.catch(() => undefined);
    return async () => {
      const contentOf = await loading;
      const lfs = await createPointerResolver(repository, this.files, contentOf);
      const textOf = memoizedDecoder(lfs?.contentOf ?? contentOf);
      return this.plans.flatMap((listed) => {
        const plan = lfs
          ? replaceFiles(listed, (entry, limit) => lfs.follow(entry, limit, problems))
          : listed;
        return (plan && parseStatus(plan, textOf, problems)) ?? [];
      });
    };
  }
}

/** Yields the statuses in `scopes`, or all, in batches and in git's order. Adds what is wrong there to `problems`. */
export async function* streamStatuses(
  source: ReadableTree,
  scopes: readonly Scope[] | undefined,
  problems: Problem[],
): AsyncGenerator<Status[]> {
  if (scopes?.length === 0) return;
  const requested: (() => Promise<Status[]>)[] = [];
  let batch = new Batch();
  for await (const entries of listFiles(source, scopes)) {
    for (const plan of planStatuses(entries, problems, source.withDrafts)) {
      if (!batch.add(plan)) continue;
      requested.push(batch.request(source, problems));
      batch = new Batch();
      for (const receive of requested.splice(0, requested.length - BATCHES_AHEAD)) yield await receive();
    }
  }
  for (const receive of [...requested, batch.request(source, problems)]) yield await receive();
}

/** Every readable status in `scopes`, or in all of `source`, oldest first. */
export async function readStatusesIn(source: ReadableTree, scopes?: readonly Scope[]): Promise<ReadStatuses> {
  const batches: Status[][] = [];
  const problems: Problem[] = [];
  for await (const statuses of streamStatuses(source, scopes, problems)) batches.push(statuses);
  return { statuses: batches.flat().sort(compareStatuses), problems };
}

/** Like `readStatusesIn`, with its own blob reader. `tree` is undefined before the first commit. */
export async function readAllStatuses(
  repository: Repository,
  tree: string | undefined,
  scopes?: readonly Scope[],
): Promise<ReadStatuses> {
  if (tree === undefined) return { statuses: [], problems: [] };
  return withBlobReader(repository, tmpdir(), (blobs) => readStatusesIn({ repository, tree, blobs }, scopes));
}
