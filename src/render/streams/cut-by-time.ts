import { quickHash } from "../outputs/lookup-index";
import { utcDayOf } from "./periods";

interface Dated {
  route: string;
  instant: number;
}

/** How many statuses a run may have. The last can have up to `least - 1` more, and a lone one fewer. */
export interface RunLengths {
  least: number;
  most: number;
}

export interface Run<Entry> {
  /** The day on which it starts, with a suffix if it starts in the middle of that day. */
  name: string;
  /** Oldest first. */
  entries: Entry[];
}

export const PAGE_LENGTHS: RunLengths = { least: 10, most: 24 };

/** A new year is a better place to cut than a new month, and that than a new day. A hash decides among equals. */
function rankOfCut(older: Dated, newer: Dated): number {
  const [before, after] = [utcDayOf(older.instant), utcDayOf(newer.instant)];
  const level =
    before === after
      ? 0
      : before.slice(0, 7) === after.slice(0, 7)
        ? 1
        : before.slice(0, 4) === after.slice(0, 4)
          ? 2
          : 3;
  return level + quickHash(newer.route) / 2 ** 32;
}

function endOfRun(entries: readonly Dated[], start: number, { least, most }: RunLengths): number {
  // A cut is made only once all its candidates exist, so that a new status never moves one.
  if (entries.length - start < most + least) return entries.length;
  let best = { end: start + least, rank: -1 };
  for (let end = start + least; end <= start + most; end++) {
    const rank = rankOfCut(entries[end - 1] as Dated, entries[end] as Dated);
    if (rank > best.rank) best = { end, rank };
  }
  return best.end;
}

/**
 * Cuts a list, oldest first, into runs. Where a run ends depends on the dates there and not on a count, so after an
 * insertion or a deletion the cuts soon fall where they did, and the runs beyond keep their names and their statuses.
 */
export function cutByTime<Entry extends Dated>(entries: readonly Entry[], lengths: RunLengths): Run<Entry>[] {
  const runs: Run<Entry>[] = [];
  const names = new Set<string>();
  for (let start = 0, end; start < entries.length; start = end) {
    end = endOfRun(entries, start, lengths);
    const [previous, first] = [entries[start - 1], entries[start] as Entry];
    let name = utcDayOf(first.instant);
    if (previous && utcDayOf(previous.instant) === name) name += `-${quickHash(first.route).toString(36)}`;
    while (names.has(name)) name += "x";
    names.add(name);
    runs.push({ name, entries: entries.slice(start, end) });
  }
  return runs;
}
