import { makeCollection } from "../model/collection";
import { folderOf } from "../model/folders";
import { isMonthRoute, type Layout } from "../model/routes";
import { sizeOf } from "../output/file-writer";
import type { CollectionRecord, CollectionSummary } from "../render/records";
import type { CachedCollection } from "./cache";
import { Packer, unpack, type Members, type Sections } from "./collection-file";
import type { RecordFiles } from "./record-files";
import type { StoredStatus } from "./stored-status";

interface Loaded {
  bytes?: Buffer;
  /** Of one that was just saved, in place of its bytes. */
  sections?: Sections;
  members?: Members;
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

/** Saves and loads collections, and holds the few that were used last, so that memory is bounded at any size. */
export class CollectionLoader {
  private readonly loaded = new Map<CachedCollection, Loaded>();
  private readonly packer = new Packer();
  private lastSaved: Loaded = {};

  constructor(
    private readonly files: RecordFiles,
    private readonly capacity: number,
  ) {}

  /** Stores a month or a topic that is made of `candidates`, in any order. */
  save(route: string, candidates: readonly StoredStatus[], layout: Layout): CachedCollection {
    const { statuses: published, problems } = makeCollection(route, candidates, layout);
    const taken = published.length < candidates.length ? new Set(published) : undefined;
    const members = { published, skipped: taken ? candidates.filter((it) => !taken.has(it)) : [] };
    const sections = this.packer.pack(members);
    const { items, entries, index } = sections;
    const cached: CachedCollection = {
      route,
      summary: summarise(route, published),
      file: this.files.write([...items, ...entries, ...index]),
      ends: [sizeOf(items), sizeOf(items) + sizeOf(entries)],
      folders: [...new Set(candidates.map(({ directory }) => folderOf(directory)))],
      problems: problems.length > 0 ? problems : undefined,
    };
    // The packer has just written over the sections of the one before.
    this.lastSaved.sections = undefined;
    this.lastSaved = Object.assign(this.slotFor(cached), { sections, members });
    return cached;
  }

  sectionOf(cached: CachedCollection, name: "items" | "entries"): Buffer[] {
    const [start, end] = name === "items" ? [0, cached.ends[0]] : cached.ends;
    return this.slotFor(cached).sections?.[name] ?? [this.bytesOf(cached).subarray(start, end)];
  }

  private bytesOf(cached: CachedCollection): Buffer {
    return (this.slotFor(cached).bytes ??= this.files.read(cached.file));
  }

  /** If they had to be loaded again they are new objects, and whatever reads them counts as stale. */
  membersOf(cached: CachedCollection | undefined): Members {
    if (!cached) return { published: [], skipped: [] };
    return (this.slotFor(cached).members ??= unpack(cached, this.bytesOf(cached)));
  }

  private slotFor(cached: CachedCollection): Loaded {
    const slot = this.loaded.get(cached) ?? {};
    this.loaded.delete(cached);
    this.loaded.set(cached, slot);
    for (const oldest of this.loaded.keys()) if (this.loaded.size > this.capacity) this.loaded.delete(oldest);
    return slot;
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

  jsonItems(): Buffer[] {
    return this.loader.sectionOf(this.cached, "items");
  }

  atomEntries(): Buffer[] {
    return this.loader.sectionOf(this.cached, "entries");
  }
}
