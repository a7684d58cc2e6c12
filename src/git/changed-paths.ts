import { isStatusDepth, isThemePath } from "../model/folders";
import { parentOf } from "../model/tree";
import { damaged } from "./batch-output";
import type { BlobReader } from "./blobs";
import { readTrees, type NamedEntry } from "./read-trees";

/** A directory to read statuses from. */
export interface Scope {
  path: string;
  /** The path, or its nearest ancestor whose name is safe to pass back to git. Empty for the root. */
  pathspec: string;
  /** Its tree objects under `root`, if known: none if it does not exist, and several if their names decode alike. */
  known?: { root: string; trees: string[] };
}

/** Returns the scope for a path of unknown origin. One that is not plain ASCII may not have been UTF-8 in git. */
export function scopeOf(path: string): Scope {
  let pathspec = path;
  while (!/^[ -~]*$/.test(pathspec)) pathspec = parentOf(pathspec);
  return { path, pathspec };
}

/** Whether `path` is one of `directories`, or below one. */
export function isWithin(directories: ReadonlySet<string>, path: string): boolean {
  for (let above = path; above !== ""; above = parentOf(above)) if (directories.has(above)) return true;
  return false;
}

interface Comparison extends Scope {
  before: string | undefined;
  after: string | undefined;
}

/** Two names in different encodings can decode alike. They then count as one directory, without a single tree object. */
function directoriesByPath(entries: readonly NamedEntry[]): Map<string, string> {
  const trees = new Map<string, string>();
  for (const { kind, path, object } of entries)
    if (kind === "directory") trees.set(path, trees.has(path) ? `${trees.get(path)} ${object}` : object);
  return trees;
}

function looseFiles(entries: readonly NamedEntry[]): string {
  return entries
    .flatMap(({ kind, path, object }) => (kind === "directory" ? [] : [kind, path, object]))
    .join("\0");
}

function differingDirectories(
  parent: Scope,
  before: readonly NamedEntry[],
  after: readonly NamedEntry[],
): Comparison[] {
  const [old, present] = [directoriesByPath(before), directoriesByPath(after)];
  const unsure = new Set(after.filter(({ isExactName }) => !isExactName).map(({ path }) => path));
  return [...new Set([...old.keys(), ...present.keys()])]
    .filter((path) => old.get(path) !== present.get(path) && !isThemePath(path))
    .map((path) => ({
      path,
      pathspec: parent.pathspec === parent.path && !unsure.has(path) ? path : parent.pathspec,
      before: old.get(path),
      after: present.get(path),
    }));
}

function canDescend({ path, before, after }: Comparison): boolean {
  return !isStatusDepth(path) && [before, after].every((tree) => tree !== undefined && !tree.includes(" "));
}

/**
 * Returns the directories that differ between two trees, down to the depth of a status. Only differing trees are read.
 * If git no longer has the old tree, as after a pruned force-push, the whole directory counts as changed.
 */
export async function changedScopes(
  blobs: BlobReader,
  before: string | undefined,
  after: string,
): Promise<Scope[]> {
  const changed: Comparison[] = [];
  for (let level: Comparison[] = [{ path: "", pathspec: "", before, after }]; level.length > 0;) {
    const trees = level.flatMap(({ path, ...it }) =>
      [it.before, it.after].map((object) => ({ path, object })),
    );
    const listings = await readTrees(blobs, trees);
    const below = level.flatMap((directory, index) => {
      const [old, present] = [listings[2 * index], listings[2 * index + 1]];
      if (!present) throw damaged(`${directory.after} is missing`);
      const isTop = directory.path === "";
      if (isTop || (old && looseFiles(old) === looseFiles(present)))
        return differingDirectories(directory, old ?? [], present);
      changed.push(directory);
      return [];
    });
    for (const directory of below) if (!canDescend(directory)) changed.push(directory);
    level = below.filter(canDescend);
  }
  return changed.map(({ path, pathspec, after: trees }) => ({
    path,
    pathspec,
    known: { root: after, trees: trees?.split(" ") ?? [] },
  }));
}
