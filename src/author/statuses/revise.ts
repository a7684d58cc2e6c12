import { listTree } from "../../git/list-tree";
import { planStatuses } from "../../model/folders";
import { quoted, UserError } from "../../model/problem";
import type { Status, StatusFields } from "../../model/status";
import type { StatusPlan } from "../../model/status-plan";
import { nameOf } from "../../model/tree";
import { filesByRole } from "../../model/write-status";
import type { Branch } from "../git/branch";
import type { FileChanges } from "../git/commit";
import { TREE_MODE } from "../git/object-writer";
import { freeDirectory, usualDirectory } from "./status-directory";

/** Classifies a committed status's files by role. */
export async function planOf(branch: Branch, { directory }: Status): Promise<StatusPlan> {
  const entries = await listTree(branch, (await branch.head()) ?? "", [`${directory}/`]);
  const plan = planStatuses(entries, [], true).find((it) => it.directory === directory);
  if (plan) return plan;
  throw new UserError(
    `git cannot find ${quoted(directory)}, as it has gone or its name is not UTF-8. Change it with git.`,
  );
}

/** Returns the files whose values differ, by name. A file that keeps its role also keeps its name. */
export function changedFiles(plan: StatusPlan, old: StatusFields, revised: StatusFields): FileChanges {
  const [before, after] = [filesByRole(old), filesByRole(revised)];
  const files: FileChanges = new Map();
  for (const role of new Set([...before.keys(), ...after.keys()])) {
    const [[oldName, oldContent] = [], [name, content] = []] = [before.get(role), after.get(role)];
    if (name === oldName && content === oldContent) continue;
    const present = plan.files[role] && nameOf(plan.files[role].path);
    if (present) files.set(present, undefined);
    if (name) files.set(present && (oldName ?? name) === name ? present : name, content);
  }
  return files;
}

function staysInDirectory(old: StatusFields, revised: StatusFields): boolean {
  if (old.draft || revised.draft) return Boolean(old.draft && revised.draft);
  return (
    old.topic === revised.topic &&
    (old.topic !== undefined || usualDirectory(old) === usualDirectory(revised))
  );
}

/**
 * Adds `files`, given by name, to a commit's changes. If the status now belongs in another directory, the whole
 * directory moves, unknown files included. Returns the updated status.
 */
export async function stageRevision(
  branch: Branch,
  { old, revised, files }: { old: Status; revised: Status; files: FileChanges },
  changes: FileChanges,
): Promise<Status> {
  let { directory } = old;
  if (!staysInDirectory(old, revised)) {
    const object = await branch.run(["rev-parse", "--verify", `${await branch.head()}:${old.directory}`]);
    directory = await freeDirectory(
      usualDirectory(revised),
      async (path) => changes.has(path) || branch.isTaken(path),
    );
    changes.set(old.directory, undefined).set(directory, { mode: TREE_MODE, object });
  }
  for (const [name, content] of files) changes.set(`${directory}/${name}`, content);
  return { ...revised, directory };
}
