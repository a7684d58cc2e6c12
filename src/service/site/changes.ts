import type { Branch } from "../../author/git/branch";
import { IMPORT_PATTERN } from "../../author/git/commit";
import { changedScopes, type Scope } from "../../git/changed-paths";
import { streamStatuses } from "../../git/read-statuses";
import type { Problem } from "../../model/problem";
import type { Status } from "../../model/status";
import { parentOf } from "../../model/tree";
import { revisionOf } from "./revision";

/** Enough to tell whether a status has changed. An import can bring many thousands at once. */
export interface StatusSummary extends Pick<Status, "identifier" | "directory" | "instant"> {
  revision: string;
}

export interface BranchChanges {
  added: StatusSummary[];
  /** As they were. */
  edited: StatusSummary[];
  removed: StatusSummary[];
  /** The directories whose status is still there, but cannot be read any more. */
  broken: Set<string>;
}

function summaryOf(status: Status): StatusSummary {
  const { identifier, directory, instant } = status;
  return { identifier, directory, instant, revision: revisionOf(status) };
}

async function summariesIn(
  branch: Branch,
  tree: string,
  scopes: readonly Scope[],
  problems: Problem[] = [],
): Promise<Map<string, StatusSummary>> {
  const summaries = new Map<string, StatusSummary>();
  for await (const statuses of streamStatuses(
    { repository: branch, tree, blobs: branch.blobs },
    scopes,
    problems,
  ))
    for (const status of statuses) summaries.set(status.identifier, summaryOf(status));
  return summaries;
}

/** Statuses are matched by their IRI, so one that has moved is the same, and history does not matter. */
export async function changesBetween(
  branch: Branch,
  from: string | undefined,
  to: string,
): Promise<BranchChanges> {
  const treeOf = async (commit = ""): Promise<string | undefined> =>
    commit ? branch.blobs.resolve(`${commit}^{tree}`) : undefined;
  const [oldTree, newTree = to] = [await treeOf(from), await treeOf(to)];
  const scopes = await changedScopes(branch.blobs, oldTree, newTree);
  const problems: Problem[] = [];
  const before = oldTree ? await summariesIn(branch, oldTree, scopes) : new Map<string, StatusSummary>();
  const after = await summariesIn(branch, newTree, scopes, problems);
  const isEdited = ({ identifier, revision }: StatusSummary): boolean =>
    (after.get(identifier)?.revision ?? revision) !== revision;
  const skips = problems.filter(({ severity }) => severity === "skipped");
  return {
    added: [...after.values()].filter(({ identifier }) => !before.has(identifier)),
    edited: [...before.values()].filter(isEdited),
    removed: [...before.values()].filter(({ identifier }) => !after.has(identifier)),
    broken: new Set(skips.flatMap(({ path }) => [path, parentOf(path)])),
  };
}

/** The IRIs of the statuses that `status-git import` added between two commits. */
export async function importedBetween(branch: Branch, from: string, to: string): Promise<Set<string>> {
  const log = await branch.run(["rev-list", "--parents", `--grep=${IMPORT_PATTERN}`, to, `^${from}`]);
  const imported = new Set<string>();
  for (const [commit = "", parent] of log
    .split("\n")
    .filter(Boolean)
    .map((line) => line.split(" ")))
    for (const { identifier } of (await changesBetween(branch, parent, commit)).added)
      imported.add(identifier);
  return imported;
}
