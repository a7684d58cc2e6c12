import { LRUCache } from "lru-cache";
import { makeCollection } from "../../model/collection";
import { folderOf } from "../../model/folders";
import { isMonthRoute, type Layout } from "../../model/routes";
import { latestOf } from "../../model/time";
import { sizeOf } from "../../output/file-writer";
import {
  FEED_LENGTH,
  type CollectionRecord,
  type CollectionSummary,
  type Move,
  type StatusLink,
} from "../../render/records";
import { usualFolderOf, type CachedCollection, type CollectionFile } from "./cache";
import { lastingCopy, Packer, publishedOf, unpack, type Members, type Sections } from "./collection-file";
import { openRecords } from "./open-records";
import type { RecordFiles } from "./record-files";
import type { StoredStatus } from "./stored-status";

interface Loaded {
  bytes?: Buffer;
  /** Set instead of `bytes` for a collection that was just saved. */
  sections?: Sections;
  members?: Members;
}

function summarize(route: string, members: Members): CollectionSummary {
  const statuses = members.listed;
  const newest = statuses.at(-1);
  const aliases = [...new Set(statuses.map(({ alias }) => alias))].filter((it) => it !== undefined);
  const moves = publishedOf(members)
    .filter((it) => it.movedFrom)
    .flatMap(({ movedFrom = [], route }) => movedFrom.map((from): Move => [from, route]));
  return {
    route,
    count: statuses.length,
    unlisted: members.unlisted.length || undefined,
    updated: newest?.node.created ?? "",
    instant: newest?.instant ?? 0,
    latest: isMonthRoute(route) ? undefined : newest?.node,
    aliases: aliases.length > 0 ? aliases : undefined,
    edited: latestOf(statuses.map(({ edited }) => edited)),
    moves: moves.length > 0 ? moves : undefined,
  };
}

/** Saves and loads collections. Unless all are small enough to keep, only the last used stay in memory. */
export class CollectionLoader {
  private readonly loaded: LRUCache<CachedCollection, Loaded>;
  private readonly kept = new Map<CachedCollection, Loaded>();
  private readonly packer = new Packer();
  private lastSaved: CachedCollection | undefined;
  /** The first and last status of each collection saved in this build, so that a month need not reload its neighbours. */
  private readonly ends = new Map<CachedCollection, StatusLink[]>();

  constructor(
    private readonly files: RecordFiles,
    capacity: number,
    /** How many more bytes of saved collections may be kept for good. */
    private roomToKeep = 0,
  ) {
    this.loaded = new LRUCache({ max: capacity });
  }

  /** Stores a month or a topic that is made of `candidates`, in any order. */
  save(route: string, candidates: readonly StoredStatus[], layout: Layout): CachedCollection {
    const { statuses: published, problems } = makeCollection(route, candidates, layout);
    const taken = published.length < candidates.length ? new Set(published) : undefined;
    const listed = published.filter(({ rare }) => !rare?.visibility);
    const members = {
      listed,
      unlisted: published.filter(({ rare }) => rare?.visibility),
      skipped: taken ? candidates.filter((it) => !taken.has(it)) : [],
    };
    const isLongTopic = !isMonthRoute(route) && listed.length > FEED_LENGTH;
    const tail = isLongTopic
      ? this.write(this.packer.pack({ listed: listed.slice(-FEED_LENGTH), unlisted: [], skipped: [] }))
      : undefined;
    const sections = this.packer.pack(members);
    const folders = [...new Set(candidates.map(({ directory }) => folderOf(directory)))];
    const cached: CachedCollection = {
      ...summarize(route, members),
      file: this.write(sections),
      tail,
      folders: folders.every((folder) => folder === usualFolderOf(route)) ? undefined : folders,
      problems: problems.length > 0 ? problems : undefined,
    };
    this.ends.set(
      cached,
      [listed.at(0), listed.at(-1)].flatMap((it) => (it ? { route: it.route, label: it.label } : [])),
    );
    // The packer has just overwritten the previous collection's sections.
    const previous = this.lastSaved && this.loaded.peek(this.lastSaved);
    if (previous) previous.sections = undefined;
    this.lastSaved = cached;
    const [, , , size] = cached.file;
    this.roomToKeep -= size;
    if (this.roomToKeep > 0) {
      this.kept.set(cached, lastingCopy(members, sections));
    } else {
      // A large site keeps none, as its heap may grow to several times what is in use.
      this.kept.clear();
      Object.assign(this.slotFor(cached), { sections, members });
    }
    return cached;
  }

