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
import type { StatusMention } from "./status-changes";

interface ShardChanges {
  gained: LookupEntry[];
  /** By route. */
  lost: Set<string>;
}

/** A collection notices two statuses of its own with one IRI. Only the index, being sorted by IRI, sees those in two. */
function warnOfSharedIris(
  entries: readonly LookupEntry[],
  gained: readonly LookupEntry[],
  problems: Problem[],
): void {
  entries.forEach((entry, index) => {
    const twin = entries[index - 1];
    if (twin?.[0] !== entry[0] || parentOf(twin[1]) === parentOf(entry[1]) || !isStrictIri(entry[0])) return;
    if (gained.includes(entry) || gained.includes(twin)) problems.push(sharedIri(entry[1], twin[1]));
  });
}

/** Brings the records of the index from identifiers to routes up to date with the statuses that came and went. */
export class LookupUpdate {
  private readonly shards = new Map<string, ShardChanges>();

  constructor(
    private readonly site: Site,
    private readonly files: RecordFiles,
  ) {}

  gain({ identifier, route }: StatusMention): void {
    this.changesTo(identifier).gained.push([identifier, publishedRoute(this.site.permalinks, route)]);
  }

  lose({ identifier, route }: StatusMention): void {
    this.changesTo(identifier).lost.add(publishedRoute(this.site.permalinks, route));
  }

  /** A shard that has not changed keeps its reference. */
  apply(before: Iterable<[string, FileReference]>, problems: Problem[]): [string, FileReference][] {
    const after = new Map(before);
    for (const [name, { gained, lost }] of this.shards) {
      const old = after.get(name);
      const kept = old ? (JSON.parse(this.files.read(old).toString()) as LookupEntry[]) : [];
      const entries = kept
        .filter(([, route]) => !lost.has(route))
        .concat(gained)
        .sort((a, b) => compareText(a[0], b[0]) || compareText(a[1], b[1]));
      warnOfSharedIris(entries, gained, problems);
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
