import { tmpdir } from "node:os";
import { folderOf, planStatuses } from "../model/folders";
import { parseStatus } from "../model/parse-status";
import type { Problem } from "../model/problem";
import { compareStatuses, type Status } from "../model/status";
import { filesToLoad, type StatusPlan } from "../model/status-plan";
import type { TreeEntry } from "../model/tree";
import { readBlobs, type ContentOf } from "./blobs";
import { streamTree } from "./list-tree";
import type { Repository } from "./repository";

/** One tree of a repository, ready to be read. */
export interface Source {
  repository: Repository;
  /** A commit or a tree. */
  tree: string;
  scratchDirectory: string;
}

export interface Folder {
  statuses: Status[];
  problems: Problem[];
}

interface Batch {
  plans: [StatusPlan, Folder][];
  files: TreeEntry[];
  bytes: number;
}

/** Large enough to be worth a git process, and small enough that parsing one overlaps loading the next. */
const BATCH_STATUSES = 1200;
const BATCH_BYTES = 16 << 20;
const MOST_PATHSPECS = 500;

/** A name that was not UTF-8 cannot be handed back to git, so unusual ones are found through their parent. */
function pathspecsFor(folders: ReadonlySet<string>): string[] {
  const paths = [...folders].map((name) =>
    /^[ -~]+$/.test(name) ? name : name.slice(0, name.indexOf("/") + 1),
  );
  return paths.length > MOST_PATHSPECS || paths.includes("") ? [] : paths;
}

async function* listFolders(
  source: Source,
  wanted?: ReadonlySet<string>,
): AsyncGenerator<[string, TreeEntry[]]> {
  const paths = wanted ? pathspecsFor(wanted) : [];
  let name = "";
  let prefix = "/";
  let entries: TreeEntry[] = [];
  for await (const chunk of streamTree(source.repository, source.tree, paths, "recursive")) {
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

/** Reads the statuses in the `wanted` folders, or in all. `onRead` hears how many each batch held. */
export async function readFolders(
  source: Source,
  wanted?: ReadonlySet<string>,
  onRead?: (count: number) => void,
): Promise<Map<string, Folder>> {
  const folders = new Map<string, Folder>();
  if (wanted?.size === 0) return folders;
  let batch: Batch = { plans: [], files: [], bytes: 0 };
  let loading: { plans: Batch["plans"]; contents: Promise<ContentOf> } | undefined;

  const advance = async (): Promise<void> => {
    const previous = loading;
    const contents = readBlobs(source.repository, batch.files, source.scratchDirectory);
    // A failure surfaces when its turn comes, and must not count as unhandled until then.
    contents.catch(() => undefined);
    loading = { plans: batch.plans, contents };
    batch = { plans: [], files: [], bytes: 0 };
    if (!previous) return;
    const contentOf = await previous.contents;
    for (const [plan, folder] of previous.plans) {
      const status = parseStatus(plan, contentOf, folder.problems);
      if (status) folder.statuses.push(status);
    }
    onRead?.(previous.plans.length);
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
      if (batch.plans.length >= BATCH_STATUSES || batch.bytes >= BATCH_BYTES) await advance();
    }
  }
  await advance();
  await advance();
  return folders;
}

/** Every readable status in `tree`, oldest first. */
export async function readAllStatuses(repository: Repository, tree: string): Promise<Folder> {
  const folders = [...(await readFolders({ repository, tree, scratchDirectory: tmpdir() })).values()];
  return {
    statuses: folders.flatMap((folder) => folder.statuses).sort(compareStatuses),
    problems: folders.flatMap((folder) => folder.problems),
  };
}
