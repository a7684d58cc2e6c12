// A stream is a tree of periods. One with few statuses is a volume, whose file holds an index as one line of JSON and then a
// copy of each status's JSON-LD. Any other lists its shorter periods. So a push reads and writes a few small files, and
// drawing a page loads no month or topic.
import { LRUCache } from "lru-cache";
import { compareText } from "../../model/status";
import type { StatusNode } from "../../model/vocabulary";
import type { StreamEntry, StreamRecord, StreamShard, ThreadLinks } from "../../render/records";
import { cutByTime, PAGE_LENGTHS } from "../../render/streams/cut-by-time";
import { streamShardOf } from "../../render/streams/stream";
import type { CachedStream, FileReference } from "./cache";
import type { RecordFiles } from "./record-files";
import { textOf, type Span } from "./stored-status";

type EntryRow = [route: string, instant: number, length: number, rare?: Pick<StreamEntry, "marks" | "sizes">];

export class StoredEntry implements StreamEntry {
  constructor(
    readonly route: string,
    readonly instant: number,
    readonly span: Span,
    readonly marks: ThreadLinks | undefined,
    readonly sizes: number[] | undefined,
    /** Present if the build holds the status in memory anyway. */
    readonly readyNode?: StatusNode,
  ) {}

  /** A parsed one is not kept, as a page needs it once, and a first build would spend longer collecting the garbage. */
  get node(): StatusNode {
    return this.readyNode ?? (JSON.parse(textOf(this.span)) as StatusNode);
  }

  get json(): Uint8Array {
    return this.span.bytes.subarray(this.span.start, this.span.end);
  }
}

/** The same order as in a month or a topic: by time, and then by local identifier. */
export function compareEntries(a: StreamEntry, b: StreamEntry): number {
  const idOf = ({ route }: StreamEntry): string =>
    decodeURIComponent(route.slice(route.lastIndexOf("/") + 1));
  return a.instant - b.instant || compareText(idOf(a), idOf(b)) || compareText(a.route, b.route);
}

function packVolume(entries: readonly StoredEntry[]): Buffer[] {
  const rows = entries.map(({ route, instant, span, marks, sizes }): EntryRow => {
    const length = span.end - span.start;
    return (marks ?? sizes) ? [route, instant, length, { marks, sizes }] : [route, instant, length];
  });
  const copies = Buffer.allocUnsafe(rows.reduce((sum, [, , length]) => sum + length, 0));
  entries.reduce((used, { span }) => used + span.bytes.copy(copies, used, span.start, span.end), 0);
  return [Buffer.from(`${JSON.stringify(rows)}\n`), copies];
}

function unpackVolume(bytes: Buffer): StoredEntry[] {
  let end = bytes.indexOf("\n") + 1;
  return (JSON.parse(bytes.toString("utf8", 0, end)) as EntryRow[]).map(([route, instant, length, rare]) => {
    const span = { bytes, start: end, end: (end += length) };
    return new StoredEntry(route, instant, span, rare?.marks, rare?.sizes);
  });
}

export class StoredStream implements StreamRecord {
  private knownParts: StoredStream[] | undefined;

  constructor(
    private readonly loader: StreamLoader,
    readonly summary: CachedStream,
  ) {}

  parts(): StoredStream[] {
    return (this.knownParts ??= this.summary.isVolume ? [] : this.loader.partsOf(this.summary));
  }

  entries(): readonly StoredEntry[] {
    return this.summary.isVolume ? this.loader.entriesOf(this.summary) : [];
  }
}

export class StoredStreamShard implements StreamShard {
  private known: Map<string, StoredStream> | undefined;

  constructor(private readonly load: () => [string, StoredStream][]) {}

  streams(): ReadonlyMap<string, StoredStream> {
    return (this.known ??= new Map(this.load()));
  }
}

/** Saves and loads streams. Each file becomes one record, so an unchanged part is the same object in both builds. */
export class StreamLoader {
  private readonly records = new Map<number, StoredStream>();
  private readonly shards = new Map<number, StoredStreamShard>();
  private readonly volumes: LRUCache<number, readonly StoredEntry[]>;
  /** The volumes whose statuses are all in memory anyway, and so cost little to keep. */
  private readonly kept = new Map<number, readonly StoredEntry[]>();

  constructor(
    private readonly files: RecordFiles,
    capacity: number,
  ) {
    this.volumes = new LRUCache({ max: capacity });
  }

  shardAt(file: FileReference): StoredStreamShard {
    const shard =
      this.shards.get(file[0]) ??
      new StoredStreamShard(() =>
        this.readJson<[string, CachedStream][]>(file).map(([name, cached]) => [name, this.open(cached)]),
      );
    this.shards.set(file[0], shard);
    return shard;
  }

  named(shards: readonly [string, FileReference][], name: string): StoredStream | undefined {
    const file = new Map(shards).get(streamShardOf(name));
    return file && this.shardAt(file).streams().get(name);
  }

  partsOf({ file }: CachedStream): StoredStream[] {
    return this.readJson<CachedStream[]>(file).map((cached) => this.open(cached));
  }

  /** After an eviction the entries are new objects, so the outputs that read them count as stale. */
  entriesOf({ file }: CachedStream): readonly StoredEntry[] {
    const entries =
      this.kept.get(file[0]) ?? this.volumes.get(file[0]) ?? unpackVolume(this.files.read(file));
    this.volumes.set(file[0], entries);
    return entries;
  }

  saveShard(streams: ReadonlyMap<string, StoredStream>): FileReference {
    return this.writeJson([...streams].map(([name, { summary }]) => [name, summary]));
  }

  /** `entries` must be sorted, and not empty. */
  saveVolume(period: string, entries: readonly StoredEntry[]): StoredStream {
    const pages = cutByTime(entries, PAGE_LENGTHS);
    const file = this.files.write(packVolume(entries));
    (entries.every(({ readyNode }) => readyNode) ? this.kept : this.volumes).set(file[0], entries);
    const [firstPage = "", lastPage = ""] = [pages[0]?.name, pages.at(-1)?.name];
    return this.open({ period, count: entries.length, firstPage, lastPage, file, isVolume: true });
  }

  /** `parts` must be sorted, and not empty. */
  saveParts(period: string, parts: readonly StoredStream[]): StoredStream {
    const summaries = parts.map(({ summary }) => summary);
    return this.open({
      period,
      count: summaries.reduce((sum, { count }) => sum + count, 0),
      firstPage: summaries[0]?.firstPage ?? "",
      lastPage: summaries.at(-1)?.lastPage ?? "",
      file: this.writeJson(summaries),
      isVolume: false,
    });
  }

  retire(file: FileReference): void {
    this.files.retire(file);
  }

  private open(cached: CachedStream): StoredStream {
    const record = this.records.get(cached.file[0]) ?? new StoredStream(this, cached);
    this.records.set(cached.file[0], record);
    return record;
  }

  private readJson<Value>(file: FileReference): Value {
    return JSON.parse(this.files.read(file).toString()) as Value;
  }

  private writeJson(value: unknown): FileReference {
    return this.files.write([Buffer.from(JSON.stringify(value))]);
  }
}
