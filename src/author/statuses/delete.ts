import type { Status } from "../../model/status";
import { commitFiles, commitSubject } from "../git/commit";
import type { ObjectWriter } from "../git/object-writer";

/** Removes the statuses' directories in one commit. */
export function deleteStatuses(writer: ObjectWriter, statuses: readonly Status[]): Promise<void> {
  const removals = new Map(statuses.map(({ directory }) => [directory, undefined]));
  return commitFiles(writer, removals, commitSubject("Delete", statuses));
}
