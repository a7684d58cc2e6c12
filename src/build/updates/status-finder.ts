import { groupBy } from "../../model/group-by";
import { composedRoute } from "../../model/references";
import { longRoute } from "../../model/routes";
import { parentOf } from "../../model/tree";
import { shardOf, type LookupEntry } from "../../render/outputs/lookup-index";
import type { FileReference } from "../cache/cache";
import { publishedOf } from "../cache/collection-file";
import type { CollectionList } from "../cache/collection-list";
import type { RecordFiles } from "../cache/record-files";
import type { CollectionLoader } from "../cache/stored-collection";
import type { StoredStatus } from "../cache/stored-status";

/** Finds many published statuses at once, reading each record that it needs one time. */
export class StatusFinder {
  private readonly shards: Map<string, FileReference>;

  constructor(
    private readonly collections: CollectionList,
    lookup: Iterable<[string, FileReference]>,
    private readonly loader: CollectionLoader,
    private readonly files: RecordFiles,
  ) {
    this.shards = new Map(lookup);
  }

  /** Yields the statuses at `routes`, skipping routes that have none. */
  *statusesAt(routes: Iterable<string>): Generator<StoredStatus> {
    for (const [collection, inside] of groupBy(routes, parentOf)) {
      const [cached, wanted] = [this.collections.get(collection), new Set(inside)];
      if (cached) yield* publishedOf(this.loader.peek(cached)).filter(({ route }) => wanted.has(route));
    }
  }

  /** Resolves keys from `referenceKey` to the routes of statuses. Keys that match nothing are omitted. */
  resolve(keys: ReadonlySet<string>): Map<string, string> {
    const found = new Map<string, string>();
    for (const [from, to] of this.collections.moves())
      if (keys.has(composedRoute(from))) found.set(composedRoute(from), to);
    const kinds = groupBy(keys, (key) => (key.startsWith("/") ? "routes" : "identifiers"));
    for (const { route } of this.statusesAt(kinds.get("routes") ?? [])) found.set(route, route);

    for (const name of new Set(kinds.get("identifiers")?.map(shardOf))) {
      const file = this.shards.get(name);
      const entries = file ? (JSON.parse(this.files.read(file).toString()) as LookupEntry[]) : [];
      for (const [identifier, route] of entries)
        if (keys.has(identifier) && !identifier.startsWith("/") && !found.has(identifier))
          found.set(identifier, longRoute(route));
    }
    return found;
  }
}
