import { parseTime } from "../../model/time";
import { isPrivate } from "../../model/visibility";
import type { PostContent } from "../wire/posts";
import type { ActorStore, Person } from "./actors";
import type { Database } from "./database";
import { selectPage, type PageRequest } from "./paging";
import { newMessageId, newPostId } from "./time-keys";

/** Someone else's post, cleaned. */
export interface IncomingPost {
  iri: string;
  url: string;
  author: Person;
  published: string;
  /** The IRI of the post that it answers. */
  parent?: string;
  content: PostContent;
}

/** Anyone's post or boost. A status of the owner's that is in git has only its `id` and `iri` here. */
export interface StoredPost {
  id: number;
  iri: string;
  /** Absent for the owner. */
  authorId?: number;
  url?: string;
  published?: string;
  parent?: string;
  boostedId?: number;
  content?: PostContent;
  /** A response has these, and one that came by Webmention has no `content`. */
  text?: string;
  summary?: string;
  isPublic: boolean;
}

type Row = Omit<StoredPost, "content" | "isPublic"> & { json?: string; visibility: string };

const COLUMNS = `posts.id, iri, author_id AS authorId, url, published, parent, boosted_id AS boostedId, posts.json,
  text, summary, visibility`;
const IS_NO_RESPONSE = "NOT EXISTS (SELECT 1 FROM responses WHERE post_id = posts.id)";

function visibilityColumn({ visibility }: PostContent): string {
  return isPrivate(visibility) ? "restricted" : "public";
}

/** The table of posts, and which of them are in the timeline. */
export class PostStore {
  constructor(
    private readonly database: Database,
    private readonly actors: ActorStore,
  ) {}

  get(id: number): StoredPost | undefined {
    return this.select("posts WHERE id = ?", id)[0];
  }

  own(iri: string): StoredPost | undefined {
    return this.select("posts WHERE iri = ? AND author_id IS NULL", iri)[0];
  }

  byAuthor(account: string, iri: string): StoredPost | undefined {
    const author = "author_id = (SELECT id FROM actors WHERE account = ?)";
    return this.select(`posts WHERE iri = ? AND +${author} AND author_id IS NOT NULL`, iri, account)[0];
  }

  /** Whether an actor of the fediverse other than `account` has a post with this IRI. */
  isOfAnotherActor(iri: string, account: string): boolean {
    const sql = `SELECT 1 FROM posts CROSS JOIN actors ON actors.id = author_id
      WHERE iri = ? AND author_id IS NOT NULL AND boosted_id IS NULL AND account != ? AND inbox IS NOT NULL`;
    return this.database.value(sql, iri, account) !== undefined;
  }

  /** Finds a post by its IRI, or else by the address of its page, which several may claim. */
  find(address: string): StoredPost | undefined {
    // A feed can give its entry any address, where an actor can name only their own server's.
    const isNoActors = "(SELECT inbox IS NULL FROM actors WHERE actors.id = author_id)";
    const best = `AND boosted_id IS NULL ORDER BY ${isNoActors}, posts.json IS NULL, id LIMIT 1`;
    return (
      this.own(address) ??
      this.select(`posts WHERE iri = ? AND author_id IS NOT NULL ${best}`, address)[0] ??
      this.select(`posts WHERE url = ? ${best}`, address)[0]
    );
  }

  /** Whether the address of any private post, the owner's included, is at this origin. */
  hasPrivateAt(origin: string): boolean {
    // "0" is the character after the slash.
    const sql = "SELECT 1 FROM posts WHERE url > ?1 || '/' AND url < ?1 || '0' AND visibility != 'public'";
    return this.database.value(sql, origin) !== undefined;
  }

  /** Oldest first. */
  repliesTo(iri: string, limit: number): StoredPost[] {
    return this.select("posts WHERE parent = ? ORDER BY id LIMIT ?", iri, limit);
  }

  timeline(page: PageRequest): StoredPost[] {
    return selectPage("post_id", page, (sql, values) =>
      this.select(`timeline JOIN posts ON posts.id = post_id WHERE ${sql}`, ...values),
    );
  }

  ofAuthor(authorId: number, page: PageRequest): StoredPost[] {
    return selectPage("id", page, (sql, values) =>
      this.select(`posts WHERE author_id = ? AND ${sql}`, authorId, ...values),
    );
  }

