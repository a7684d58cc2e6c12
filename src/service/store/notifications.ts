import { DAY } from "../shared/durations";
import type { NotificationKind } from "../wire/posts";
import type { Database } from "./database";
import { selectPage, type PageRequest } from "./paging";
import { freeKeyAt, keyAtTime } from "./time-keys";

export interface NewNotification {
  /** The same key is notified once. That of a response is the response's own. */
  key: string;
  kind: NotificationKind;
  actorId?: number;
  /** What they wrote. */
  postId?: number;
  /** The IRI of the owner's post that it is about. */
  about?: string;
  text?: string;
}

export interface StoredNotification extends NewNotification {
  id: number;
  isRead: boolean;
}

/** The read, or the unread, notifications that share a group. */
export interface NotificationGroup {
  groupKey: string;
  isRead: boolean;
  count: number;
  newestId: number;
}

type WithFlag<T> = Omit<T, "isRead"> & { isRead: number };

const SELECT =
  "SELECT id, key, kind, actor_id AS actorId, post_id AS postId, about, text, is_read AS isRead FROM notifications";

/** These ask nothing of the owner, and can come in crowds. */
const IS_APPLAUSE = "kind IN ('like', 'boost', 'follow')";
/** How many of a group are read, for their names. */
const NAMED = 5;

export class NotificationStore {
  constructor(private readonly database: Database) {}

  /** Returns its id, unless its key has been notified already. */
  add(notification: NewNotification): number | undefined {
    return this.restore({
      ...notification,
      id: freeKeyAt(this.database, "notifications", Date.now()),
      isRead: false,
    });
  }

  /** Puts back one that was deleted, in its old place. */
  restore({ id, key, kind, actorId, postId, about, text, isRead }: StoredNotification): number | undefined {
    const groupKey = kind === "like" || kind === "boost" ? `${kind} ${about}` : key;
    return this.database.value(
      "INSERT OR IGNORE INTO notifications VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
      ...[id, key, kind, groupKey, actorId, postId, about, text, isRead],
    );
  }

  get(id: number): StoredNotification | undefined {
    return this.select("WHERE id = ?", id)[0];
  }

  withKey(key: string): StoredNotification | undefined {
    return this.select("WHERE key = ?", key)[0];
  }

  /** Those that the owner may want to answer or act on. */
  pageOfTalk(page: PageRequest, onlyMessages: boolean): StoredNotification[] {
    const kinds = onlyMessages ? "kind = 'message'" : `NOT ${IS_APPLAUSE}`;
    return selectPage("id", page, (sql, values) => this.select(`WHERE ${kinds} AND ${sql}`, ...values));
  }

  /** The likes of each post, its boosts, and each day's new followers. A group is whole, whether or not it is read. */
  applause(
    limit: number,
    before = Number.MAX_SAFE_INTEGER,
  ): { newest: StoredNotification[]; count: number; isRead: boolean }[] {
    const group = `iif(kind = 'follow', id / ${keyAtTime(DAY) - keyAtTime(0)}, group_key)`;
    const sql = `SELECT count(*) AS count, min(is_read) AS isRead, max(id) AS newestId, json_group_array(id) FILTER (WHERE place <= ${NAMED}) AS ids
      FROM (SELECT id, is_read, ${group} AS name, row_number() OVER (PARTITION BY ${group} ORDER BY id DESC) AS place FROM notifications WHERE ${IS_APPLAUSE})
      GROUP BY name HAVING newestId < ? ORDER BY newestId DESC LIMIT ?`;
    return this.database
      .all<{ count: number; isRead: number; ids: string }>(sql, before, limit)
      .map(({ count, isRead, ids }) => ({
        newest: this.select("WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id DESC", ids),
        count,
        isRead: isRead === 1,
      }));
  }

  newestId(): number {
    return this.database.value<number>("SELECT max(id) FROM notifications") ?? 0;
  }

  page(page: PageRequest): StoredNotification[] {
    return selectPage("id", page, (sql, values) => this.select(`WHERE ${sql}`, ...values));
  }

  /** The unread first, and of each the newest first. */
  groups(limit: number, before = Number.MAX_SAFE_INTEGER): NotificationGroup[] {
    const sql = `SELECT group_key AS groupKey, is_read AS isRead, count(*) AS count, max(id) AS newestId
      FROM notifications GROUP BY is_read, group_key HAVING newestId < ? ORDER BY is_read, newestId DESC LIMIT ?`;
    return this.database
      .all<WithFlag<NotificationGroup>>(sql, before, limit)
      .map((it) => ({ ...it, isRead: it.isRead === 1 }));
  }

  newestIn({ groupKey, isRead }: NotificationGroup, limit: number): StoredNotification[] {
    return this.select(
      "WHERE is_read = ? AND group_key = ? ORDER BY id DESC LIMIT ?",
      isRead,
      groupKey,
      limit,
    );
  }

  countUnreadGroups(): number {
    const sql = "SELECT count(DISTINCT group_key) FROM notifications WHERE is_read = 0";
    return this.database.value<number>(sql) ?? 0;
  }

  /** Marks a notification as read, with the earlier ones of its group. */
  markGroupRead(id: number): void {
    const sql = `UPDATE notifications SET is_read = 1
      WHERE is_read = 0 AND group_key = (SELECT group_key FROM notifications WHERE id = ?1) AND id <= ?1`;
    this.database.run(sql, id);
  }

  /** Apps are not shown the service's notices, so these stay unread. */
  markReadUpTo(id: number): void {
    this.database.run(
      "UPDATE notifications SET is_read = 1 WHERE is_read = 0 AND id <= ? AND kind != 'notice'",
      id,
    );
  }

  markApplauseRead(upTo: number): void {
    this.database.run(
      `UPDATE notifications SET is_read = 1 WHERE is_read = 0 AND id <= ? AND ${IS_APPLAUSE}`,
      upTo,
    );
  }

  markPostRead(postId: number): void {
    this.database.run("UPDATE notifications SET is_read = 1 WHERE post_id = ?", postId);
  }

  /** With no `id`, all but the service's notices. */
  dismiss(id?: number): void {
    if (id === undefined) this.database.run("DELETE FROM notifications WHERE kind != 'notice'");
    else this.database.run("DELETE FROM notifications WHERE id = ?", id);
  }

  markReadByActor(actorId: number): void {
    this.database.run("UPDATE notifications SET is_read = 1 WHERE actor_id = ?", actorId);
  }

  delete(key: string): void {
    this.database.run("DELETE FROM notifications WHERE key = ?", key);
  }

  deleteByActor(actorId: number): void {
    this.database.run("DELETE FROM notifications WHERE actor_id = ?", actorId);
  }

  /** The likes and boosts of one of the owner's posts. */
  deleteReactionsTo(iri: string): void {
    const sql =
      "DELETE FROM notifications WHERE is_read IN (0, 1) AND group_key IN ('like ' || ?1, 'boost ' || ?1)";
    this.database.run(sql, iri);
  }

  /** Those of private messages stay, as they are how the owner finds these. */
  deleteReadBefore(time: number): void {
    const sql = "DELETE FROM notifications WHERE id < ? AND +is_read = 1 AND kind != 'message'";
    this.database.run(sql, keyAtTime(time));
  }

  private select(clause: string, ...values: (string | number | boolean)[]): StoredNotification[] {
    return this.database
      .all<WithFlag<StoredNotification>>(`${SELECT} ${clause}`, ...values)
      .map((it) => ({ ...it, isRead: it.isRead === 1 }));
  }
}