  private write({ items, entries, index }: Sections): CollectionFile {
    return [
      ...this.files.write([...items, ...entries, ...index]),
      sizeOf(items),
      sizeOf(items) + sizeOf(entries),
    ];
  }

  /** Reads a collection's statuses without caching them, so that a scan evicts no changed collection. */
  peek(cached: CachedCollection, file = cached.file): Members {
    const held =
      file === cached.file ? (this.kept.get(cached) ?? this.loaded.peek(cached))?.members : undefined;
    return held ?? unpack(cached.route, file, this.files.read(file));
  }

  lastOf(cached: CachedCollection): StoredStatus[] {
    const { listed } = isMonthRoute(cached.route) ? this.membersOf(cached) : this.peek(cached, cached.tail);
    return listed.slice(-FEED_LENGTH);
  }

  linkTo(cached: CachedCollection, end: 0 | -1): StatusLink | undefined {
    return (this.ends.get(cached) ?? this.membersOf(cached).listed).at(end);
  }

  sectionOf(cached: CachedCollection, name: "items" | "entries"): Buffer[] {
    const [, , itemsEnd, entriesEnd] = cached.file;
    const [start, end] = name === "items" ? [0, itemsEnd] : [itemsEnd, entriesEnd];
    return this.slotFor(cached).sections?.[name] ?? [this.bytesOf(cached).subarray(start, end)];
  }

  private bytesOf(cached: CachedCollection): Buffer {
    return (this.slotFor(cached).bytes ??= this.files.read(cached.file));
  }

  /**
   * Returns a collection's statuses. After an eviction they are new objects, so outputs that read them count as stale.
   */
  membersOf(cached: CachedCollection | undefined): Members {
    if (!cached) return { listed: [], unlisted: [], skipped: [] };
    return (this.slotFor(cached).members ??= unpack(cached.route, cached.file, this.bytesOf(cached)));
  }

  private slotFor(cached: CachedCollection): Loaded {
    const kept = this.kept.get(cached);
    if (kept) return kept;
    const slot = this.loaded.get(cached) ?? {};
    this.loaded.set(cached, slot);
    return slot;
  }
}

/** A link to the first or the last status of a collection, which is loaded only if the link is drawn. */
class EndLink implements StatusLink {
  constructor(private readonly status: () => StatusLink | undefined) {}

  get route(): string {
    return this.status()?.route ?? "";
  }

  get label(): string {
    return this.status()?.label ?? "";
  }
}

export class StoredCollection implements CollectionRecord {
  private knownOldest: StatusLink | undefined;
  private knownNewest: StatusLink | undefined;
  private knownLast: StoredStatus[] | undefined;

  constructor(
    private readonly loader: CollectionLoader,
    readonly summary: CachedCollection,
    /** The record that this one replaces. */
    private readonly former?: StoredCollection,
  ) {}

  get oldest(): StatusLink {
    return (this.knownOldest ??=
      this.keeps(0)?.oldest ?? new EndLink(() => this.loader.linkTo(this.summary, 0)));
  }

  get newest(): StatusLink {
    return (this.knownNewest ??=
      this.keeps(-1)?.newest ?? new EndLink(() => this.loader.linkTo(this.summary, -1)));
  }

  statuses(): readonly StoredStatus[] {
    return this.loader.membersOf(this.summary).listed;
  }

  unlisted(): readonly StoredStatus[] {
    return this.loader.membersOf(this.summary).unlisted;
  }

  lastStatuses(): readonly StoredStatus[] {
    return (this.knownLast ??= this.loader.lastOf(this.summary));
  }

  jsonItems(): Buffer[] {
    return this.loader.sectionOf(this.summary, "items");
  }

  atomEntries(): Buffer[] {
    return this.loader.sectionOf(this.summary, "entries");
  }

  /** Returns the former record, if it has the identical status at `place`. */
  private keeps(place: number): StoredCollection | undefined {
    return this.former && this.former.statuses().at(place) === this.statuses().at(place)
      ? this.former
      : undefined;
  }
}

export function openCollections(
  loader: CollectionLoader,
  collections: readonly CachedCollection[],
  formers: readonly StoredCollection[] = [],
): StoredCollection[] {
  return openRecords(
    collections,
    formers,
    ({ route }) => route,
    (cached, former) => new StoredCollection(loader, cached, former),
  );
}
