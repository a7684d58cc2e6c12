import { groupBy } from "../../model/group-by";
import { isDay, subperiodOf } from "../../render/streams/periods";
import { compareEntries, type StoredEntry, type StoredStream, type StreamLoader } from "./stored-stream";

/** A period with more statuses is divided, unless it is a single day. */
const VOLUME_LENGTH = 400;

export interface StreamChanges {
  added: StoredEntry[];
  /** Each must be in the stream. They are removed first, so a changed status is in both lists. */
  removed: { route: string; instant: number }[];
}

/** Returns all entries of a stream whose files are about to be replaced. */
function takeApart(loader: StreamLoader, stream: StoredStream | undefined): readonly StoredEntry[] {
  if (!stream) return [];
  loader.retire(stream.summary.file);
  return stream.entries().concat(stream.parts().flatMap((part) => takeApart(loader, part)));
}

/**
 * Saves the stream, or the part of one, that `changes` make of `old`. Returns undefined if it is empty. Its shape depends
 * only on its statuses, and not on the order in which they came.
 */
export function changeStream(
  loader: StreamLoader,
  old: StoredStream | undefined,
  changes: StreamChanges,
  period = "",
): StoredStream | undefined {
  let { added, removed } = changes;
  const count = (old?.summary.count ?? 0) + added.length - removed.length;
  const isVolume = count <= VOLUME_LENGTH || isDay(period);
  const parts = new Map<string, StoredStream | undefined>();

  if (old && !old.summary.isVolume && !isVolume) {
    loader.retire(old.summary.file);
    for (const part of old.parts()) parts.set(part.summary.period, part);
  } else {
    const gone = new Set(removed.map(({ route }) => route));
    added = takeApart(loader, old)
      .filter(({ route }) => !gone.has(route))
      .concat(added);
    removed = [];
    if (isVolume) return added.length > 0 ? loader.saveVolume(period, added.sort(compareEntries)) : undefined;
  }

  const bySubperiod = <Dated extends { instant: number }>(all: Dated[]): Map<string, Dated[]> =>
    groupBy(all, ({ instant }) => subperiodOf(period, instant));
  const [addedTo, removedFrom] = [bySubperiod(added), bySubperiod(removed)];
  for (const inner of new Set([...addedTo.keys(), ...removedFrom.keys()])) {
    const innerChanges = { added: addedTo.get(inner) ?? [], removed: removedFrom.get(inner) ?? [] };
    parts.set(inner, changeStream(loader, parts.get(inner), innerChanges, inner));
  }
  return loader.saveParts(
    period,
    [...parts.keys()].sort().flatMap((inner) => parts.get(inner) ?? []),
  );
}
