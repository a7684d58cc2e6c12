import { listTree } from "../git/list-tree";
import { readTrees } from "../git/read-trees";
import type { ReadableTree } from "../git/readable-tree";
import { isInStatusArea, planStatuses } from "../model/folders";
import type { Problem } from "../model/problem";
import type { TreeEntry } from "../model/tree";
import { isThemeFile } from "../render/owner-files";

/** The top of the branch. It costs the same however many statuses there are. */
export interface BranchListing {
  /** The tree of each folder that could hold statuses, by name. */
  folders: Map<string, string>;
  /** `site.json`, the owner's shells, and everything in `templates/`, `pages/` and `static/`. */
  themeFiles: TreeEntry[];
  problems: Problem[];
}

/** The source's `tree` must be the hash of a tree, and not a commit or a branch. */
export async function readBranchListing({ repository, tree, blobs }: ReadableTree): Promise<BranchListing> {
  const top = await readTrees(blobs, [{ path: "", object: tree }]);
  const isArea = ({ kind, path }: TreeEntry): boolean => kind === "directory" && isInStatusArea(path);
  const theme = top.filter(isThemeFile).map(({ path }) => path);
  const [inAreas, themeFiles] = await Promise.all([
    readTrees(blobs, top.filter(isArea)),
    theme.length > 0 ? listTree(repository, tree, theme) : [],
  ]);

  const outline: BranchListing = { folders: new Map(), themeFiles, problems: [] };
  const loose: TreeEntry[] = [];
  for (const entry of [...top.filter((it) => !isArea(it) && !isThemeFile(it)), ...inAreas]) {
    // Two names in different encodings can read the same, and are then one folder.
    if (entry.kind === "directory")
      outline.folders.set(entry.path, (outline.folders.get(entry.path) ?? "") + entry.object);
    else loose.push(entry);
  }
  planStatuses(loose, outline.problems);
  return outline;
}