  /** Adds a post, or replaces its content. It keeps its id, and the time that it first came with. */
  put({ iri, url, author, published, parent, content }: IncomingPost): number {
    const { database } = this;
    const json = JSON.stringify(content);
    return database.transaction(() => {
      const known = this.byAuthor(author.account, iri)?.id;
      if (known === undefined)
        return this.add({ iri, url, published, parent, content, authorId: this.actors.idOf(author) });
      const sql = "UPDATE posts SET url = ?, parent = ?, json = ?, received_at = ? WHERE id = ?";
      database.run(sql, url, parent, json, Date.now(), known);
      if (isPrivate(content.visibility)) this.restrict(known, content.visibility === "direct");
      return known;
    });
  }

  /** Adds a post or a boost that is known to be new. Only other people's have a time of arrival, to be pruned by. */
  add(post: Omit<StoredPost, "id" | "isPublic">): number {
    const { iri, authorId, url, published = "", parent, boostedId, content } = post;
    const newId = content?.visibility === "direct" ? newMessageId : newPostId;
    const id = newId(this.database, parseTime(published)?.instant ?? Date.now());
    this.database.run(
      `INSERT INTO posts (id, iri, author_id, url, visibility, published, parent, boosted_id, json, received_at)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...[
        id,
        iri,
        authorId,
        url,
        content ? visibilityColumn(content) : "public",
        published,
        parent,
        boostedId,
      ],
      ...[content && JSON.stringify(content), authorId === undefined ? undefined : Date.now()],
    );
    return id;
  }

  setContent(id: number, content: PostContent): void {
    this.database.run("UPDATE posts SET json = ? WHERE id = ?", JSON.stringify(content), id);
  }

  /** With no `authorId`, the owner's. */
  boostOf(postId: number, authorId: number | undefined): StoredPost | undefined {
    return this.select("posts WHERE boosted_id = ? AND +author_id IS ?", postId, authorId)[0];
  }

  addToTimeline(id: number): void {
    this.database.run("INSERT OR IGNORE INTO timeline VALUES (?)", id);
  }

  removeFromTimeline(authorId: number): void {
    this.database.run(
      "DELETE FROM timeline WHERE post_id IN (SELECT id FROM posts WHERE author_id = ?)",
      authorId,
    );
  }

  /** A post that is a response must be withdrawn as that first. */
  delete(id: number): void {
    this.database.run(`DELETE FROM posts WHERE id = ? AND ${IS_NO_RESPONSE}`, id);
  }

  deleteByAuthor(authorId: number): void {
    this.database.run(`DELETE FROM posts WHERE author_id = ? AND ${IS_NO_RESPONSE}`, authorId);
  }

  /**
   * Deletes up to `limit` posts that arrived before `time`, and returns how many were looked at. Those that the owner
   * has touched, or that were meant for the owner, stay, and count as new again.
   */
  prune(time: number, now: number, limit: number): number {
    const { database } = this;
    const isKept = `SELECT 1 FROM posts WHERE id = ?1 AND (NOT ${IS_NO_RESPONSE}
      OR EXISTS (SELECT 1 FROM marks WHERE post_id = ?1) OR EXISTS (SELECT 1 FROM notifications WHERE post_id = ?1)
      OR EXISTS (SELECT 1 FROM posts AS boost WHERE boost.boosted_id = ?1 AND coalesce(boost.received_at, ?2) >= ?2)
      OR EXISTS (SELECT 1 FROM posts AS answer WHERE answer.parent IN (posts.iri, posts.url) AND answer.author_id IS NULL)
      OR json ->> 'visibility' = 'direct')`;
    return database.transaction(() => {
      const ids = database.column<number>("SELECT id FROM posts WHERE received_at < ? LIMIT ?", time, limit);
      for (const id of ids)
        if (database.value(isKept, id, time))
          database.run("UPDATE posts SET received_at = ? WHERE id = ?", now, id);
        else database.run("DELETE FROM posts WHERE id = ?", id);
      return ids.length;
    });
  }

  /** An edit can narrow a post's audience, after it has been boosted or shown. */
  private restrict(id: number, leavesTimeline: boolean): void {
    const { database } = this;
    const sql = `UPDATE posts SET visibility = 'restricted' WHERE id = ? AND visibility = 'public' AND ${IS_NO_RESPONSE}`;
    database.run(sql, id);
    database.run("DELETE FROM posts WHERE boosted_id = ? AND +author_id IS NOT NULL", id);
    if (leavesTimeline) database.run("DELETE FROM timeline WHERE post_id = ?", id);
  }

  private select(from: string, ...values: (string | number | undefined)[]): StoredPost[] {
    return this.database
      .all<Row>(`SELECT ${COLUMNS} FROM ${from}`, ...values)
      .map(({ json, visibility, ...row }) => ({
        ...row,
        content: json === undefined ? undefined : (JSON.parse(json) as PostContent),
        isPublic: visibility === "public",
      }));
  }
}
