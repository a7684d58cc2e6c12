import type { StrangerResponse } from "../../model/response";
import type { Database } from "./database";

/** Anyone but the owner. */
export type Person = StrangerResponse["author"];

/** A person with an account in the fediverse, as their server last described it. */
export interface Actor extends Person {
  inbox: string;
  /** Their own, if their server has none for all. */
  sharedInbox: string;
  keyId?: string;
  /** In PEM. */
  publicKey?: string;
  fetchedAt: number;
}

export function hostOf(account: string): string {
  return new URL(account).hostname.replace(/\.$/, "");
}

export class ActorStore {
  constructor(private readonly database: Database) {}

  has(account: string): boolean {
    return this.database.value("SELECT 1 FROM actors WHERE account = ?", account) !== undefined;
  }

  /** Nothing for a person of whom no inbox is known. */
  get(account: string): Actor | undefined {
    return this.database.get(
      `SELECT account, handle, name, url, inbox, shared_inbox AS sharedInbox, key_id AS keyId,
         public_key AS publicKey, fetched_at AS fetchedAt
       FROM actors WHERE account = ? AND inbox IS NOT NULL`,
      account,
    );
  }

  /** The row of a person, which is made if there is none. */
  idOf({ account, handle, name, url }: Person): number {
    const sql = "INSERT INTO actors (account, host, handle, name, url) VALUES (?, ?, ?, ?, ?) RETURNING id";
    return (this.database.value<number>("SELECT id FROM actors WHERE account = ?", account) ??
      this.database.value<number>(sql, account, hostOf(account), handle, name, url)) as number;
  }

  save({ account, handle, name, url, inbox, sharedInbox, keyId, publicKey, fetchedAt }: Actor): void {
    this.database.run(
      `INSERT INTO actors (account, host, handle, name, url, inbox, shared_inbox, key_id, public_key, fetched_at)
       VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)
       ON CONFLICT (account) DO UPDATE SET handle = ?3, name = ?4, url = ?5, inbox = ?6, shared_inbox = ?7,
         key_id = ?8, public_key = ?9, fetched_at = ?10`,
      ...[account, hostOf(account), handle, name, url, inbox, sharedInbox, keyId, publicKey, fetchedAt],
    );
  }

  /** Forgets those who neither follow nor have responded, unless they were fetched since `time`. */
  deleteUnused(time: number): void {
    this.database.run(
      `DELETE FROM actors WHERE coalesce(fetched_at, 0) < ?
         AND id NOT IN (SELECT actor_id FROM followers) AND id NOT IN (SELECT author_id FROM responses)`,
      time,
    );
  }
}
