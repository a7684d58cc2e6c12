import { lookupShardRoute, pathOf } from "../model/routes";
import type { Site } from "../model/site";
import { compareText } from "../model/status";
import type { Post } from "../render/feed-model";
import { shardOf, type LookupEntry } from "../render/lookup-index";
import type { Output } from "./output";
import { publishedShard, type PublishedItem } from "./published";

/** How many statuses something happened to, with the permalinks of the newest few. */
export class Tally {
  count = 0;
  readonly newest: { url: string; instant: number }[] = [];

  add({ node, status: { instant } }: Post): void {
    this.count++;
    const place = this.newest.findLastIndex((other) => other.instant <= instant) + 1;
    this.newest.splice(place, 0, { url: node["@id"], instant });
    if (this.newest.length > 10) this.newest.shift();
  }
}

/** Compares each collection with what was published, for the report and the lookup index. */
export class Changes {
  readonly added = new Tally();
  readonly edited = new Tally();
  removed = 0;
  private readonly shards = new Map<string, { gained: LookupEntry[]; lost: Set<string> }>();

  constructor(
    private readonly site: Site,
    /** Without it, only new statuses are told apart, and the index is made anew. */
    private readonly isIncremental: boolean,
  ) {}

  note(before: readonly PublishedItem[], after: readonly Post[]): void {
    const lastSegment = (url: string): string => url.slice(url.lastIndexOf("/"));
    const earlier = new Map(before.map((item) => [lastSegment(item["@id"]), item]));
    for (const post of after) {
      const { node } = post;
      const old = earlier.get(lastSegment(node["@id"]));
      earlier.delete(lastSegment(node["@id"]));
      if (!old) this.added.add(post);
      else if (this.isIncremental && JSON.stringify(old) !== JSON.stringify(node)) this.edited.add(post);
      if (this.isIncremental && old?.identifier === node.identifier) continue;
      if (this.isIncremental && old) this.lose(old);
      this.shard(node.identifier).gained.push([node.identifier, this.routeOf(node)]);
    }
    if (!this.isIncremental) return;
    for (const old of earlier.values()) this.lose(old);
    this.removed += earlier.size;
  }

  writeLookupIndex(output: Output): void {
    for (const [name, { gained, lost }] of this.shards) {
      const kept = this.isIncremental
        ? publishedShard(output, name).filter(([, route]) => !lost.has(route))
        : [];
      const entries = kept.concat(gained).sort((a, b) => compareText(a[0], b[0]) || compareText(a[1], b[1]));
      const path = pathOf(lookupShardRoute(name));
      if (entries.length > 0) output.write({ path, content: `${JSON.stringify(entries)}\n` });
      else output.own(path);
    }
  }

  private routeOf(item: PublishedItem): string {
    return item["@id"].slice(this.site.url.length);
  }

  private lose(item: PublishedItem): void {
    this.shard(item.identifier).lost.add(this.routeOf(item));
  }

  private shard(identifier: string): { gained: LookupEntry[]; lost: Set<string> } {
    const name = shardOf(identifier);
    const shard = this.shards.get(name) ?? { gained: [], lost: new Set<string>() };
    this.shards.set(name, shard);
    return shard;
  }
}
