// The search index of a decade. Its file lists the blocks as one line of JSON, and then holds their filters.
import { LRUCache } from "lru-cache";
import type { SearchIndexRecord } from "../../render/records";
import { SHARD_COUNT } from "../../render/search/grams";
import type { SearchShard } from "../../render/search/index-files";
import type { FileReference } from "./cache";
import type { RecordFiles } from "./record-files";

export interface IndexedBlock {
  /** The number of its volume's file, which changes with any of its statuses. */
  volume: number;
  name: string;
  filters: Uint8Array;
}

type BlockRow = [volume: number, name: string, length: number];

export function packSearchIndex(blocks: readonly IndexedBlock[]): Uint8Array[] {
  const rows = blocks.map(({ volume, name, filters }): BlockRow => [volume, name, filters.length]);
  return [Buffer.from(`${JSON.stringify(rows)}\n`), ...blocks.map(({ filters }) => filters)];
}

type StoredBlock = IndexedBlock & { filters: Buffer };

/** Shared by the records of one build. */
export type BlockCache = LRUCache<StoredSearchIndex, readonly StoredBlock[]>;

/** Holds one decade, as all its shards are written before the next decade's. */
export function createBlockCache(): BlockCache {
  return new LRUCache({ max: 1 });
}

export class StoredSearchIndex implements SearchIndexRecord {
  constructor(
    private readonly files: RecordFiles,
    private readonly file: FileReference,
    private readonly blockCache = createBlockCache(),
  ) {}

  blocks(): readonly StoredBlock[] {
    const blocks = this.blockCache.get(this) ?? this.readBlocks();
    this.blockCache.set(this, blocks);
    return blocks;
  }

  shard(number: number): SearchShard {
    const blocks = this.blocks();
    const filters = blocks.map(({ filters }) => {
      const size = filters.length / SHARD_COUNT;
      return filters.toString("base64", number * size, (number + 1) * size);
    });
    return [blocks.map(({ name }) => name), filters];
  }

  private readBlocks(): StoredBlock[] {
    const bytes = this.files.read(this.file);
    let end = bytes.indexOf("\n") + 1;
    const rows = JSON.parse(bytes.toString("utf8", 0, end)) as BlockRow[];
    return rows.map(([volume, name, length]) => ({
      volume,
      name,
      filters: bytes.subarray(end, (end += length)),
    }));
  }
}
