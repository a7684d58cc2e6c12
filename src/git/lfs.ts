// Git LFS commits a small pointer in place of a file, and keeps the file beside git's own objects.
import { lstatSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { skipped, type Problem } from "../model/problem";
import { checkLoadable, type TreeEntry } from "../model/tree";
import type { ContentOf } from "./blobs";
import type { Repository } from "./repository";

const POINTER =
  /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(?:[\w.-]+ .*\r?\n)*?oid sha256:([0-9a-f]{64})\r?\n(?:[\w.-]+ .*\r?\n)*?size (\d+)\s*(?:\n|$)/;
const [MIN_POINTER_BYTES, MAX_POINTER_BYTES] = [120, 1024];
const FIRST_BYTE = "v".charCodeAt(0);

export type LfsObject = Pick<TreeEntry, "object" | "size">;

/** Whether a file's size allows it to be a pointer, so that it must be loaded to find out. */
export function mayBePointer({ kind, size }: TreeEntry): boolean {
  return kind === "file" && size >= MIN_POINTER_BYTES && size < MAX_POINTER_BYTES;
}

function pointerIn(entry: TreeEntry, contentOf: ContentOf): LfsObject | undefined {
  if (!mayBePointer(entry) || contentOf(entry)[0] !== FIRST_BYTE) return undefined;
  const [, object, size] = POINTER.exec(contentOf(entry).toString("latin1")) ?? [];
  return object === undefined ? undefined : { object, size: Number(size) };
}

/** The LFS objects that a repository holds. Nothing is ever fetched. */
export class LfsStore {
  private static readonly known = new WeakMap<Repository, Promise<LfsStore>>();

  private constructor(private readonly directory: string) {}

  static of(repository: Repository): Promise<LfsStore> {
    const store =
      LfsStore.known.get(repository) ??
      Promise.all([
        repository.run(["rev-parse", "--git-common-dir"]),
        repository.ask(["config", "--path", "lfs.storage"]),
      ]).then(
        ([gitDirectory, storage]) =>
          new LfsStore(resolve(repository.directory, gitDirectory, storage || "lfs")),
      );
    LfsStore.known.set(repository, store);
    return store;
  }

  pathOf(object: string): string {
    return `${this.directory}/objects/${object.slice(0, 2)}/${object.slice(2, 4)}/${object}`;
  }

  sizeOf(object: string): number | undefined {
    const stats = lstatSync(this.pathOf(object), { throwIfNoEntry: false });
    return stats?.isFile() ? stats.size : undefined;
  }

  holds({ object, size }: LfsObject): boolean {
    return this.sizeOf(object) === size;
  }
}

export interface PointerResolver {
  /**
   * Returns the file that `entry` points to, or `entry` itself. If the file is unavailable, adds the reason to
   * `problems`.
   */
  follow: (entry: TreeEntry, limit: number, problems: Problem[]) => TreeEntry | undefined;
  /** Returns a file's content, including the files that `follow` returns. */
  contentOf: ContentOf;
}

/** Returns undefined if none of the loaded `entries` is a pointer, which is the usual case. */
export async function createPointerResolver(
  repository: Repository,
  entries: readonly TreeEntry[],
  contentOf: ContentOf,
): Promise<PointerResolver | undefined> {
  if (!entries.some((entry) => pointerIn(entry, contentOf))) return undefined;
  const store = await LfsStore.of(repository);
  const followed = new Set<string>();
  return {
    contentOf: (entry) =>
      followed.has(entry.object) ? readFileSync(store.pathOf(entry.object)) : contentOf(entry),
    follow: (entry, limit, problems) => {
      const pointer = pointerIn(entry, contentOf);
      if (!pointer) return entry;
      if (!checkLoadable({ ...entry, ...pointer }, limit, problems)) return undefined;
      followed.add(pointer.object);
      if (store.holds(pointer)) return { ...entry, ...pointer };
      const cause = "it is a Git LFS pointer, and this repository does not hold its file.";
      const fix = "Send that with git lfs push, or take it out of .gitattributes and commit the file itself.";
      return void problems.push({ ...skipped(entry.path, `${cause} ${fix}`), missingFile: pointer });
    },
  };
}

/**
 * Returns the paths in `problems` whose LFS object has since been uploaded. An upload changes no tree, so a diff misses
 * it.
 */
export async function newlyUploadedFiles(
  repository: Repository,
  problems: readonly Problem[],
): Promise<string[]> {
  const paths: string[] = [];
  for (const { path, missingFile } of problems)
    if (missingFile && (await LfsStore.of(repository)).holds(missingFile)) paths.push(path);
  return paths;
}
