import { parseTime } from "../../model/time";
import type { ReactionGroup } from "../wire/inbox";
import { hostOf, type ActorStore, type Person } from "./actors";
import type { Database } from "./database";
import {
  categoryOf,
  digestOf,
  responseKey,
  shortIdOf,
  type Category,
  type ReceivedResponse,
} from "./response-keys";
import { newMessageId, newPostId } from "./time-keys";

export type ResponseState = "waiting" | "approved";

export interface StoredResponse extends ReceivedResponse {
  key: string;
  shortId: string;
  state: ResponseState;
  publishedAt: number;
  authorId: number;
  /** Of a reply or a mention. */
  postId?: number;
  /** Since when the page of a published Webmention has not answered. */
  unreachableAt?: number;
}

interface Row extends Omit<StoredResponse, "author" | "isPublic" | "isOnlyForOwner"> {
  author: string;
  visibility: string;
}

const either = (column: string): string => `coalesce(posts.${column}, reactions.${column})`;
const JOINED =
  "responses LEFT JOIN posts ON posts.id = post_id LEFT JOIN reactions ON reactions.id = reaction_id";
const SELECT = `
  SELECT key, short_id AS shortId, state, responses.kind, via, target, author_json AS author,
    responses.author_id AS authorId, post_id AS postId,
    published_at AS publishedAt, unreachable_at AS unreachableAt, summary, coalesce(text, '') AS text,
    ${either("about")} AS status, ${either("iri")} AS source, ${either("url")} AS url,
    ${either("published")} AS published, ${either("visibility")} AS visibility
  FROM ${JOINED}`;
const BY_AUTHOR = "responses.author_id = (SELECT id FROM actors WHERE account = ?)";
const PUBLIC_ABOUT = `
  SELECT key, state FROM posts CROSS JOIN responses ON post_id = posts.id
    WHERE about IN (SELECT value FROM json_each(?1)) AND visibility = 'public'
  UNION ALL SELECT key, state FROM reactions CROSS JOIN responses ON reaction_id = reactions.id
    WHERE about IN (SELECT value FROM json_each(?1))`;
/** What cannot be published needs none, unless this is the only list in which the owner can find it. */
const NEEDS_DECISION = `(posts.visibility = 'public' AND posts.about != ''
  OR NOT EXISTS (SELECT 1 FROM notifications WHERE notifications.key = responses.key))`;
const AFTER_ALL = { publishedAt: Number.MAX_SAFE_INTEGER, key: "" };
const BATCH = 500;

function visibilityOf({ isPublic, isOnlyForOwner }: ReceivedResponse): string {
  return isPublic ? "public" : isOnlyForOwner ? "owner" : "restricted";
}

/**
 * Replies, mentions, likes and boosts. Each is a row of `posts` or `reactions`, and one of `responses` that says
 * whether it is approved. That row also keeps the author's name as it was, since the owner approves that too.
 */
export class ResponseStore {
  constructor(
    private readonly database: Database,
    private readonly actors: ActorStore,
  ) {}

  get(key: string): StoredResponse | undefined {
    return this.select("WHERE key = ?", key)[0];
  }

  withShortIdStart(start: string): StoredResponse[] {
    return this.select("WHERE short_id >= ?1 AND short_id < ?1 || 'g'", start);
  }

  byAuthor(account: string): StoredResponse[] {
    return this.select(`WHERE ${BY_AUTHOR}`, account);
  }

  /** The keys of an author's responses whose post or activity has the id `source`. */
  keysWithSource(account: string, source: string): string[] {
    const sql = `SELECT key FROM ${JOINED} WHERE ${BY_AUTHOR} AND ${either("iri")} = ?`;
    return this.database.column(sql, account, source);
  }

  /** The same page's reply to, or mention of, the same status, if that has come by the other protocol. */
  twinOf(response: ReceivedResponse): StoredResponse | undefined {
    const { via, url, source, status } = response;
    if (categoryOf(response) !== "reply") return undefined;
    if (via !== "webmention") {
      const twin = this.get(responseKey(url, status));
      return twin?.via === "webmention" ? twin : undefined;
    }
    // A page can claim any address, so only the one that it was fetched from counts.
    const ids = "SELECT id FROM posts WHERE url = ? AND +about = ? AND visibility = 'public'";
    return this.select(`WHERE post_id IN (${ids}) AND via != 'webmention'`, source, status)[0];
  }

  hasApproved(account: string, digest: string): boolean {
    return (
      this.select(`WHERE ${BY_AUTHOR} AND digest = ? AND +state = 'approved' LIMIT 1`, account, digest)
        .length > 0
    );
  }

  /** The key and author of each response from `host`, or from a host below it. */
  authorsOn(host: string): { key: string; author: Person }[] {
    const sql =
      "SELECT key, author_json FROM responses WHERE host = ?1 OR substr(host, -length(?1) - 1) = '.' || ?1";
    return this.database
      .all<{ key: string; author_json: string }>(sql, host)
      .map(({ key, author_json }) => ({ key, author: JSON.parse(author_json) as Person }));
  }

