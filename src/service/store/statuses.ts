import type { Database } from "./database";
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

export interface StatusEntry extends Omit<IndexedStatus, "id"> {
  localId: string;
  instant: number;
  revision: string;
  /** All that a search looks at, folded as a search's terms are. */
  words: string;
}

type Row = Omit<IndexedStatus, "routes"> & { routes: string };

const COLUMNS = "CAST(post_id AS TEXT) AS id, iri AS identifier, directory, routes";
const WITH_POSTS = "JOIN posts ON posts.id = post_id";
const HAS_TERMS = "NOT EXISTS (SELECT 1 FROM json_each(?) WHERE instr(statuses.words, value) = 0)";

/** Chinese, Japanese, Korean and emoji, in which one or two characters make a word. */
const WIDE_RUN = /[\u2E80-\u{10FFFF}]+/gu;
/** Fills such a word up to the three characters that the index knows. No status's text holds it. */
const FILLER = "\x01";

function padded(characters: readonly string[]): string {
  return characters.join("") + FILLER.repeat(3 - characters.length);
}

/** The runs of `length` characters in `characters`. */
function runsOf(characters: readonly string[], length: number): string[] {
  return characters.slice(length - 1).map((_, start) => padded(characters.slice(start, start + length)));
}

function shortWordsIn(text: string): string[] {
  const runs = [...text.matchAll(WIDE_RUN)].map(([run]) => [...run]);
  return [...new Set(runs.flatMap((run) => [...runsOf(run, 1), ...runsOf(run, 2)]))];
}

/** What the index must have for a status that holds `term`. None for one or two letters, which nearly all statuses hold. */
function trigramsOf(term: string): string[] {
  const characters = [...term];
  return characters.length >= 3 ? runsOf(characters, 3) : shortWordsIn(term);
}

function parsed(rows: readonly Row[]): IndexedStatus[] {
  return rows.map((row) => ({ ...row, routes: JSON.parse(row.routes) as string[] }));
}

/** The index of the owner's published statuses. */
export class StatusStore {
  constructor(private readonly database: Database) {}

  revisionIn(directory: string): string | undefined {
    return this.database.value("SELECT revision FROM statuses WHERE directory = ?", directory);
  }

  put({ identifier, directory, localId, routes, instant, revision, words }: StatusEntry): void {
    const { database } = this;
    this.delete(directory);
    let id = database.value<number>("SELECT id FROM posts WHERE iri = ? AND author_id IS NULL", identifier);
    if (id === undefined) {
      id = newPostId(database, instant);
      database.run("INSERT INTO posts (id, iri, visibility) VALUES (?, ?, 'public')", id, identifier);
    }
    // Unlike the id, the position follows a change of the status's date.
    const position = freeKeyAt(database, "statuses", instant);
    const values = [position, id, directory, localId, JSON.stringify(routes), revision, words];
    database.run("INSERT INTO statuses VALUES (?, ?, ?, ?, ?, ?, ?)", ...values);
    const searched = words + shortWordsIn(words).join("");
    database.run("INSERT INTO status_search (rowid, words) VALUES (?, ?)", position, searched);
  }

  /** Its id stays taken. */
  delete(directory: string): void {
    const position = this.database.value<number>(
      "SELECT position FROM statuses WHERE directory = ?",
      directory,
    );
    if (position === undefined) return;
    this.database.run("DELETE FROM statuses WHERE position = ?", position);
    this.database.run("DELETE FROM status_search WHERE rowid = ?", position);
  }

  /** The statuses' directories at and below `path`. The empty path is the top. */
  directoriesIn(path: string): string[] {
    if (path === "") return this.database.column("SELECT directory FROM statuses");
    // "0" is the character after the slash.
    const sql =
      "SELECT directory FROM statuses WHERE directory = ?1 OR (directory > ?1 || '/' AND directory < ?1 || '0')";
    return this.database.column(sql, path);
  }

  withLocalId(localId: string): IndexedStatus[] {
    return parsed(
      this.database.all(`SELECT ${COLUMNS} FROM statuses ${WITH_POSTS} WHERE local_id = ?`, localId),
    );
  }

  /** Newest first, those whose words hold every one of `terms`, also inside a word. */
  search(terms: readonly string[], offset: number, limit: number): IndexedStatus[] {
    const trigrams = [...new Set(terms.flatMap(trigramsOf))].map((it) => `"${it.replaceAll('"', '""')}"`);
    const rest = [JSON.stringify(terms), limit, offset];
    if (trigrams.length === 0) {
      const page = `SELECT * FROM statuses WHERE ${HAS_TERMS} ORDER BY position DESC LIMIT ? OFFSET ?`;
      return parsed(
        this.database.all(`SELECT ${COLUMNS} FROM (${page}) ${WITH_POSTS} ORDER BY position DESC`, ...rest),
      );
    }
    // The index knows which trigrams a status has and not where, so each of its candidates is checked.
    const sql = `SELECT ${COLUMNS} FROM status_search CROSS JOIN statuses ON position = status_search.rowid ${WITH_POSTS}
      WHERE status_search MATCH ? AND ${HAS_TERMS} ORDER BY status_search.rowid DESC LIMIT ? OFFSET ?`;
    return parsed(this.database.all(sql, trigrams.join(" AND "), ...rest));
  }
}
