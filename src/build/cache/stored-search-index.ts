// The search index of a decade. Its file lists the blocks as one line of JSON, and then holds their filters.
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

export class StoredSearchIndex implements SearchIndexRecord {
  private known: (IndexedBlock & { filters: Buffer })[] | undefined;

  constructor(
    private readonly files: RecordFiles,
    private readonly file: FileReference,
  ) {}

  blocks(): readonly (IndexedBlock & { filters: Buffer })[] {
    if (this.known) return this.known;
    const bytes = this.files.read(this.file);
    let end = bytes.indexOf("\n") + 1;
    const rows = JSON.parse(bytes.toString("utf8", 0, end)) as BlockRow[];
    return (this.known = rows.map(([volume, name, length]) => ({
      volume,
      name,
      filters: bytes.subarray(end, (end += length)),
    })));
  }

  shard(number: number): SearchShard {
    const blocks = this.blocks();
    const filters = blocks.map(({ filters }) => {
      const size = filters.length / SHARD_COUNT;
      return filters.toString("base64", number * size, (number + 1) * size);
    });
    return [blocks.map(({ name }) => name), filters];
  }
}