  /** Oldest first, a few at a time. Responses may be changed or deleted between batches. */
  *batches(state: ResponseState): Generator<StoredResponse[]> {
    const clause = `WHERE state = ? AND (published_at, key) > (?, ?) ORDER BY published_at, key LIMIT ${BATCH}`;
    for (let last = { publishedAt: Number.MIN_SAFE_INTEGER, key: "" }; ;) {
      const batch = this.select(clause, state, last.publishedAt, last.key);
      if (batch.length === 0) return;
      last = batch.at(-1) as StoredResponse;
      yield batch;
    }
  }

  /** The newest that wait, of reactions or else of all others. */
  newestWaiting(areReactions: boolean, limit: number): StoredResponse[] {
    const kind = areReactions ? "reaction_id IS NOT NULL" : "reaction_id IS NULL";
    return this.select(
      `WHERE state = 'waiting' AND ${kind} ORDER BY published_at DESC, key DESC LIMIT ?`,
      limit,
    );
  }

  /** Replies, mentions and messages from before `last`, newest first. */
  newestPosts(state: ResponseState, limit: number, last = AFTER_ALL): StoredResponse[] {
    return this.select(
      `WHERE state = ? AND reaction_id IS NULL AND ${NEEDS_DECISION} AND (published_at, key) < (?, ?)
       ORDER BY published_at DESC, key DESC LIMIT ?`,
      ...[state, last.publishedAt, last.key, limit],
    );
  }

  /** How many wait although there is nothing to decide, as they cannot be published and have been notified. */
  countWaitingUnpublishable(): number {
    const sql = `SELECT count(*) FROM ${JOINED} WHERE state = 'waiting' AND reaction_id IS NULL AND NOT ${NEEDS_DECISION}`;
    return this.database.value<number>(sql) ?? 0;
  }

  /** The likes of each status as one, and its boosts too. The group with the newest reaction comes first. */
  reactionGroups(state: ResponseState, limit: number, before = Number.MAX_SAFE_INTEGER): ReactionGroup[] {
    const sql = `SELECT reactions.kind, about, max(reactions.id) AS upTo FROM reactions CROSS JOIN responses ON reaction_id = reactions.id
      WHERE +state = ? GROUP BY about, reactions.kind HAVING upTo < ? ORDER BY upTo DESC LIMIT ?`;
    return this.database.all(sql, state, before, limit);
  }

  /** How many of a group are in that state, and the id of the newest of them. */
  countReactions(
    { kind, about }: Omit<ReactionGroup, "upTo">,
    state: ResponseState,
  ): { count: number; upTo?: number } {
    const sql = `SELECT count(*) AS count, max(reactions.id) AS upTo FROM reactions CROSS JOIN responses ON reaction_id = reactions.id
      WHERE about = ? AND reactions.kind = ? AND +state = ?`;
    return this.database.get(sql, about, kind, state) ?? { count: 0 };
  }

  /** Newest first. With no `limit`, all of them. */
  reactionKeys({ kind, about, upTo }: ReactionGroup, state: ResponseState, limit = -1): string[] {
    const sql = `SELECT key FROM reactions CROSS JOIN responses ON reaction_id = reactions.id
      WHERE about = ? AND reactions.kind = ? AND reactions.id <= ? AND +state = ? ORDER BY reactions.id DESC LIMIT ?`;
    return this.database.column(sql, about, kind, upTo, state, limit);
  }

  approvedKeys(): string[] {
    return this.database.column("SELECT key FROM responses WHERE state = 'approved'");
  }

  /** The empty host counts all hosts, and no category all categories. */
  countWaiting(category?: Category, host = ""): number {
    const categories = category ? [category] : ["reaction", "reply", "message"];
    const sql = "SELECT count FROM waiting_counts WHERE category = ? AND host = ?";
    return categories.reduce((sum, it) => sum + (this.database.value<number>(sql, it, host) ?? 0), 0);
  }

  /** Adds a response, or replaces the one with that key. A post that is stored already keeps its id. */
  put(
    key: string,
    response: ReceivedResponse,
    state: ResponseState,
  ): Pick<StoredResponse, "authorId" | "postId"> {
    const { database } = this;
    const { kind, via, source, status, url, published, summary, text, target, author } = response;
    const [category, host] = [categoryOf(response), hostOf(author.account)];
    const publishedAt = parseTime(published)?.instant ?? 0;
    return database.transaction(() => {
      const earlierId = this.detach(key)?.post;
      const authorId = this.actors.idOf(author);
      const content = [status, url, visibilityOf(response), published];
      let postId: number | undefined, reactionId: number | undefined;
      if (category === "reaction") {
        if (earlierId) database.run("DELETE FROM posts WHERE id = ?", earlierId);
        const sql = "INSERT INTO reactions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?) RETURNING id";
        reactionId = database.value(sql, source, authorId, kind, ...content);
      } else {
        const stored =
          "SELECT id FROM posts WHERE iri = ? AND +author_id = ? AND author_id IS NOT NULL AND json IS NOT NULL";
        const newId = category === "message" ? newMessageId : newPostId;
        postId =
          earlierId ?? database.value<number>(stored, source, authorId) ?? newId(database, publishedAt);
        const sql = `INSERT INTO posts (id, iri, author_id, about, url, visibility, published, summary, text, parent)
          VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, nullif(?4, '')) ON CONFLICT (id) DO UPDATE
          SET author_id = ?3, about = ?4, url = ?5, visibility = ?6, published = ?7, summary = ?8, text = ?9`;
        database.run(sql, postId, source, authorId, ...content, summary, text);
      }
      const { account, handle, name } = author;
      database.run(
        "INSERT INTO responses VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)",
        ...[
          key,
          shortIdOf(key, response),
          digestOf(response),
          state,
          kind,
          via,
          category,
          host,
          postId,
          reactionId,
        ],
        ...[authorId, JSON.stringify({ account, handle, name, url: author.url }), target, publishedAt],
      );
      if (state === "waiting") this.addToCounts(category, host, 1);
      return { authorId, postId };
    });
  }

