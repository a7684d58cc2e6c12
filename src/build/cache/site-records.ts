import type { StrangerResponse } from "../../model/response";
import { parentOf } from "../../model/tree";
import { collectionAt, statusesWithPages } from "../../render/decades";
import type { LookupRecord, ResponsesRecord, SiteRecords, SourceFileRecord } from "../../render/records";
import { isAdvertised, isUnadvertised, type Cache, type FileReference } from "./cache";
import { openRecords } from "./open-records";
import type { RecordFiles } from "./record-files";
import { openCollections, type CollectionLoader, type StoredCollection } from "./stored-collection";
import { StoredDecade, type DecadeLoader } from "./stored-decade";
import { createBlockCache, StoredSearchIndex } from "./stored-search-index";
import type { StreamLoader } from "./stored-stream";
import { createViewCache, StoredThreads } from "./stored-threads";

/** Both steps of a build share these, so the second can use what the first has left in memory. */
export interface Loaders {
  decadeLoader: DecadeLoader;
  loader: CollectionLoader;
  streamLoader: StreamLoader;
}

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

/** Returns a memoised opener, so that a file shared by two caches becomes one record. */
function fileOpener<Opened>(
  open: (file: FileReference) => Opened,
): (named: readonly [string, FileReference][]) => Map<string, Opened> {
  const known = new Map<FileReference, Opened>();
  const opened = (file: FileReference): Opened =>
    known.get(file) ?? (known.set(file, open(file)).get(file) as Opened);
  return (named) => new Map(named.map(([name, file]) => [name, opened(file)]));
}

/**
 * Returns a function to call with the old cache, then the new. Shared data becomes one record object, which is how
 * outputs know that it is unchanged.
 */
export function recordOpener(
  files: RecordFiles,
  { decadeLoader, loader, streamLoader }: Loaders,
): (cache: Cache) => SiteRecords {
  let decades: StoredDecade[] = [];
  let topics: StoredCollection[] = [];
  let unadvertised: StoredCollection[] = [];
  const viewCache = createViewCache();
  const blockCache = createBlockCache();
  const openFiles = fileOpener((file) => new StoredFile(files, file));
  const openThreads = fileOpener((file) => new StoredThreads(files, file, viewCache));
  const openSearchIndex = fileOpener((file) => new StoredSearchIndex(files, file, blockCache));
  const openResponses = fileOpener((file) => new StoredResponses(files, file));

  return ({ stylesheet, pages, staticFiles, ...cache }) => {
    decades = openRecords(
      cache.decades.filter(isAdvertised),
      decades,
      ({ prefix }) => prefix,
      (cached, former) => new StoredDecade(decadeLoader, loader, cached, former),
    );
    topics = openCollections(loader, cache.topics.filter(isAdvertised), topics);
    const months = cache.decades
      .filter((it) => it.hasUnadvertised)
      .flatMap((it) => decadeLoader.monthsOf(it));
    unadvertised = openCollections(loader, [...months, ...cache.topics].filter(isUnadvertised), unadvertised);
    const pinned = cache.pinned.flatMap(
      (route) =>
        statusesWithPages(collectionAt({ decades, topics, unadvertised }, parentOf(route))).find(
          (it) => it.route === route,
        ) ?? [],
    );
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
      decades,
      topics,
      unadvertised,
      lookup,
      streams: new Map(cache.streams.map(([name, file]) => [name, streamLoader.shardAt(file)])),
      searchIndex: openSearchIndex(cache.searchIndex.map(({ decade, file }) => [decade, file])),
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
