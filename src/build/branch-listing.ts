import { listFew } from "../git/list-few";
import { listTree } from "../git/list-tree";
import { readDirectory } from "../git/read-trees";
import type { ReadableTree } from "../git/readable-tree";
import { isThemePath, planStatuses } from "../model/folders";
import type { Problem } from "../model/problem";
import type { TreeEntry } from "../model/tree";

/** What the branch holds besides directories of statuses. */
export interface BranchListing {
  /** `site.json`, the owner's shells, and everything in `templates/`, `pages/` and `static/`. */
  themeFiles: TreeEntry[];
  /** Problems with top-level files, such as a status that was put there. */
  problems: Problem[];
}

/** The source's `tree` must be the hash of a tree, and not a commit or a branch. */
export async function readBranchListing({ repository, tree, blobs }: ReadableTree): Promise<BranchListing> {
  const top = await readDirectory(blobs, tree, "");
  const theme = top.filter(({ path }) => isThemePath(path));
  const themeFiles =
    (await listFew(blobs, theme)) ??
    (await listTree(
      repository,
      tree,
      theme.map(({ path }) => path),
    ));
  const problems: Problem[] = [];
  planStatuses(
    top.filter(({ kind, path }) => kind !== "directory" && !isThemePath(path)),
    problems,
  );
  return { themeFiles, problems };
}
