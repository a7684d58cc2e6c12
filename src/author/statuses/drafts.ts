import { scopeOf } from "../../git/changed-paths";
import { readStatusesIn, type ReadStatuses } from "../../git/read-statuses";
import { draftFileOf, DRAFTS } from "../../model/drafts";
import type { Status } from "../../model/status";
import { nameOf } from "../../model/tree";
import type { Branch } from "../git/branch";
import { commitFiles, commitSubject, type FileChanges } from "../git/commit";
import type { ObjectWriter } from "../git/object-writer";
import { changedFiles, planOf, stageRevision } from "./revise";

/** The subject prefix of the commits in which the server publishes scheduled drafts. */
export const RELEASE = "Release";

/** The committed drafts, oldest first. */
export async function readDrafts(branch: Branch): Promise<ReadStatuses> {
  const source = (await branch.isCommitted(DRAFTS)) && (await branch.committedTree());
  if (!source) return { statuses: [], problems: [] };
  return readStatusesIn({ ...source, withDrafts: true }, [scopeOf(DRAFTS)]);
}

export function isDue({ draft, instant }: Status, present: number): boolean {
  return draft === "scheduled" && instant <= present;
}

/** Turns drafts into statuses in one commit. Each `old` draft is replaced by its `revised` fields. */
export async function commitAsStatuses(
  writer: ObjectWriter,
  revisions: readonly { old: Status; revised: Status }[],
  verb: string,
): Promise<Status[]> {
  const { branch } = writer;
  const changes: FileChanges = new Map();
  const statuses: Status[] = [];
  for (const { old, revised } of revisions) {
    const files = changedFiles(await planOf(branch, old), old, revised);
    for (const { path } of await branch.committedIn(old.directory))
      if (draftFileOf(path)) files.set(nameOf(path), undefined);
    statuses.push(await stageRevision(branch, { old, revised, files }, changes));
  }
  await commitFiles(writer, changes, commitSubject(verb, statuses));
  return statuses;
}
