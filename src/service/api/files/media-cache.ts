import {
  createWriteStream,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { LRUCache } from "lru-cache";
import { ifOwned } from "../../../files/sharing";
import { extensionOf, MEDIA_TYPES } from "../../../model/media";
import { hashOf } from "../../shared/hash";
import type { ServiceFolder } from "../../store/folder";

/** Even the smallest file takes a block of the disk. Counting that also bounds the number of files. */
const MIN_SIZE = 16 << 10;

export interface CachedFile {
  path: string;
  mediaType: string;
}

/** Other people's media on disk. A file's name gives its address's hash and its type, and its time its last use. */
export class MediaCache {
  private readonly directory: string;
  /** The files' paths, by hash. */
  private readonly files: LRUCache<string, string>;

  constructor(
    private readonly folder: ServiceFolder,
    totalBytes: number,
  ) {
    this.directory = join(folder.path, "media-cache");
    this.files = new LRUCache({ maxSize: totalBytes, dispose: (path) => rmSync(path, { force: true }) });
    const names = existsSync(this.directory) ? readdirSync(this.directory) : [];
    const found = names.map((name) => ({ name, stats: statSync(join(this.directory, name)) }));
    for (const { name, stats } of found.sort((a, b) => a.stats.mtimeMs - b.stats.mtimeMs)) {
      const path = join(this.directory, name);
      if (MEDIA_TYPES.has(extensionOf(name))) this.remember(name.replace(/\..*/, ""), path, stats.size);
      else rmSync(path, { force: true, recursive: true });
    }
  }

  get(url: string): CachedFile | undefined {
    const path = this.files.get(hashOf(url));
    // The owner may empty the folder at any time.
    if (!path || !existsSync(path)) return void this.files.delete(hashOf(url));
    ifOwned(() => utimesSync(path, new Date(), new Date()));
    return { path, mediaType: MEDIA_TYPES.get(extensionOf(path)) ?? "" };
  }

  /** `extension` is one of `MEDIA_TYPES`. Nothing is kept if `content` throws. */
  async add(url: string, extension: string, content: AsyncIterable<Buffer>): Promise<void> {
    const { directory, folder } = this;
    const key = hashOf(url);
    const [partial, path] = [join(directory, `${key}.partial`), join(directory, `${key}.${extension}`)];
    mkdirSync(directory, { recursive: true });
    folder.share(directory, statSync(folder.path).mode & 0o7777);
    const file = createWriteStream(partial, { mode: folder.fileMode, flush: true });
    const closed = new Promise<void>((resolve) => file.once("close", resolve));
    try {
      await pipeline(content, file);
      folder.share(partial);
      renameSync(partial, path);
    } catch (error) {
      // The file may not even have been opened yet.
      await closed;
      rmSync(partial, { force: true });
      throw error;
    }
    this.remember(key, path, file.bytesWritten);
  }

  private remember(key: string, path: string, size: number): void {
    this.files.set(key, path, { size: Math.max(size, MIN_SIZE) });
  }
}
