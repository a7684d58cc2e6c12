import { percentDecoded } from "../../model/links";
import { composedRoute } from "../../model/references";
import { nameOf } from "../../model/tree";
import type { Database } from "./database";
import type { DeletedStatusStore } from "./deleted-statuses";
import { freeKeyAt, newPostId } from "./time-keys";

export interface IndexedStatus {
  /** A string of digits that sorts by time. It never changes, even if the status is moved, or deleted and restored. */
  id: string;
  /** The status's IRI. */
  identifier: string;
  directory: string;
  /** Its route, and then those that it had before. */
  routes: string[];
}

export interface FoundStatus extends IndexedStatus {
  /** Sorts by the time that it has now, on the same scale as the ids of posts. */
  position: number;
}

export interface StatusEntry extends Omit<IndexedStatus, "id"> {
  localId: string;
  instant: number;
  revision: string;
  /** What it answers, as `referenceKey` gives it. */
  parent?: string;
  /** All that a search looks at, folded as a search's terms are. */
  words: string;
  /** Those by which it is listed. */
  tags?: readonly string[];
}

type Row = Omit<IndexedStatus, "routes"> & { routes: string };

const COLUMNS = "CAST(post_id AS TEXT) AS id, iri AS identifier, directory, routes";
const WITH_POSTS = "JOIN posts ON posts.id = post_id";
const HAS_TERMS = "NOT EXISTS (SELECT 1 FROM json_each(?) WHERE instr(statuses.words, value) = 0)";

/** Ends each text, so that its last two characters begin a trigram too. No status's text holds this character. */
const PADDING = "\x01\x01";
/** A short term that occurs more often than this is found sooner by reading the newest statuses. */
const MAX_OCCURRENCES = 2000;

function isShort(term: string): boolean {
  return [...term].length < 3;
}

function parsed<Found extends Row>(rows: readonly Found[]): (Omit<Found, "routes"> & { routes: string[] })[] {
  return rows.map((row) => ({ ...row, routes: JSON.parse(row.routes) as string[] }));
}

/** The index of the owner's published statuses. */
export class StatusStore {
  constructor(
    private readonly database: Database,
    private readonly deleted: DeletedStatusStore,
  ) {}

  revisionIn(directory: string): string | undefined {
    return this.database.value("SELECT revision FROM statuses WHERE directory = ?", directory);
  }

  put({
    identifier,
    directory,
    localId,
    routes,
    instant,
    revision,
    parent,
    words,
    tags = [],
  }: StatusEntry): void {
    const { database } = this;
    this.delete(directory);
    let id = database.value<number>("SELECT id FROM posts WHERE iri = ? AND author_id IS NULL", identifier);
    if (id === undefined) {
      id = newPostId(database, instant);
      database.run("INSERT INTO posts (id, iri, visibility) VALUES (?, ?, 'public')", id, identifier);
    }
    database.run("UPDATE posts SET parent = ?1 WHERE id = ?2 AND parent IS NOT ?1", parent, id);
    // Unlike the id, the position follows a change of the status's date.
    const position = freeKeyAt(database, "statuses", instant);
    const values = [position, id, directory, localId, JSON.stringify(routes), revision, words];
    database.run("INSERT INTO statuses VALUES (?, ?, ?, ?, ?, ?, ?)", ...values);
    database.run("INSERT INTO status_search (rowid, words) VALUES (?, ?)", position, words + PADDING);
    database.run("DELETE FROM post_tags WHERE post_id = ?", id);
    for (const tag of tags) database.run("INSERT OR IGNORE INTO post_tags VALUES (?, ?)", tag, id);
    this.deleted.forget(identifier);
  }

  /** Replaces each web address that a status answers by what `keyOf` makes of it. */
  renameParents(keyOf: (address: string) => string): void {
    const { database } = this;
    const sql = `SELECT posts.id, parent FROM statuses ${WITH_POSTS} WHERE parent LIKE 'http%'`;
    database.transaction(() => {
      for (const { id, parent } of database.all<{ id: number; parent: string }>(sql))
        if (keyOf(parent) !== parent)
          database.run("UPDATE posts SET parent = ? WHERE id = ?", keyOf(parent), id);
    });
  }

