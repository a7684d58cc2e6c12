import type { StrangerResponse } from "../model/response";
import { isMonthRoute } from "../model/routes";
import { parentOf } from "../model/tree";
import type {
  CollectionRecord,
  LookupRecord,
  ResponsesRecord,
  SiteRecords,
  SourceFileRecord,
} from "../render/records";
import type { Cache, FileReference } from "./cache";
import type { RecordFiles } from "./record-files";
import { StoredCollection, type CollectionLoader } from "./stored-collection";
import { StoredThreads, type HeldViews } from "./stored-threads";

/** A record that is published as it is stored. */
class StoredFile implements LookupRecord, SourceFileRecord {
  constructor(
    private readonly files: RecordFiles,
    private readonly file: FileReference,
  ) {}

  bytes(): Uint8Array {
    return this.files.read(this.file);
  }
}

class StoredResponses implements ResponsesRecord {
  private byRoute: Map<string, StrangerResponse[]> | undefined;

  constructor(
    private readonly files: RecordFiles,
    private readonly file: FileReference,
  ) {}

  to(route: string): readonly StrangerResponse[] | undefined {
    this.byRoute ??= new Map(
      JSON.parse(this.files.read(this.file).toString()) as [string, StrangerResponse[]][],
    );
    return this.byRoute.get(route);
  }
}

/** Opens files by name. One that two caches share becomes one record. */
function fileOpener<Opened>(
  open: (file: FileReference) => Opened,
): (named: readonly [string, FileReference][]) => Map<string, Opened> {
  const known = new Map<FileReference, Opened>();
  const opened = (file: FileReference): Opened =>
    known.get(file) ?? (known.set(file, open(file)).get(file) as Opened);
  return (named) => new Map(named.map(([name, file]) => [name, opened(file)]));
}

/** Gives the records of the old cache, then of the new. What they share becomes one record, which is how outputs know it is unchanged. */
export function recordOpener(files: RecordFiles, loader: CollectionLoader): (cache: Cache) => SiteRecords {
  const collections = new Map<string, StoredCollection>();
  const held: HeldViews = new Map();
  const openFiles = fileOpener((file) => new StoredFile(files, file));
  const openThreads = fileOpener((file) => new StoredThreads(files, file, held));
  const openResponses = fileOpener((file) => new StoredResponses(files, file));

  return ({ stylesheet, pages, staticFiles, ...cache }) => {
    const [months, topics]: [CollectionRecord[], CollectionRecord[]] = [[], []];
    for (const cached of cache.collections) {
      if (cached.count === 0) continue;
      const former = collections.get(cached.route);
      const record = former?.summary === cached ? former : new StoredCollection(loader, cached, former);
      collections.set(cached.route, record);
      (isMonthRoute(cached.route) ? months : topics).push(record);
    }
    const pinned = cache.pinned.flatMap((route) => collections.get(parentOf(route))?.statusAt(route) ?? []);
    const [lookup, threads] = [openFiles(cache.lookup), openThreads(cache.threads.records)];
    const responses = openResponses(cache.responses?.records ?? []);
    const made = (cache.sources?.compiled ?? [])
      .flatMap((it) => it.files)
      .filter(({ publishedAt }) => publishedAt.length > 0);
    const opened = openFiles(made.map(({ path, file }) => [path, file]));
    const sourceFiles = made.map(({ path, publishedAt }): SiteRecords["sourceFiles"][number] => [
      publishedAt,
      opened.get(path) as StoredFile,
    ]);
    return {
      months,
      topics,
      lookup,
      threads,
      responses,
      sourceFiles,
      pinned,
      stylesheet,
      pages,
      staticFiles,
    };
  };
}
