import type { Problem } from "../../model/problem";
import { publishedRoute } from "../../model/routes";
import type { Site } from "../../model/site";
import { shardOf, type LookupEntry } from "../../render/outputs/lookup-index";
import type { FileReference } from "../cache/cache";
import { changeShard } from "../cache/lookup-shard";
import type { RecordFiles } from "../cache/record-files";
import { PackedList } from "../packed-list";
import type { AddedAndRemoved } from "../status-changes";

interface ShardChanges {
  gained: PackedList<LookupEntry>;
  /** By route. */
  lost: Set<string>;
}

/** Updates the index from identifiers to routes for the statuses that were added and removed. */
export class LookupUpdate {
  private readonly shards = new Map<string, ShardChanges>();

  constructor(
    site: Site,
    private readonly files: RecordFiles,
    { gained, lost }: AddedAndRemoved,
  ) {
    for (const { identifier, route } of gained)
      this.changesTo(identifier).gained.push([identifier, publishedRoute(site.permalinks, route)]);
    for (const { identifier, route } of lost)
      this.changesTo(identifier).lost.add(publishedRoute(site.permalinks, route));
  }

  /** A shard that has not changed keeps its reference. */
  apply(before: Iterable<[string, FileReference]>, problems: Problem[]): [string, FileReference][] {
    const after = new Map(before);
    for (const [name, changes] of this.shards) {
      const old = after.get(name);
      const pieces = changeShard(old && this.files.read(old), [...changes.gained], changes.lost, problems);
      if (old) this.files.retire(old);
      if (pieces) after.set(name, this.files.write(pieces));
      else after.delete(name);
      this.shards.delete(name);
    }
    return [...after];
  }

  private changesTo(identifier: string): ShardChanges {
    const name = shardOf(identifier);
    let changes = this.shards.get(name);
    if (!changes) this.shards.set(name, (changes = { gained: new PackedList(), lost: new Set() }));
    return changes;
  }
}
