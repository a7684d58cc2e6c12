import type { Database } from "./database";

/** What a secret entitles its bearer to. */
export interface Grant {
  /** A `token` is for Micropub, and an `app` for Mastodon's API. A pairing link and a code for either work once. */
  kind: "browser" | "token" | "app" | "pairing" | "code" | "app code";
  name: string;
  scopes: string[];
  created: string;
  /** In milliseconds since 1970. */
  expires?: number;
  clientId?: string;
  redirectUri?: string;
  codeChallenge?: string;
}

/** Grants, by the hash of their secret. */
export class GrantStore {
  constructor(private readonly database: Database) {}

  get(hash: string): Grant | undefined {
    return this.database.jsonValue("SELECT json FROM grants WHERE hash = ?", hash);
  }

  add(hash: string, grant: Grant): void {
    this.database.run(
      "INSERT OR IGNORE INTO grants VALUES (?, ?, ?)",
      hash,
      grant.expires,
      JSON.stringify(grant),
    );
  }

  delete(hash: string): void {
    this.database.run("DELETE FROM grants WHERE hash = ?", hash);
  }

  /** Those that do not expire, oldest first. */
  lasting(): [hash: string, Grant][] {
    return this.database
      .all<{ hash: string; json: string }>(
        "SELECT hash, json FROM grants WHERE expires_at IS NULL ORDER BY json ->> 'created', rowid",
      )
      .map(({ hash, json }) => [hash, JSON.parse(json) as Grant]);
  }

  deleteExpired(now: number): void {
    this.database.run("DELETE FROM grants WHERE expires_at < ?", now);
  }
}
