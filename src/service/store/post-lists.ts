import type { Database } from "./database";
import { selectPage, type PageRequest } from "./paging";
import { IS_DIRECT } from "./schema-3";

/** Each selects the `id`s of posts, and ends in a `WHERE` that more can be added to. */
const LISTS = {
  timeline: "SELECT post_id AS id FROM timeline WHERE true",
  statuses: "SELECT DISTINCT post_id AS id FROM statuses WHERE true",
  privatePosts: "SELECT post_id AS id FROM private_posts WHERE true",
  ownBoosts: "SELECT id FROM posts INDEXED BY own_boosts WHERE author_id IS NULL AND boosted_id IS NOT NULL",
  ofAuthor: "SELECT id FROM posts WHERE author_id = ?",
  tagged: "SELECT post_id AS id FROM post_tags WHERE tag = ?",
} as const;

/** A list's name, and the author or the tag if it needs one. */
export type PostList = [name: keyof typeof LISTS, value?: string | number];

export interface DirectPost {
  id: number;
  iri: string;
  url?: string;
  parent?: string;
  authorId?: number;
  isUnread: number;
}

/** Questions about many posts at once. */
export class PostListStore {
  constructor(private readonly database: Database) {}

  /** One page of the ids in all of `lists` together, newest first. */
  page(lists: readonly PostList[], page: PageRequest): number[] {
    const pages = lists.flatMap(([name, ...values]) =>
      selectPage("id", page, (sql, bounds) =>
        this.database.column<number>(`${LISTS[name]} AND ${sql}`, ...values, ...bounds),
      ),
    );
    const ids = [...new Set(pages)].sort((a, b) => b - a);
    return page.isFromOldest ? ids.slice(-page.limit) : ids.slice(0, page.limit);
  }

  /** With no `authorId`, it counts the owner's statuses. The times are those of the ids. */
  summary(authorId: number | undefined): { count: number; firstId?: number; lastId?: number } {
    const [column, from, ...values] =
      authorId === undefined ? ["post_id", "statuses"] : ["id", "posts WHERE author_id = ?", authorId];
    const value = (what: string): number | undefined =>
      this.database.value(`SELECT ${what} FROM ${from}`, ...values);
    return {
      count: value("count(*)") ?? 0,
      firstId: value(`min(${column})`),
      lastId: value(`max(${column})`),
    };
  }

  /** All private messages, the owner's included, oldest first. */
  direct(): DirectPost[] {
    return this.database.all(`SELECT id, iri, url, parent, author_id AS authorId,
        EXISTS (SELECT 1 FROM notifications WHERE post_id = posts.id AND +is_read = 0) AS isUnread
      FROM posts INDEXED BY direct_posts WHERE ${IS_DIRECT} ORDER BY id`);
  }

  /** A status that has been deleted keeps its row, and does not count. */
  countReplies(addresses: readonly string[]): number {
    const sql = `SELECT count(*) FROM posts WHERE parent IN (SELECT value FROM json_each(?))
      AND (author_id IS NOT NULL OR json IS NOT NULL OR EXISTS (SELECT 1 FROM statuses WHERE post_id = posts.id))`;
    return this.database.value<number>(sql, JSON.stringify(addresses)) ?? 0;
  }

  /** The ids of those who have liked, or boosted, a post of the owner's. */
  reactors(kind: "like" | "boost", iri: string): number[] {
    const sql = `SELECT author_id FROM reactions WHERE about = ?2 AND kind = ?1
      UNION SELECT actor_id FROM notifications WHERE is_read IN (0, 1) AND group_key = ?1 || ' ' || ?2`;
    return this.database.column(sql, kind, iri);
  }

  tagsStartingWith(start: string, limit: number): string[] {
    const sql = "SELECT DISTINCT tag FROM post_tags WHERE tag >= ?1 AND tag < ?1 || char(1114111) LIMIT ?2";
    return this.database.column(sql, start, limit);
  }
}
