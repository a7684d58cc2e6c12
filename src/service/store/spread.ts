import type { Database } from "./database";

/** That someone may quote one of the owner's statuses. */
export interface AllowedQuote {
  key: string;
  /** The IRIs of their post, and of the status. */
  iri: string;
  about: string;
  account: string;
}

/** Where the owner's statuses have spread beyond the followers. */
export class SpreadStore {
  constructor(private readonly database: Database) {}

  addHolder(iri: string, inbox: string): void {
    this.database.run("INSERT OR IGNORE INTO status_holders VALUES (?, ?)", iri, inbox);
  }

  /** The inboxes of those who have boosted, liked, answered or quoted a status. */
  holders(iri: string): string[] {
    return this.database.column("SELECT inbox FROM status_holders WHERE iri = ?", iri);
  }

  deleteHolders(iri: string): void {
    this.database.run("DELETE FROM status_holders WHERE iri = ?", iri);
  }

  allowQuote({ key, iri, about, account }: AllowedQuote): void {
    this.database.run("INSERT OR REPLACE INTO quotes VALUES (?, ?, ?, ?)", key, iri, about, account);
  }

  quote(key: string): AllowedQuote | undefined {
    return this.database.get("SELECT key, iri, about, account FROM quotes WHERE key = ?", key);
  }

  deleteQuote(account: string, iri: string): void {
    this.database.run("DELETE FROM quotes WHERE account = ? AND iri = ?", account, iri);
  }

  deleteQuotesBy(account: string): void {
    this.database.run("DELETE FROM quotes WHERE account = ?", account);
  }
}
