import type { UnsavedVersion } from "../../model/picture-versions";
import type { UnsavedAttachment } from "../../model/write-status";
import type { Database } from "./database";

export type Media = UnsavedAttachment<Buffer>;

/** SQLite copies a value into WebAssembly's memory, which never shrinks, so a file is stored in small pieces. */
const CHUNK_BYTES = 1 << 18;

/** Files that wait for a status to take them. File 0 of an upload is the original, and the rest are smaller versions. */
export class UploadStore {
  constructor(private readonly database: Database) {}

  /** With a `postId`, it is an attachment of that private post, and lasts as long. */
  add(
    key: string,
    { extension, content, versions = [] }: Media,
    createdAt = Date.now(),
    postId?: number,
  ): void {
    const { database } = this;
    const shapes = versions.map(({ width, height, extension }) => ({ width, height, extension }));
    const json = JSON.stringify({ extension, versions: shapes });
    database.transaction(() => {
      if (!database.run("INSERT OR IGNORE INTO uploads VALUES (?, ?, ?, ?)", key, json, createdAt, postId))
        return;
      for (const [file, bytes] of [content, ...versions.map((it) => it.content)].entries())
        for (let position = 0; position < bytes.length; position += CHUNK_BYTES) {
          const chunk = bytes.subarray(position, position + CHUNK_BYTES);
          database.run("INSERT INTO upload_chunks VALUES (?, ?, ?, ?)", key, file, position, chunk);
        }
    });
  }

  get(key: string): Media | undefined {
    const stored = this.database.jsonValue<{
      extension: string;
      versions: Omit<UnsavedVersion, "content">[];
    }>("SELECT json FROM uploads WHERE key = ?", key);
    if (!stored) return undefined;
    const sql = "SELECT bytes FROM upload_chunks WHERE upload = ? AND file = ? ORDER BY position";
    const contentOf = (file: number): Buffer =>
      Buffer.concat(this.database.column<Uint8Array>(sql, key, file));
    const versions = stored.versions.map((shape, index) => ({ ...shape, content: contentOf(index + 1) }));
    return { extension: stored.extension, content: contentOf(0), versions };
  }

  delete(key: string): void {
    this.database.run("DELETE FROM uploads WHERE key = ?", key);
  }

  deleteBefore(time: number): void {
    this.database.run("DELETE FROM uploads WHERE created_at < ? AND post_id IS NULL", time);
  }
}
