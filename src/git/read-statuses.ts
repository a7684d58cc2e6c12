import { tmpdir } from "node:os";
import { decodeText, type Decoded } from "../model/decode";
import { folderOf, planStatuses } from "../model/folders";
import { parseStatus } from "../model/parse-status";
import type { Problem } from "../model/problem";
import { compareStatuses, type Status } from "../model/status";
import { filesToLoad, replaceFiles, type StatusPlan } from "../model/status-plan";
import type { TreeEntry } from "../model/tree";
import type { ContentOf } from "./blobs";
import { mayBePointer, pointerFollower } from "./lfs";
import { streamTree } from "./list-tree";
import type { Repository } from "./repository";
import { withBlobReader, type ReadableTree } from "./readable-tree";

export interface Folder {
  statuses: Status[];
  problems: Problem[];
}

interface Batch {
  plans: [StatusPlan, Folder][];
  files: TreeEntry[];
  bytes: number;
}

/** Batches are asked for ahead, so that git loads while we parse. */
const BATCH_STATUSES = 100;
const BATCH_BYTES = 1 << 20;
const BATCHES_AHEAD = 8;
const MOST_PATHSPECS = 500;

/** A name that was not UTF-8 cannot be handed back to git, so unusual ones are found through their parent. */
function pathspecsFor(folders: ReadonlySet<string>): string[] {
  const paths = [...folders].map((name) =>
    /^[ -~]+$/.test(name) ? name : name.slice(0, name.indexOf("/") + 1),
  );
  return paths.length > MOST_PATHSPECS || paths.includes("") ? [] : paths;
}

async function* listFolders(
  source: ReadableTree,
  wanted?: ReadonlySet<string>,
): AsyncGenerator<[string, TreeEntry[]]> {
  const paths = wanted ? pathspecsFor(wanted) : [];
  let name = "";
  let prefix = "/";
  let entries: TreeEntry[] = [];
  for await (const chunk of streamTree(source.repository, source.tree, paths)) {
    for (const entry of chunk) {
      if (!entry.path.startsWith(prefix)) {
        if (entries.length > 0) yield [name, entries];
        name = folderOf(entry.path);
        prefix = `${name}/`;
        entries = [];
      }
      if (wanted?.has(name) ?? true) entries.push(entry);
    }
  }
  if (entries.length > 0) yield [name, entries];
}

/** Most statuses share their version and author files. */
function decodingOnce(contentOf: ContentOf): (entry: TreeEntry) => Decoded {
  const known = new Map<string, Decoded>();
  return (entry) => {
    let decoded = known.get(entry.object);
    if (!decoded) known.set(entry.object, (decoded = decodeText(contentOf(entry))));
    return decoded;
  };
}

/** Reads the statuses in the `wanted` folders, or in all. `onRead` hears how many each batch held. */
export async function readFolders(
  source: ReadableTree,
  wanted?: ReadonlySet<string>,
  onRead?: (count: number) => void,
): Promise<Map<string, Folder>> {
  const folders = new Map<string, Folder>();
  if (wanted?.size === 0) return folders;
  let batch: Batch = { plans: [], files: [], bytes: 0 };
  const loading: Promise<void>[] = [];

  const load = async ({ plans, files }: Batch): Promise<void> => {
    const contentOf = await source.blobs.read(files);
    const lfs = await pointerFollower(source.repository, files, contentOf);
    const textOf = decodingOnce(lfs?.contentOf ?? contentOf);
    for (const [listed, { statuses, problems }] of plans) {
      const plan = lfs ? replaceFiles(listed, (entry, limit) => lfs.follow(entry, limit, problems)) : listed;
      const status = plan && parseStatus(plan, textOf, problems);
      if (status) statuses.push(status);
    }
    onRead?.(plans.length);
  };
  const send = (): void => {
    const loaded = load(batch);
    // A failure surfaces when its turn comes, and must not count as unhandled until then.
    loaded.catch(() => undefined);
    loading.push(loaded);
    batch = { plans: [], files: [], bytes: 0 };
  };

  for await (const [name, entries] of listFolders(source, wanted)) {
    const folder: Folder = folders.get(name) ?? { statuses: [], problems: [] };
    folders.set(name, folder);
    for (const plan of planStatuses(entries, folder.problems)) {
      batch.plans.push([plan, folder]);
      for (const file of filesToLoad(plan)) {
        batch.files.push(file);
        batch.bytes += file.size;
      }
      for (const { file } of plan.attachments) if (mayBePointer(file)) batch.files.push(file);
      if (batch.plans.length >= BATCH_STATUSES || batch.bytes >= BATCH_BYTES) send();
      if (loading.length > BATCHES_AHEAD) await loading.shift();
    }
  }
  send();
  await Promise.all(loading);
  return folders;
}

/** Every readable status in `tree`, or in its `wanted` folders, oldest first. */
export async function readAllStatuses(
  repository: Repository,
  tree: string | undefined,
  wanted?: ReadonlySet<string>,
): Promise<Folder> {
  if (tree === undefined) return { statuses: [], problems: [] };
  const read = await withBlobReader(repository, tmpdir(), (blobs) =>
    readFolders({ repository, tree, blobs }, wanted),
  );
  const folders = [...read.values()];
  return {
    statuses: folders.flatMap((folder) => folder.statuses).sort(compareStatuses),
    problems: folders.flatMap((folder) => folder.problems),
  };
}
