import type { Database } from "./database";
import { selectPage, type PageRequest } from "./paging";

const TABLES = { followers: "followers", following: "follows", requests: "follow_requests" } as const;

export type PeopleList = keyof typeof TABLES;

/** Questions about many people at once. Each is answered with their ids. */
export class PeopleListStore {
  constructor(private readonly database: Database) {}

  page(list: PeopleList, page: PageRequest): number[] {
    return selectPage("actor_id", page, (sql, values) =>
      this.database.column<number>(`SELECT actor_id FROM ${TABLES[list]} WHERE ${sql}`, ...values),
    );
  }

  /** Those whom the owner follows come first. */
  search(
    words: string,
    { limit, offset }: { limit: number; offset: number },
    onlyFollowed: boolean,
  ): number[] {
    const sql = `SELECT id FROM actors LEFT JOIN follows ON actor_id = id
      WHERE instr(lower(handle || ' ' || name), lower(?)) AND (actor_id IS NOT NULL OR (inbox IS NOT NULL AND NOT ?))
      ORDER BY actor_id IS NULL, handle LIMIT ? OFFSET ?`;
    return this.database.column(sql, words, onlyFollowed, limit, offset);
  }
}
