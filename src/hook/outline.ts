import { listTree } from "../git/list-tree";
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

export async function readOutline({ repository, tree }: Source): Promise<Outline> {
  const top = await listTree(repository, tree, [], "shallow");
  const below = async (entries: TreeEntry[], depth: "recursive" | "shallow"): Promise<TreeEntry[]> =>
    entries.length > 0
      ? listTree(
          repository,
          tree,
          entries.map(({ path }) => `${path}/`),
          depth,
        )
      : [];

  const directories = top.filter(({ kind }) => kind === "directory");
  const areas = directories.filter(({ path }) => isInStatusArea(path));
  const lookDirectories = directories.filter((entry) => isLookFile({ ...entry, path: `${entry.path}/` }));
  const [inAreas, inLook] = await Promise.all([below(areas, "shallow"), below(lookDirectories, "recursive")]);

  const outline: Outline = { folders: new Map(), lookFiles: inLook, problems: [] };
  const loose: TreeEntry[] = [];
  for (const entry of [...top, ...inAreas]) {
    if (areas.includes(entry) || lookDirectories.includes(entry)) continue;
    if (isLookFile(entry)) outline.lookFiles.push(entry);
    else if (entry.kind === "directory") outline.folders.set(entry.path, entry.object);
    else loose.push(entry);
  }
  planStatuses(loose, outline.problems);
  return outline;
}
