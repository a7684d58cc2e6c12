import { hostOf } from "./actors";
import type { Database } from "./database";

export interface Follower {
  /** The actor's id. */
  account: string;
  handle: string;
  /** Their server's shared one, where there is one. */
  inbox: string;
  /** The id of their Follow activity. */
  follow?: string;
}

const JOINED = "followers JOIN actors ON actors.id = actor_id";
const SELECT = `SELECT account, handle, shared_inbox AS inbox, follow FROM ${JOINED}`;
const SELECT_REQUESTS =
  "SELECT account, handle, shared_inbox AS inbox, follow FROM follow_requests JOIN actors ON actors.id = actor_id";

export class FollowerStore {
  constructor(private readonly database: Database) {}

  get(account: string): Follower | undefined {
    return this.database.get(`${SELECT} WHERE account = ?`, account);
  }

  /** The actor must be stored already. */
  add(account: string, follow: string | undefined): void {
    const sql = "INSERT OR REPLACE INTO followers SELECT id, host, ? FROM actors WHERE account = ?";
    this.database.run(sql, follow, account);
  }

  delete(account: string): void {
    this.database.run(
      "DELETE FROM followers WHERE actor_id = (SELECT id FROM actors WHERE account = ?)",
      account,
    );
  }

  count(): number {
    return this.database.value<number>("SELECT count(*) FROM followers") ?? 0;
  }

  countOnHostOf(account: string): number {
    return this.database.value<number>("SELECT count(*) FROM followers WHERE host = ?", hostOf(account)) ?? 0;
  }

  /** With no `limit`, all of them. */
  list(offset = 0, limit = -1): Follower[] {
    return this.database.all(`${SELECT} ORDER BY actor_id LIMIT ? OFFSET ?`, limit, offset);
  }

  at(inbox: string): Follower[] {
    return this.database.all(`${SELECT} WHERE followers.host = ? AND shared_inbox = ?`, hostOf(inbox), inbox);
  }

  inboxes(): string[] {
    return this.database.column(`SELECT DISTINCT shared_inbox FROM ${JOINED}`);
  }
}

/** Those who wait for the owner to let them follow. */
export class FollowRequestStore {
  constructor(private readonly database: Database) {}

  get(account: string): Follower | undefined {
    return this.database.get(`${SELECT_REQUESTS} WHERE account = ?`, account);
  }

  list(): Follower[] {
    return this.database.all(`${SELECT_REQUESTS} ORDER BY actor_id`);
  }

  count(): number {
    return this.database.value<number>("SELECT count(*) FROM follow_requests") ?? 0;
  }

  /** The actor must be stored already. */
  add(account: string, follow: string | undefined): void {
    const sql = "INSERT OR REPLACE INTO follow_requests SELECT id, ? FROM actors WHERE account = ?";
    this.database.run(sql, follow, account);
  }

  delete(account: string): void {
    const sql = "DELETE FROM follow_requests WHERE actor_id = (SELECT id FROM actors WHERE account = ?)";
    this.database.run(sql, account);
  }
}
