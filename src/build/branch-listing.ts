import { listTree } from "../git/list-tree";
import { readTrees } from "../git/read-trees";
import type { Source } from "../git/source";
import { isInStatusArea, planStatuses } from "../model/folders";
import type { Problem } from "../model/problem";
import type { TreeEntry } from "../model/tree";
import { isLookFile } from "../render/own-files";

/** The top of the branch. It costs the same however many statuses there are. */
export interface Outline {
  /** The tree of each folder that could hold statuses, by name. */
  folders: Map<string, string>;
  /** `site.json`, the owner's shells, and everything in `templates/`, `pages/` and `static/`. */
  lookFiles: TreeEntry[];
  problems: Problem[];
}

/** The source's `tree` must be the hash of a tree, and not a commit or a branch. */
export async function readOutline({ repository, tree, blobs }: Source): Promise<Outline> {
  const top = await readTrees(blobs, [{ path: "", object: tree }]);
  const isArea = ({ kind, path }: TreeEntry): boolean => kind === "directory" && isInStatusArea(path);
  const look = top.filter(isLookFile).map(({ path }) => path);
  const [inAreas, lookFiles] = await Promise.all([
    readTrees(blobs, top.filter(isArea)),
    look.length > 0 ? listTree(repository, tree, look) : [],
  ]);

  const outline: Outline = { folders: new Map(), lookFiles, problems: [] };
  const loose: TreeEntry[] = [];
  for (const entry of [...top.filter((it) => !isArea(it) && !isLookFile(it)), ...inAreas]) {
    // Two names in different encodings can read the same, and are then one folder.
    if (entry.kind === "directory")
      outline.folders.set(entry.path, (outline.folders.get(entry.path) ?? "") + entry.object);
    else loose.push(entry);
  }
  planStatuses(loose, outline.problems);
  return outline;
}
