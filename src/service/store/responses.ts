import { parseTime } from "../../model/time";
import { hostOf, type ActorStore, type Person } from "./actors";
import type { Database } from "./database";
import { categoryOf, digestOf, shortIdOf, type Category, type ReceivedResponse } from "./response-keys";
import { newPostId } from "./time-keys";

export type ResponseState = "waiting" | "approved";

export interface StoredResponse extends ReceivedResponse {
  key: string;
  shortId: string;
  state: ResponseState;
  publishedAt: number;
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
    published_at AS publishedAt, unreachable_at AS unreachableAt, summary, coalesce(text, '') AS text,
    ${either("about")} AS status, ${either("iri")} AS source, ${either("url")} AS url,
    ${either("published")} AS published, ${either("visibility")} AS visibility
  FROM ${JOINED}`;
const BY_AUTHOR = "responses.author_id = (SELECT id FROM actors WHERE account = ?)";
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

  approvedKeys(): string[] {
    return this.database.column("SELECT key FROM responses WHERE state = 'approved'");
  }

  /** The empty host counts all hosts, and no category all categories. */
  countWaiting(category?: Category, host = ""): number {
    const categories = category ? [category] : ["reaction", "reply", "message"];
    const sql = "SELECT count FROM waiting_counts WHERE category = ? AND host = ?";
    return categories.reduce((sum, it) => sum + (this.database.value<number>(sql, it, host) ?? 0), 0);
  }

  /** Adds a response, or replaces the one with that key. An edited post keeps its id. */
  put(key: string, response: ReceivedResponse, state: ResponseState): void {
    const { database } = this;
    const { kind, via, source, status, url, published, summary, text, target, author } = response;
    const [category, host] = [categoryOf(response), hostOf(author.account)];
    const publishedAt = parseTime(published)?.instant ?? 0;
    database.transaction(() => {
      const earlierId = database.value<number>("SELECT post_id FROM responses WHERE key = ?", key);
      this.delete(key);
      const authorId = this.actors.idOf(author);
      const content = [status, url, visibilityOf(response), published];
      let postId: number | undefined, reactionId: number | undefined;
      if (category === "reaction") {
        const sql = "INSERT INTO reactions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?) RETURNING id";
        reactionId = database.value(sql, source, authorId, kind, ...content);
      } else {
        postId = earlierId ?? newPostId(database, publishedAt);
        const sql = "INSERT INTO posts VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)";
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

  /** Returns the state that it was in, if it was there. */
  delete(key: string): ResponseState | undefined {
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
      if (row?.post) database.run("DELETE FROM posts WHERE id = ?", row.post);
      if (row?.reaction) database.run("DELETE FROM reactions WHERE id = ?", row.reaction);
      if (row?.state === "waiting") this.addToCounts(row.category, row.host, -1);
      return row?.state;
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