  /** Its id stays taken. */
  delete(directory: string): void {
    const { database } = this;
    const sql = "DELETE FROM statuses WHERE directory = ? RETURNING position, post_id AS id";
    const row = database.get<{ position: number; id: number }>(sql, directory);
    if (!row) return;
    database.run("DELETE FROM status_search WHERE rowid = ?", row.position);
    database.run(
      "DELETE FROM post_tags WHERE post_id = ?1 AND NOT EXISTS (SELECT 1 FROM statuses WHERE post_id = ?1)",
      row.id,
    );
    const unlessMoved =
      "SELECT iri FROM posts WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM statuses WHERE post_id = ?1)";
    for (const iri of database.column<string>(unlessMoved, row.id)) this.deleted.add(iri);
  }

  /** The statuses' directories at and below `path`. The empty path is the top. */
  directoriesIn(path: string): string[] {
    if (path === "") return this.database.column("SELECT directory FROM statuses");
    // "0" is the character after the slash.
    const sql =
      "SELECT directory FROM statuses WHERE directory = ?1 OR (directory > ?1 || '/' AND directory < ?1 || '0')";
    return this.database.column(sql, path);
  }

  /** A status's route, and those that it had before. */
  routesOf(postId: number): string[] {
    return this.database.jsonValue<string[]>("SELECT routes FROM statuses WHERE post_id = ?", postId) ?? [];
  }

  /** The IRI of the status that has this route, or had it before it was moved. */
  identifierAt(route: string): string | undefined {
    return this.withLocalId(percentDecoded(nameOf(route))).find(({ routes }) =>
      routes.map(composedRoute).includes(route),
    )?.identifier;
  }

  withLocalId(localId: string): IndexedStatus[] {
    return parsed(
      this.database.all<Row>(`SELECT ${COLUMNS} FROM statuses ${WITH_POSTS} WHERE local_id = ?`, localId),
    );
  }

  /** Newest first, those whose words hold every one of `terms`, also inside a word. */
  search(
    terms: readonly string[],
    offset: number,
    limit: number,
    before = Number.MAX_SAFE_INTEGER,
  ): FoundStatus[] {
    const short = terms.filter(isShort);
    const phrases = terms.filter((term) => !isShort(term)).map((term) => `"${term.replaceAll('"', '""')}"`);
    const page = (from: string, order: string, ...values: string[]): FoundStatus[] => {
      const sql = `SELECT position, post_id, directory, routes FROM ${from} AND ${HAS_TERMS} AND ${order} < ?
        ORDER BY ${order} DESC LIMIT ? OFFSET ?`;
      const joined = `SELECT position, ${COLUMNS} FROM (${sql}) ${WITH_POSTS} ORDER BY position DESC`;
      return parsed(
        this.database.all<Row & { position: number }>(
          joined,
          ...values,
          JSON.stringify(terms),
          before,
          limit,
          offset,
        ),
      );
    };
    for (const term of short) {
      const positions = this.positionsIfRare(term);
      if (positions)
        return page("statuses WHERE position IN (SELECT value FROM json_each(?))", "position", positions);
    }
    if (phrases.length === 0) return page("statuses WHERE true", "position");
    const matching =
      "status_search CROSS JOIN statuses ON position = status_search.rowid WHERE status_search MATCH ?";
    return page(matching, "status_search.rowid", phrases.join(" AND "));
  }

  /** As JSON. A term of one or two characters is too short to match a trigram, so it is looked up as the start of one. */
  private positionsIfRare(term: string): string | undefined {
    const sql = `SELECT count(*) AS count, json_group_array(doc) AS positions FROM (
      SELECT doc FROM status_trigrams WHERE term >= ?1 AND term < ?1 || char(1114111) LIMIT ${MAX_OCCURRENCES})`;
    const { count = 0, positions } = this.database.get<{ count: number; positions: string }>(sql, term) ?? {};
    return count < MAX_OCCURRENCES ? positions : undefined;
  }
}