  approve(key: string): void {
    const sql =
      "UPDATE responses SET state = 'approved' WHERE key = ? AND state = 'waiting' RETURNING category, host";
    this.database.transaction(() => {
      const row = this.database.get<{ category: Category; host: string }>(sql, key);
      if (row) this.addToCounts(row.category, row.host, -1);
    });
  }

  /** Makes an approved response wait again. */
  unapprove(key: string): void {
    const sql =
      "UPDATE responses SET state = 'waiting' WHERE key = ? AND state = 'approved' RETURNING category, host";
    this.database.transaction(() => {
      const row = this.database.get<{ category: Category; host: string }>(sql, key);
      if (row) this.addToCounts(row.category, row.host, 1);
    });
  }

  /** Returns the state that it was in, if it was there. Its post goes too, unless it is in the timeline, bookmarked or boosted. */
  delete(key: string): ResponseState | undefined {
    return this.database.transaction(() => {
      const { state, post } = this.detach(key) ?? {};
      const sql = `DELETE FROM posts WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM timeline WHERE post_id = ?1)
        AND NOT EXISTS (SELECT 1 FROM marks WHERE post_id = ?1 AND kind IN ('bookmark', 'boost'))
        AND NOT EXISTS (SELECT 1 FROM responses WHERE post_id = ?1)`;
      if (post) this.database.run(sql, post);
      return state;
    });
  }

  /** The keys of the public responses to a status. */
  keysAbout(status: string): string[] {
    return this.database.column(`SELECT key FROM (${PUBLIC_ABOUT})`, JSON.stringify([status]));
  }

  /** How many public responses to any of `statuses` wait. */
  countWaitingAbout(statuses: readonly string[]): number {
    const sql = `SELECT count(*) FROM (${PUBLIC_ABOUT}) WHERE +state = 'waiting'`;
    return this.database.value<number>(sql, JSON.stringify(statuses)) ?? 0;
  }

  /** Private messages from before `time` that the owner has read stop counting as waiting. They stay as posts. */
  archiveMessages(time: number): void {
    const sql = `SELECT key FROM responses JOIN notifications USING (key)
      WHERE state = 'waiting' AND reaction_id IS NULL AND published_at < ? AND category = 'message' AND is_read`;
    for (const key of this.database.column<string>(sql, time)) this.detach(key);
  }

  /** Removes a response, but not its post. */
  private detach(key: string): { state: ResponseState; post?: number } | undefined {
    const { database } = this;
    return database.transaction(() => {
      const row = database.get<{
        state: ResponseState;
        category: Category;
        host: string;
        post?: number;
        reaction?: number;
      }>(
        "DELETE FROM responses WHERE key = ? RETURNING state, category, host, post_id AS post, reaction_id AS reaction",
        key,
      );
      if (row?.reaction) database.run("DELETE FROM reactions WHERE id = ?", row.reaction);
      if (row?.state === "waiting") this.addToCounts(row.category, row.host, -1);
      return row;
    });
  }

  setUnreachable(key: string, since: number | undefined): void {
    this.database.run("UPDATE responses SET unreachable_at = ? WHERE key = ?", since, key);
  }

  private addToCounts(category: Category, host: string, change: number): void {
    const sql = `INSERT INTO waiting_counts VALUES (?1, '', ?3), (?1, ?2, ?3) ON CONFLICT DO UPDATE SET count = count + ?3`;
    this.database.run(sql, category, host, change);
    if (change < 0)
      this.database.run(
        "DELETE FROM waiting_counts WHERE category = ? AND host = ? AND count = 0",
        category,
        host,
      );
  }

  private select(clause: string, ...values: (string | number)[]): StoredResponse[] {
    return this.database.all<Row>(`${SELECT} ${clause}`, ...values).map(({ author, visibility, ...row }) => ({
      ...row,
      author: JSON.parse(author) as Person,
      isPublic: visibility === "public",
      isOnlyForOwner: visibility === "owner",
    }));
  }
}
