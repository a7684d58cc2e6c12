import type { Database } from "./database";

/** A status's permalink, and the pages elsewhere that it links to. */
export interface Page {
  url: string;
  links: string[];
}

/** What other sites were last told of a status. */
export interface Announcement {
  identifier: string;
  /** A quiet status was never announced as new: it is older than the service, or an import. */
  state: "announced" | "quiet" | "deleted";
  fingerprint?: string;
  page?: Page;
  /** What each channel remembers of it, by the channel's name. */
  channels: Record<string, unknown>;
}

/** A change to a status that other sites have yet to be told of. */
export interface PendingChange {
  identifier: string;
  change: "added" | "edited" | "removed";
  /** Of the status, so that a thread goes out in order. */
  instant: number;
  /** Whether it is a deletion that waits for the owner's confirmation. */
  isHeld?: boolean;
  /** As it was, for a status that has no announcement. */
  before?: Page;
  since: number;
}

export class AnnouncementStore {
  constructor(private readonly database: Database) {}

  get(identifier: string): Announcement | undefined {
    return this.database.jsonValue("SELECT json FROM announcements WHERE iri = ?", identifier);
  }

  set(announcement: Announcement): void {
    const sql = "INSERT OR REPLACE INTO announcements VALUES (?, ?)";
    this.database.run(sql, announcement.identifier, JSON.stringify(announcement));
  }

  list(): Announcement[] {
    return this.database.jsonColumn("SELECT json FROM announcements");
  }
}

export class PendingChangeStore {
  constructor(private readonly database: Database) {}

  get(identifier: string): PendingChange | undefined {
    return this.database.jsonValue("SELECT json FROM pending_changes WHERE iri = ?", identifier);
  }

  set(change: PendingChange): void {
    const { identifier, isHeld = false, instant } = change;
    const sql = "INSERT OR REPLACE INTO pending_changes VALUES (?, ?, ?, ?)";
    this.database.run(sql, identifier, isHeld, Math.floor(instant), JSON.stringify(change));
  }

  delete(identifier: string): void {
    this.database.run("DELETE FROM pending_changes WHERE iri = ?", identifier);
  }

  /** Those of the oldest statuses first. */
  list(areHeld: boolean): PendingChange[] {
    const sql = "SELECT json FROM pending_changes WHERE is_held = ? ORDER BY status_at, rowid";
    return this.database.jsonColumn(sql, areHeld);
  }

  count(areHeld: boolean): number {
    return (
      this.database.value<number>("SELECT count(*) FROM pending_changes WHERE is_held = ?", areHeld) ?? 0
    );
  }
}
