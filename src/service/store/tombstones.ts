import { parseUrl } from "../../model/parse-url";
import { mayBeSamePost } from "../../model/same-post";
import { hashOf } from "../shared/hash";
import type { Database } from "./database";
import { responseKey } from "./response-keys";

const MAX_WITHDRAWALS = 100_000;
const MAX_PRIVATE_ADDRESSES = 100_000;
const MAX_UNVERIFIED_DELETIONS = 5000;

/** What is remembered of responses that are gone, so that they do not come back. It holds none of their words. */
export class TombstoneStore {
  constructor(private readonly database: Database) {}

  addRejection(key: string, digest: string, createdAt = Date.now()): void {
    this.database.run("INSERT OR REPLACE INTO rejections VALUES (?, ?, ?)", key, digest, createdAt);
  }

  deleteRejection(key: string): void {
    this.database.run("DELETE FROM rejections WHERE key = ?", key);
  }

  /** With no `key`, under any key. */
  isRejected(digest: string, key?: string): boolean {
    const found = key
      ? this.database.value("SELECT 1 FROM rejections WHERE key = ? AND +digest = ?", key, digest)
      : this.database.value("SELECT 1 FROM rejections WHERE digest = ? LIMIT 1", digest);
    return found !== undefined;
  }

  /** Notes that an author has taken back what has the id `source`. With no `expiresAt`, that holds for good. */
  addWithdrawal(account: string, source: string, expiresAt?: number): void {
    const sql =
      "INSERT INTO withdrawals VALUES (?1, ?2) ON CONFLICT DO UPDATE SET expires_at = max(expires_at, ?2)";
    this.database.run(sql, responseKey(account, source), expiresAt);
  }

  isWithdrawn(account: string, source: string): boolean {
    const sql = "SELECT 1 FROM withdrawals WHERE hash = ? AND (expires_at IS NULL OR expires_at > ?)";
    return this.database.value(sql, responseKey(account, source), Date.now()) !== undefined;
  }

  /** Anyone can add these, so only the newest are kept. */
  addUnverifiedDeletion(object: string, proof: string): void {
    const { database } = this;
    database.transaction(() => {
      const sql = "INSERT INTO unverified_deletions VALUES (NULL, ?, ?) RETURNING id";
      const id = database.value<number>(sql, hashOf(object), proof) ?? 0;
      database.run("DELETE FROM unverified_deletions WHERE id <= ?", id - MAX_UNVERIFIED_DELETIONS);
    });
  }

  /** The proofs that came with the first few deletions of `object`. */
  unverifiedDeletionsOf(object: string): string[] {
    return this.database.column(
      "SELECT proof FROM unverified_deletions WHERE object = ? LIMIT 10",
      hashOf(object),
    );
  }

  /** Notes the address of a private message, which outlasts the message so that no answer to it is published by mistake. */
  addPrivateAddress(address: string): void {
    const url = parseUrl(address);
    if (url) this.database.run("INSERT OR IGNORE INTO private_addresses VALUES (?, ?)", url.host, address);
  }

  isPrivateAddress(address: string): boolean {
    const url = parseUrl(address);
    if (!url) return false;
    const sql = "SELECT address FROM private_addresses WHERE host = ?";
    return this.database.column<string>(sql, url.host).some((known) => mayBeSamePost(address, known));
  }

  prune(rejectedBefore: number): void {
    this.database.run("DELETE FROM rejections WHERE created_at < ?", rejectedBefore);
    this.database.run("DELETE FROM withdrawals WHERE expires_at < ?", Date.now());
    const oldest =
      "SELECT rowid FROM withdrawals ORDER BY expires_at IS NULL DESC, rowid DESC LIMIT -1 OFFSET ?";
    this.database.run(`DELETE FROM withdrawals WHERE rowid IN (${oldest})`, MAX_WITHDRAWALS);
    const forgotten = "rowid <= (SELECT max(rowid) FROM private_addresses) - ?";
    this.database.run(`DELETE FROM private_addresses WHERE ${forgotten}`, MAX_PRIVATE_ADDRESSES);
  }
}
