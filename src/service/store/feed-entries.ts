import type { Database } from "./database";

/** An entry that a followed feed has, or had. */
export interface SeenEntry {
  /** Stays the same when the entry is edited. */
  key: string;
  /** Changes when it is edited. */
  fingerprint: string;
  /** The time that it gives for itself. */
  datedAt?: number;
  missingSince?: number;
}

export class FeedEntryStore {
  constructor(private readonly database: Database) {}

  list(actorId: number): SeenEntry[] {
    const columns = "key, fingerprint, dated_at AS datedAt, missing_since AS missingSince";
    return this.database.all<SeenEntry>(`SELECT ${columns} FROM feed_entries WHERE actor_id = ?`, actorId);
  }

  set(actorId: number, { key, fingerprint, datedAt, missingSince }: SeenEntry): void {
    const sql = "INSERT OR REPLACE INTO feed_entries VALUES (?, ?, ?, ?, ?)";
    this.database.run(sql, actorId, key, fingerprint, datedAt, missingSince);
  }

  delete(actorId: number, key: string): void {
    this.database.run("DELETE FROM feed_entries WHERE actor_id = ? AND key = ?", actorId, key);
  }

  /** Forgets the entries that left the feed before `time`, and all but the last `kept` that left. */
  prune(actorId: number, time: number, kept: number): void {
    this.database.run(
      `DELETE FROM feed_entries WHERE actor_id = ?1 AND (missing_since < ?2 OR key IN (
         SELECT key FROM feed_entries WHERE actor_id = ?1 AND missing_since IS NOT NULL
         ORDER BY missing_since DESC LIMIT -1 OFFSET ?3))`,
      ...[actorId, time, kept],
    );
  }
}
