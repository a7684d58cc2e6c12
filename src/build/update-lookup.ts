import { sharedIri } from "../model/collection";
import { isStrictIri } from "../model/links";
import type { Problem } from "../model/problem";
import { publishedRoute } from "../model/routes";
import type { Site } from "../model/site";
import { compareText } from "../model/status";
import { parentOf } from "../model/tree";
import { shardOf, type LookupEntry } from "../render/lookup-index";
import type { FileReference } from "./cache";
import type { RecordFiles } from "./record-files";
import type { StatusMention, StatusTurnover } from "./status-changes";

interface ShardChanges {
  gained: StatusMention[];
  /** By route. */
  lost: Set<string>;
}

function compareEntries(a: LookupEntry, b: LookupEntry): number {
  return compareText(a[0], b[0]) || compareText(a[1], b[1]);
}

/** A collection notices two statuses of its own with one IRI. Only the index, being sorted by IRI, sees those in two. */
function warnIfShared(
  first: LookupEntry | undefined,
  second: LookupEntry | undefined,
  problems: Problem[],
): void {
  if (!first || first[0] !== second?.[0] || parentOf(first[1]) === parentOf(second[1])) return;
  if (isStrictIri(first[0])) problems.push(sharedIri(second[1], first[1]));
}

/** Keeps `entries` in order. */
function insert(entries: LookupEntry[], entry: LookupEntry, problems: Problem[]): void {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compareEntries(entries[middle] as LookupEntry, entry) < 0) low = middle + 1;
    else high = middle;
  }
  warnIfShared(entries[low - 1], entry, problems);
  warnIfShared(entry, entries[low], problems);
  entries.splice(low, 0, entry);
}

/** Brings the records of the index from identifiers to routes up to date with the statuses that came and went. */
export class LookupUpdate {
  private readonly shards = new Map<string, ShardChanges>();

  constructor(
    private readonly site: Site,
    private readonly files: RecordFiles,
    { gained, lost }: StatusTurnover,
  ) {
    for (const status of gained) this.changesTo(status.identifier).gained.push(status);
    for (const { identifier, route } of lost)
      this.changesTo(identifier).lost.add(publishedRoute(site.permalinks, route));
  }

  /** A shard that has not changed keeps its reference. */
  apply(before: Iterable<[string, FileReference]>, problems: Problem[]): [string, FileReference][] {
    const after = new Map(before);
    for (const [name, changes] of this.shards) {
      const gained = changes.gained.map(({ identifier, route }): LookupEntry => [
        identifier,
        publishedRoute(this.site.permalinks, route),
      ]);
      const old = after.get(name);
      const kept = old ? (JSON.parse(this.files.read(old).toString()) as LookupEntry[]) : [];
      const entries = changes.lost.size > 0 ? kept.filter((entry) => !changes.lost.has(entry[1])) : kept;
      for (const entry of gained.sort(compareEntries)) insert(entries, entry, problems);
      if (old) this.files.retire(old);
      if (entries.length > 0)
        after.set(name, this.files.write([Buffer.from(`${JSON.stringify(entries)}\n`)]));
      else after.delete(name);
      this.shards.delete(name);
    }
    return [...after];
  }

  private changesTo(identifier: string): ShardChanges {
    const name = shardOf(identifier);
    let changes = this.shards.get(name);
    if (!changes) this.shards.set(name, (changes = { gained: [], lost: new Set() }));
    return changes;
  }
}
