import type { Database } from "./database";

/** The statuses that have left the branch lately. The index of statuses keeps this up to date. */
export class DeletedStatusStore {
  constructor(private readonly database: Database) {}

  add(iri: string): void {
    this.database.run("INSERT OR IGNORE INTO deleted_statuses VALUES (?, ?)", iri, Date.now());
  }

  /** For one that has come back, or whose responses have been erased. */
  forget(iri: string): void {
    this.database.run("DELETE FROM deleted_statuses WHERE iri = ?", iri);
  }

  /** With no `time`, all of them. */
  deletedBefore(time = Number.MAX_SAFE_INTEGER): string[] {
    return this.database.column("SELECT iri FROM deleted_statuses WHERE deleted_at < ?", time);
  }
}
