// A collection's file is its JSON-LD items, its Atom entries, and then an index as JSON.
// The first two are the bodies of its documents as they are published, so those cost no work for each status.
import { makeCollection } from "../model/collection";
import { folderOf } from "../model/folders";
import { isMonthRoute, type Layout } from "../model/routes";
import type { CollectionRecord, CollectionSummary } from "../render/records";
import type { CachedCollection } from "./cache";
import type { RecordFiles } from "./record-files";
import { StoredStatus, type StatusRow } from "./stored-status";

interface Index {
  rows: StatusRow[];
  /** The bytes of each row's JSON-LD, then of its Atom entry. */
  lengths: number[];
  /** They are kept since they come back if the status that has their permalink goes. */
  skipped: [StatusRow, json: string, atomEntry: string][];
}

interface Members {
  /** Oldest first. */
  published: StoredStatus[];
  skipped: StoredStatus[];
}

const COMMA = ",".charCodeAt(0);
/** Memory for about this many statuses is held, and always for a few collections, however large. */
const LOADED_STATUSES = 20_000;
const LOADED_COLLECTIONS = 8;

function pack({ published, skipped }: Members): { bytes: Buffer; ends: CachedCollection["ends"] } {
  const index: Index = {
    rows: published.map(({ row }) => row),
    lengths: [],
    skipped: skipped.map(({ row, json, atomEntry }) => [row, json.toString(), atomEntry.toString()]),
  };
  let [itemsEnd, entriesLength] = [Math.max(0, published.length - 1), 0];
  for (const { json, atomEntry } of published) {
    index.lengths.push(json.length, atomEntry.length);
    itemsEnd += json.length;
    entriesLength += atomEntry.length;
  }
  const [indexJson, entriesEnd] = [JSON.stringify(index), itemsEnd + entriesLength];
  const bytes = Buffer.allocUnsafeSlow(entriesEnd + Buffer.byteLength(indexJson));
  let [item, entry] = [0, entriesEnd];
  for (const { json, atomEntry } of published) {
    if (item > 0) bytes[item++] = COMMA;
    bytes.set(json, item);
    item += json.length;
    bytes.set(atomEntry, (entry -= atomEntry.length));
  }
  bytes.write(indexJson, entriesEnd);
  return { bytes, ends: [itemsEnd, entriesEnd] };
}

function unpack({ route, ends: [, entriesEnd] }: CachedCollection, bytes: Buffer): Members {
  const { rows, lengths, skipped } = JSON.parse(bytes.toString("utf8", entriesEnd)) as Index;
  let [item, entry] = [0, entriesEnd];
  return {
    published: rows.map((row, place) => {
      const json = bytes.subarray(item, item + (lengths[2 * place] ?? 0));
      const atomEntry = bytes.subarray(entry - (lengths[2 * place + 1] ?? 0), entry);
      item += json.length + 1;
      entry -= atomEntry.length;
      return new StoredStatus(route, row, json, atomEntry);
    }),
    skipped: skipped.map(
      ([row, json, atomEntry]) => new StoredStatus(route, row, Buffer.from(json), Buffer.from(atomEntry)),
    ),
  };
}

function summarise(route: string, statuses: readonly StoredStatus[]): CollectionSummary | undefined {
  const [oldest, newest] = [statuses[0], statuses.at(-1)];
  if (!oldest || !newest) return undefined;
  const aliases = [...new Set(statuses.map(({ alias }) => alias))].filter((it) => it !== undefined);
  return {
    route,
    count: statuses.length,
    oldest: { route: oldest.route, label: oldest.label },
    newest: {
      route: newest.route,
      label: newest.label,
      created: newest.node.created,
      instant: newest.instant,
    },
    latest: isMonthRoute(route) ? undefined : newest.node,
    aliases: aliases.length > 0 ? aliases : undefined,
  };
}

/** Holds the collections that were used last, so that a site of any size is built in bounded memory. */
export class CollectionLoader {
  private readonly loaded = new Map<CachedCollection, { bytes: Buffer; members?: Members }>();
  private count = 0;

  constructor(private readonly files: RecordFiles) {}

  /** Stores a month or a topic that is made of `candidates`, in any order. */
  save(route: string, candidates: readonly StoredStatus[], layout: Layout): CachedCollection {
    const { statuses: published, problems } = makeCollection(route, candidates, layout);
    const taken = published.length < candidates.length ? new Set(published) : undefined;
    const members = { published, skipped: taken ? candidates.filter((it) => !taken.has(it)) : [] };
    const { bytes, ends } = pack(members);
    const cached: CachedCollection = {
      route,
      summary: summarise(route, published),
      file: this.files.write(bytes),
      ends,
      folders: [...new Set(candidates.map(({ directory }) => folderOf(directory)))],
      problems: problems.length > 0 ? problems : undefined,
    };
    this.hold(cached, { bytes, members });
    return cached;
  }

  bytesOf(cached: CachedCollection): Buffer {
    return this.load(cached).bytes;
  }

  /** If they had to be loaded again they are new objects, and whatever reads them counts as stale. */
  membersOf(cached: CachedCollection | undefined): Members {
    if (!cached) return { published: [], skipped: [] };
    const loaded = this.load(cached);
    return (loaded.members ??= unpack(cached, loaded.bytes));
  }

  private load(cached: CachedCollection): { bytes: Buffer; members?: Members } {
    return this.loaded.get(cached) ?? this.hold(cached, { bytes: this.files.read(cached.file) });
  }

  private hold<Loaded extends { bytes: Buffer }>(cached: CachedCollection, loaded: Loaded): Loaded {
    this.loaded.set(cached, loaded);
    this.count += cached.summary?.count ?? 0;
    for (const oldest of this.loaded.keys()) {
      if (this.count <= LOADED_STATUSES || this.loaded.size <= LOADED_COLLECTIONS) break;
      this.loaded.delete(oldest);
      this.count -= oldest.summary?.count ?? 0;
    }
    return loaded;
  }
}

export class StoredCollection implements CollectionRecord {
  constructor(
    private readonly loader: CollectionLoader,
    private readonly cached: CachedCollection,
    readonly summary: CollectionSummary,
  ) {}

  statuses(): readonly StoredStatus[] {
    return this.loader.membersOf(this.cached).published;
  }

  jsonItems(): Uint8Array {
    return this.loader.bytesOf(this.cached).subarray(0, this.cached.ends[0]);
  }

  atomEntries(): Uint8Array {
    return this.loader.bytesOf(this.cached).subarray(...this.cached.ends);
  }
}
