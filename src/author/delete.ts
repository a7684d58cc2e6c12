import { counted } from "../model/count";
import type { Status } from "../model/status";
import { commitFiles, commitSubject } from "./commit";
import type { ObjectWriter } from "./object-writer";

export function describeDeletion(verb: string, statuses: readonly Status[]): string {
  const [only] = statuses.length === 1 ? statuses : [];
  return only ? commitSubject(verb, only) : `${verb} ${counted(statuses.length)}`;
}

/** Removes the statuses' directories in one commit. */
export function deleteStatuses(writer: ObjectWriter, statuses: readonly Status[]): Promise<void> {
  const removals = new Map(statuses.map(({ directory }) => [directory, undefined]));
  return commitFiles(writer, removals, describeDeletion("Delete", statuses));
}
