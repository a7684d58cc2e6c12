import { DAY } from "../shared/durations";
import type { Database } from "./database";
import { IS_DIRECT } from "./schema-3";

/** Keys within one millisecond. With these, JavaScript's numbers hold a key exactly until the year 2255. */
const KEYS_PER_MILLISECOND = 1000;
const LATEST = Math.floor(Number.MAX_SAFE_INTEGER / KEYS_PER_MILLISECOND) - 1e6;

export function keyAtTime(instant: number): number {
  return instant * KEYS_PER_MILLISECOND;
}

export function timeOfKey(key: number): number {
  return Math.floor(key / KEYS_PER_MILLISECOND);
}

/** An unused row id of `table` that sorts by `instant`. Rows of one instant sort in the order that they were added. */
export function freeKeyAt(
  database: Database,
  table: "posts" | "statuses" | "marks" | "notifications" | "described_uploads",
  instant: number,
): number {
  const sql = `SELECT max(rowid) FROM ${table} WHERE rowid BETWEEN ? AND ?`;
  for (let time = Math.max(-LATEST, Math.min(Math.floor(instant), LATEST)); ; time++) {
    const [first, last] = [time * KEYS_PER_MILLISECOND, (time + 1) * KEYS_PER_MILLISECOND - 1];
    const taken = database.value<number>(sql, first, last);
    if (taken === undefined) return first;
    if (taken < last) return taken + 1;
  }
}

/** Apps parse ids as positive numbers and sort by them, so a date in the future must not pin a post to the top. */
export function newPostId(database: Database, instant: number): number {
  return freeKeyAt(database, "posts", Math.max(1, Math.min(instant, Date.now())));
}

/**
 * Clocks differ, and an answer must sort after what it answers. So a private message sorts after all that came before
 * it, unless it is a day older than they are.
 */
export function newMessageId(database: Database, instant: number): number {
  const sql = `SELECT max(id) FROM posts INDEXED BY direct_posts WHERE ${IS_DIRECT}`;
  const newest = timeOfKey(database.value<number>(sql) ?? 0);
  return newPostId(database, instant > newest - DAY ? Math.max(instant, newest) : instant);
}
