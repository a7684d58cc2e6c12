import type { Database } from "./database";

/** The keys of responses that were approved or removed, until git has that change too. */
export class UnpublishedChangeStore {
  constructor(private readonly database: Database) {}

  /** A key that is there already gets a new id, so that a commit under way does not count for it. */
  add(key: string): void {
    this.database.run("INSERT OR REPLACE INTO unpublished_changes (key) VALUES (?)", key);
  }

  has(key: string): boolean {
    return this.database.value("SELECT 1 FROM unpublished_changes WHERE key = ?", key) !== undefined;
  }

  oldest(limit: number): { id: number; key: string }[] {
    return this.database.all("SELECT id, key FROM unpublished_changes ORDER BY id LIMIT ?", limit);
  }

  deleteUpTo(id: number): void {
    this.database.run("DELETE FROM unpublished_changes WHERE id <= ?", id);
  }
}
