import { compareStatuses } from "../model/status";
import { FEED_LENGTH, type CollectionRecord, type DecadeRecord, type StatusRecord } from "./records";

function isTooOld({ instant }: { instant: number }, newest: readonly StatusRecord[]): boolean {
  return instant < (newest[FEED_LENGTH - 1]?.instant ?? -Infinity);
}

/**
 * Returns the newest `FEED_LENGTH` statuses among `found` and the collections, newest first. Loads only the collections
 * that could contain one.
 */
export function newestStatuses(
  collections: readonly CollectionRecord[],
  found: readonly StatusRecord[] = [],
): readonly StatusRecord[] {
  let newest = found;
  // Time zones let months overlap, so every collection is checked instead of stopping at the first old one.
  for (const collection of collections.toReversed()) {
    if (isTooOld(collection.summary, newest)) continue;
    newest = [...newest, ...collection.lastStatuses()]
      .sort((a, b) => compareStatuses(b, a))
      .slice(0, FEED_LENGTH);
  }
  return newest;
}

export function newestOfMonths(decades: readonly DecadeRecord[]): readonly StatusRecord[] {
  return decades.reduceRight<readonly StatusRecord[]>(
    (found, decade) => (isTooOld(decade.summary, found) ? found : newestStatuses(decade.months(), found)),
    [],
  );
}
