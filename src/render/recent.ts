import { compareStatuses } from "../model/status";
import type { CollectionRecord, StatusRecord } from "./records";

/** The newest `count` statuses of the collections, newest first. It loads only those that can hold one. */
export function newestStatuses(collections: readonly CollectionRecord[], count: number): StatusRecord[] {
  let newest: StatusRecord[] = [];
  // Time zones let the end of one month come after the start of the next, so they go by their newest status.
  for (const collection of collections.toSorted(
    (a, b) => b.summary.newest.instant - a.summary.newest.instant,
  )) {
    if (collection.summary.newest.instant < (newest[count - 1]?.instant ?? -Infinity)) break;
    newest = [...newest, ...collection.statuses().slice(-count)]
      .sort((a, b) => compareStatuses(b, a))
      .slice(0, count);
  }
  return newest;
}
