import { groupBy } from "../../model/group-by";
import { isMonthRoute } from "../../model/routes";
import type { Site } from "../../model/site";
import { parentOf } from "../../model/tree";
import type { ThreadLinks } from "../../render/records";
import { answersSomeoneElse, homeStreamOf, STREAMS, streamShardOf } from "../../render/streams/stream";
import type { CachedThreads, FileReference } from "../cache/cache";
import { changeStream, type StreamChanges } from "../cache/change-stream";
import type { RecordFiles } from "../cache/record-files";
import { copySpans, spanOf, type OptionalFields, type Span, type StoredStatus } from "../cache/stored-status";
import { StoredEntry, type StoredStream, type StreamLoader } from "../cache/stored-stream";
import { StoredThreads } from "../cache/stored-threads";
import type { CollectionDiff, StatusSummary } from "../status-changes";
import type { StatusFinder } from "./status-finder";

/** A first build saves the streams whenever this many statuses of months wait, or this many of topics. */
const MAX_WAITING = { ofMonths: 10_000, ofTopics: 150_000 };

/** The threads of the last build and of this one, and the statuses whose links differ between them. */
export interface ThreadChanges {
  was: CachedThreads["records"];
  is: CachedThreads["records"];
  relinked: ReadonlySet<string>;
}

/** Brings the home page's stream and the tags' up to date with the statuses that changed. */
export class StreamUpdate {
  private readonly shards: Map<string, FileReference>;
  /** The streams of each shard that has changed. */
  private readonly changedShards = new Map<string, Map<string, StoredStream>>();
  /** By stream. */
  private readonly waiting = new Map<string, StreamChanges>();
  private waitingCount = 0;

  constructor(
    private readonly site: Site,
    private readonly files: RecordFiles,
    private readonly loader: StreamLoader,
    private readonly finder: StatusFinder,
    before: Iterable<[string, FileReference]>,
  ) {
    this.shards = new Map(before);
  }

  apply(touched: ReadonlyMap<string, CollectionDiff>, threads: ThreadChanges): [string, FileReference][] {
    const relinked = groupBy(threads.relinked, parentOf);
    const [was, is] = [new Map(threads.was), new Map(threads.is)];
    const collections = [...new Set([...touched.keys(), ...relinked.keys()])].sort();
    const take = (collection: string): readonly StoredStatus[] =>
      this.takeCollection(collection, touched.get(collection), relinked.get(collection) ?? [], {
        was: this.marksIn(was.get(collection)),
        is: this.marksIn(is.get(collection)),
      });

    // A topic spans all time. Its statuses wait for the months around them, so that a first build saves each volume once.
    for (const topic of collections.filter((it) => !isMonthRoute(it))) {
      take(topic);
      if (this.waitingCount >= MAX_WAITING.ofTopics) this.saveUpTo(Infinity);
    }
    this.waitingCount = 0;
    for (const month of collections.filter(isMonthRoute)) {
      const newest = take(month).at(-1);
      if (newest && this.waitingCount >= MAX_WAITING.ofMonths) this.saveUpTo(newest.instant);
    }
    this.saveUpTo(Infinity);
    return this.saveShards();
  }

  private marksIn(file: FileReference | undefined): ReadonlyMap<string, ThreadLinks> {
    return file ? new StoredThreads(this.files, file).marks() : new Map();
  }

  /** Notes what a collection's changes mean for each stream, and returns the statuses that are added. */
  private takeCollection(
    collection: string,
    { added = [], edited = [], removed = [] }: Partial<CollectionDiff> = {},
    relinked: readonly string[],
    marks: Record<"was" | "is", ReadonlyMap<string, ThreadLinks>>,
  ): readonly StoredStatus[] {
    const written = new Set([...added, ...edited.map(([, status]) => status)].map(({ route }) => route));
    const arriving = [...this.finder.statusesAt([...written, ...relinked])];
    const leaving = [
      ...removed,
      ...edited.map(([status]) => status),
      ...arriving.filter(({ route }) => !written.has(route)),
    ];
    for (const status of leaving) this.remove(status, marks.was.get(status.route));
    const inFile = arriving.map(({ json }) => spanOf(json));
    // A topic's statuses wait long, and their JSON-LD is only a third of the file that it lies in.
    const spans = isMonthRoute(collection) ? inFile : copySpans(inFile);
    arriving.forEach((status, index) => this.add(status, spans[index] as Span, marks.is.get(status.route)));
    return arriving;
  }

  private remove(
    { route, instant, rare }: StatusSummary | StoredStatus,
    links: ThreadLinks | undefined,
  ): void {
    for (const name of this.streamsOf(rare, links)) this.changesTo(name).removed.push({ route, instant });
  }

  private add(status: StoredStatus, json: Span, links: ThreadLinks | undefined): void {
    const { route, instant, rare, attachments, readyNode } = status;
    const sizes = attachments.length > 0 ? attachments.map(({ size }) => size) : undefined;
    const hasLinks = links !== undefined && Object.keys(links).length > 0;
    const entry = new StoredEntry(route, instant, json, hasLinks ? links : undefined, sizes, readyNode);
    for (const name of this.streamsOf(rare, links)) this.changesTo(name).added.push(entry);
    this.waitingCount++;
  }

  private streamsOf(rare: OptionalFields | undefined, marks: ThreadLinks | undefined): string[] {
    if (rare?.visibility === "unlisted") return [];
    const names: string[] = [STREAMS.everything, ...(rare?.tags ?? [])];
    if (homeStreamOf(this.site) === STREAMS.home && !answersSomeoneElse(rare?.replyTo, marks))
      names.push(STREAMS.home);
    return names;
  }

  private changesTo(name: string): StreamChanges {
    let changes = this.waiting.get(name);
    if (!changes) this.waiting.set(name, (changes = { added: [], removed: [] }));
    return changes;
  }

  /** Saves every removal that waits, and the additions up to an instant. */
  private saveUpTo(last: number): void {
    for (const [name, { added: all, removed }] of this.waiting) {
      const [added, later] = [all.filter((it) => it.instant <= last), all.filter((it) => it.instant > last)];
      if (later.length > 0) this.waiting.set(name, { added: later, removed: [] });
      else this.waiting.delete(name);
      if (added.length + removed.length === 0) continue;
      const streams = this.shardWith(name);
      const stream = changeStream(this.loader, streams.get(name), { added, removed });
      if (stream) streams.set(name, stream);
      else streams.delete(name);
    }
    this.waitingCount = 0;
  }

  private shardWith(name: string): Map<string, StoredStream> {
    const shard = streamShardOf(name);
    const file = this.shards.get(shard);
    const streams = this.changedShards.get(shard) ?? new Map(file && this.loader.shardAt(file).streams());
    this.changedShards.set(shard, streams);
    return streams;
  }

  private saveShards(): [string, FileReference][] {
    for (const [shard, streams] of this.changedShards) {
      const old = this.shards.get(shard);
      if (old) this.loader.retire(old);
      if (streams.size > 0) this.shards.set(shard, this.loader.saveShard(streams));
      else this.shards.delete(shard);
    }
    return [...this.shards];
  }
}
