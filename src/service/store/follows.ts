import type { Person } from "./actors";
import type { Database } from "./database";

/** That the owner follows someone. */
export interface Follow<State = unknown> {
  /** The name of the channel through which. */
  channel: string;
  isAccepted: boolean;
  /** What that channel wants to remember, as JSON. */
  state?: State;
  /** Why it brings no posts just now. */
  trouble?: string;
  /** When a feed is next to be polled. */
  dueAt?: number;
}

export interface StoredFollow<State = unknown> extends Follow<State>, Person {
  actorId: number;
  createdAt: number;
}

type Row = Omit<StoredFollow, "isAccepted" | "state"> & { isAccepted: number; json?: string };

export class FollowStore {
  constructor(private readonly database: Database) {}

  get<State>(account: string): StoredFollow<State> | undefined {
    return this.select<State>("WHERE account = ?", account)[0];
  }

  /** Oldest first. */
  list(): StoredFollow[] {
    return this.select("ORDER BY created_at, actor_id");
  }

  count(): number {
    return this.database.value<number>("SELECT count(*) FROM follows") ?? 0;
  }

  /** The longest overdue first. */
  due<State>(now: number, limit: number): StoredFollow<State>[] {
    return this.select("WHERE due_at <= ? ORDER BY due_at LIMIT ?", now, limit);
  }

  /** The person must be stored already. */
  set(account: string, { channel, isAccepted, state, trouble, dueAt }: Follow): void {
    this.database.run(
      `INSERT INTO follows SELECT id, ?1, ?2, ?3, ?4, ?5, ?6 FROM actors WHERE account = ?7
       ON CONFLICT DO UPDATE SET channel = ?1, is_accepted = ?2, json = ?3, trouble = ?4, due_at = ?5`,
      ...[channel, isAccepted, JSON.stringify(state), trouble, dueAt, Date.now(), account],
    );
  }

  delete(actorId: number): void {
    this.database.run("DELETE FROM follows WHERE actor_id = ?", actorId);
  }

  private select<State>(clause: string, ...values: (string | number)[]): StoredFollow<State>[] {
    const sql = `SELECT actor_id AS actorId, account, handle, name, url, channel, is_accepted AS isAccepted, json, trouble,
      due_at AS dueAt, created_at AS createdAt FROM follows JOIN actors ON actors.id = actor_id ${clause}`;
    return this.database.all<Row>(sql, ...values).map(({ isAccepted, json, ...row }) => ({
      ...row,
      isAccepted: isAccepted === 1,
      state: json === undefined ? undefined : (JSON.parse(json) as State),
    }));
  }
}
