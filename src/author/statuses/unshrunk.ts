import { streamTree } from "../../git/list-tree";
import { streamStatuses } from "../../git/read-statuses";
import type { ReadableTree } from "../../git/readable-tree";
import { mediaKind } from "../../model/media";
import { isSqueezed, isVersionFile } from "../../model/picture-versions";
import type { Problem } from "../../model/problem";
import type { Attachment, Status } from "../../model/status";
import { nameOf, parentOf } from "../../model/tree";
import type { Workspace } from "../git/workspace";

/** A status or draft with a picture that has no versions, or with versions that have no picture. */
export interface Unshrunk {
  status: Status;
  /** The names of all version files in its directory. */
  versionNames: readonly string[];
}

/** Whether it is a picture with no version that pages can use. */
export function lacksVersions({ mediaType, versions = [] }: Attachment): boolean {
  return mediaKind(mediaType) === "image" && versions.every(isSqueezed);
}

async function versionNamesByDirectory({ repository, tree }: ReadableTree): Promise<Map<string, string[]>> {
  const names = new Map<string, string[]>();
  for await (const entries of streamTree(repository, tree, []))
    for (const { path } of entries.filter((it) => isVersionFile(nameOf(it.path))))
      names.set(parentOf(path), [...(names.get(parentOf(path)) ?? []), nameOf(path)]);
  return names;
}

/** Finds the statuses to shrink. Skips, with a warning, those with missing or uncommitted files. */
export async function findUnshrunk(
  workspace: Workspace,
  warn: (message: string) => void,
): Promise<Unshrunk[]> {
  const source = await workspace.committedTree();
  if (!source) return [];
  const names = await versionNamesByDirectory(source);
  const problems: Problem[] = [];
  const found: Unshrunk[] = [];
  for await (const statuses of streamStatuses({ ...source, withDrafts: true }, undefined, problems)) {
    for (const status of statuses) {
      const versionNames = names.get(status.directory) ?? [];
      const inUse = status.attachments.flatMap(({ versions = [] }) => versions).length;
      if (status.attachments.some(lacksVersions) || inUse < versionNames.length)
        found.push({ status, versionNames });
    }
  }

  const incomplete = new Set(problems.filter((it) => it.missingFile).map(({ path }) => parentOf(path)));
  for (const directory of incomplete)
    warn(`${directory} has a file in Git LFS that this clone lacks. Run git lfs fetch --all, and try again.`);
  const complete = found.filter(({ status }) => !incomplete.has(status.directory));
  if (complete.length === 0) return [];
  const uncommitted = await workspace.uncommittedAmong(complete.map(({ status }) => status.directory));
  return complete.filter(({ status: { directory } }) => {
    if (uncommitted.has(directory)) warn(`${directory} has uncommitted changes. Commit them, and try again.`);
    return !uncommitted.has(directory);
  });
}
