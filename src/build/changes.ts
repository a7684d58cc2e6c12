import { sharedIri } from "../model/collection";
import { isStrictIri } from "../model/links";
import type { Problem } from "../model/problem";
import { lookupShardRoute, pathOf } from "../model/routes";
import type { Site } from "../model/site";
import { compareText } from "../model/status";
import { parentOf } from "../model/tree";
import type { StatusNode } from "../model/vocabulary";
import type { Post } from "../render/feed-model";
import { shardOf, type LookupEntry } from "../render/lookup-index";
import type { PublicDirectory } from "../output/public-directory";
import { parsePublished, publishedShard } from "./published";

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

/** A collection notices twins of its own. Only the index, being sorted by IRI, sees those in two collections. */
function warnOfTwins(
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

/** Compares each collection with what was published, for the report and the lookup index. */
export class Changes {
  readonly added = new Tally();
  readonly edited = new Tally();
  removed = 0;
  private readonly shards = new Map<string, { gained: LookupEntry[]; lost: Set<string> }>();

  constructor(
    private readonly site: Site,
    /** Otherwise the index is made anew. */
    private readonly isIncremental: boolean,
  ) {}

  /** For a build with no cache. `before` holds the permalinks that the site had, if it had any. */
  noteAll(before: readonly string[], after: readonly Post[]): void {
    const lastSegment = (url: string): string => url.slice(url.lastIndexOf("/"));
    const known = new Set(before.map(lastSegment));
    for (const post of after) {
      if (!known.has(lastSegment(post.node["@id"]))) this.added.add(post);
      this.gain(post.node);
    }
  }

  /** `before` holds the JSON of each published status. Gives, for each post that has not changed, its place there. */
  noteChanges(before: readonly string[], after: readonly Post[]): (number | undefined)[] {
    const placeOf = new Map(before.map((json, place) => [json, place]));
    const places = after.map(({ json }) => placeOf.get(json));
    const unchanged = new Set(places);
    const gone = before.filter((_, place) => !unchanged.has(place)).map(parsePublished<StatusNode>);
    for (const node of gone) this.shard(node.identifier).lost.add(this.routeOf(node));

    const permalinks = new Set(gone.map((node) => node["@id"]));
    for (const post of after.filter((_, index) => places[index] === undefined)) {
      (permalinks.delete(post.node["@id"]) ? this.edited : this.added).add(post);
      this.gain(post.node);
    }
    this.removed += permalinks.size;
    return places;
  }

  writeLookupIndex(output: PublicDirectory, problems: Problem[]): void {
    for (const [name, { gained, lost }] of this.shards) {
      const kept = this.isIncremental
        ? publishedShard(output, name).filter(([, route]) => !lost.has(route))
        : [];
      const entries = kept.concat(gained).sort((a, b) => compareText(a[0], b[0]) || compareText(a[1], b[1]));
      warnOfTwins(entries, gained, problems);
      const path = pathOf(lookupShardRoute(name));
      if (entries.length > 0) output.write({ path, content: `${JSON.stringify(entries)}\n` });
      else output.own(path);
    }
  }

  private routeOf(node: StatusNode): string {
    return node["@id"].slice(this.site.url.length);
  }

  private gain(node: StatusNode): void {
    this.shard(node.identifier).gained.push([node.identifier, this.routeOf(node)]);
  }

  private shard(identifier: string): { gained: LookupEntry[]; lost: Set<string> } {
    const name = shardOf(identifier);
    const shard = this.shards.get(name) ?? { gained: [], lost: new Set<string>() };
    this.shards.set(name, shard);
    return shard;
  }
}
