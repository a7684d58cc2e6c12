import type { Database } from "./database";

/** A request to post or edit, noted so that a repeat of it can be recognised. */
export interface Attempt {
  /** Of the status that the request was to create. */
  uuid?: string;
  /** Of the request's content. Attempts of version 1 have none. */
  fingerprint?: string;
  /** Of the status, as the request left it. */
  revision?: string;
}

export class AttemptStore {
  constructor(private readonly database: Database) {}

  get(key: string): Attempt | undefined {
    return this.database.get("SELECT uuid, fingerprint, revision FROM attempts WHERE key = ?", key);
  }

  set(key: string, { uuid, fingerprint, revision }: Attempt, createdAt = Date.now()): void {
    const sql = "INSERT OR REPLACE INTO attempts VALUES (?, ?, ?, ?, ?)";
    this.database.run(sql, key, uuid, fingerprint, revision, createdAt);
  }

  delete(key: string): void {
    this.database.run("DELETE FROM attempts WHERE key = ?", key);
  }

  deleteBefore(time: number): void {
    this.database.run("DELETE FROM attempts WHERE created_at < ?", time);
  }
}
