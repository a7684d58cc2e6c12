import { duplicateIriWarning } from "../../model/collection";
import { isStrictIri } from "../../model/links";
import type { Problem } from "../../model/problem";
import { compareText } from "../../model/status";
import { parentOf } from "../../model/tree";
import type { LookupEntry } from "../../render/outputs/lookup-index";

const BETWEEN_ENTRIES = '"],["';

function compareEntries(a: LookupEntry, b: LookupEntry): number {
  return compareText(a[0], b[0]) || compareText(a[1], b[1]);
}

/** Warns of two statuses in different collections that share an IRI. Only this index, sorted by IRI, can see that. */
function warnIfShared(
  first: LookupEntry | undefined,
  second: LookupEntry | undefined,
  problems: Problem[],
): void {
  if (!first || first[0] !== second?.[0] || parentOf(first[1]) === parentOf(second[1])) return;
  if (isStrictIri(first[0])) problems.push(duplicateIriWarning(second[1], first[1]));
}

/** Inserts `entry` into the sorted `entries`. */
function insert(entries: LookupEntry[], entry: LookupEntry, problems: Problem[]): void {
  const last = entries.at(-1);
  // Fast path: in a first build, entries arrive in order.
  let low = last && compareEntries(last, entry) < 0 ? entries.length : 0;
  let high = entries.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compareEntries(entries[middle] as LookupEntry, entry) < 0) low = middle + 1;
    else high = middle;
  }
  warnIfShared(entries[low - 1], entry, problems);
  warnIfShared(entry, entries[low], problems);
  entries.splice(low, 0, entry);
}

/** Returns the byte range of a short run of entries, among which `entry` belongs. */
function runAround(shard: Buffer, entry: LookupEntry): [start: number, end: number] {
  let [start, end] = ["[".length, shard.length - "]\n".length];
  // With a backslash escape, the separator between entries could also occur inside one.
  if (shard.includes("\\")) return [start, end];
  for (;;) {
    const from = shard.indexOf(BETWEEN_ENTRIES, (start + end) >> 1) + '"],'.length;
    const to = shard.indexOf(BETWEEN_ENTRIES, from) + '"]'.length;
    if (from <= start + '"],'.length || to <= from || to >= end) return [start, end];
    if (compareEntries(JSON.parse(shard.toString("utf8", from, to)) as LookupEntry, entry) < 0) start = from;
    else end = to;
  }
}

/**
 * Returns a shard of the lookup index, in pieces, with `gained` added and the `lost` routes removed. Undefined if it is
 * empty.
 */
export function changeShard(
  shard: Buffer | undefined,
  gained: LookupEntry[],
  lost: ReadonlySet<string>,
  problems: Problem[],
): Buffer[] | undefined {
  const old = shard ?? Buffer.from("[]\n");
  // The usual push adds one status, and need not parse the thousands around it.
  const [only] = gained.length === 1 && lost.size === 0 ? gained : [];
  const [start, end] = only ? runAround(old, only) : ["[".length, old.length - "]\n".length];
  const kept = JSON.parse(`[${old.toString("utf8", start, end)}]`) as LookupEntry[];
  const entries = lost.size > 0 ? kept.filter((entry) => !lost.has(entry[1])) : kept;
  for (const entry of gained.sort(compareEntries)) insert(entries, entry, problems);
  if (entries.length === 0) return undefined;
  return [old.subarray(0, start), Buffer.from(JSON.stringify(entries)).subarray(1, -1), old.subarray(end)];
}
