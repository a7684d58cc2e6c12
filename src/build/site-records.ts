import { isMonthRoute } from "../model/routes";
import { parentOf } from "../model/tree";
import type { CollectionRecord, LookupRecord, SiteRecords } from "../render/records";
import type { Cache, FileReference } from "./cache";
import type { RecordFiles } from "./record-files";
import { StoredCollection, type CollectionLoader } from "./stored-collection";

class StoredShard implements LookupRecord {
  constructor(
    private readonly files: RecordFiles,
    private readonly file: FileReference,
  ) {}

  json(): Uint8Array {
    return this.files.read(this.file);
  }
}

/** Gives the records of the old cache, then of the new. What they share becomes one record, which is how outputs know it is unchanged. */
export function recordOpener(files: RecordFiles, loader: CollectionLoader): (cache: Cache) => SiteRecords {
  const collections = new Map<string, StoredCollection>();
  const shards = new Map<FileReference, LookupRecord>();

  return ({ stylesheet, pages, staticFiles, ...cache }) => {
    const [months, topics]: [CollectionRecord[], CollectionRecord[]] = [[], []];
    for (const cached of cache.collections) {
      if (cached.count === 0) continue;
      const former = collections.get(cached.route);
      const record = former?.summary === cached ? former : new StoredCollection(loader, cached, former);
      collections.set(cached.route, record);
      (isMonthRoute(cached.route) ? months : topics).push(record);
    }
    const lookup = new Map<string, LookupRecord>();
    for (const [name, file] of cache.lookup) {
      const shard = shards.get(file) ?? new StoredShard(files, file);
      shards.set(file, shard);
      lookup.set(name, shard);
    }
    const pinned = cache.pinned.flatMap((route) => collections.get(parentOf(route))?.statusAt(route) ?? []);
    return { months, topics, lookup, pinned, stylesheet, pages, staticFiles };
  };
}
