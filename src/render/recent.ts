import { compareStatuses } from "../model/status";
import type { CollectionRecord, StatusRecord } from "./records";

/** The newest `count` statuses of the collections, newest first. It loads only those that can hold one. */
export function newestStatuses(collections: readonly CollectionRecord[], count: number): StatusRecord[] {
  let newest: StatusRecord[] = [];
  // Time zones let the end of one month come after the start of the next, so none is passed over unseen.
  for (const collection of collections.toReversed()) {
    if (collection.summary.instant < (newest[count - 1]?.instant ?? -Infinity)) continue;
    newest = [...newest, ...collection.statuses().slice(-count)]
      .sort((a, b) => compareStatuses(b, a))
      .slice(0, count);
  }
  return newest;
}
