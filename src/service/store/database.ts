// The only file that knows the SQLite driver, so that `node:sqlite` can take its place.
import { constants, copyFile } from "node:fs/promises";
import sqlite, { type Statement } from "node-sqlite3-wasm";
import { messageOf } from "../../model/problem";

type Value = string | number | boolean | Uint8Array | undefined;

/** A failure of SQLite, such as a full disk or a damaged file. It is never the fault of a request. */
export class DatabaseError extends Error {}

/** One connection, which has the file to itself. `undefined` stands for NULL, in both directions. */
export class Database {
  private readonly connection: sqlite.Database;
  private readonly statements = new Map<string, Statement>();
  private isBeingCopied = false;

  constructor(readonly path: string) {
    this.connection = this.guarded(() => new sqlite.Database(path));
    try {
      // These two must come first. With any other journal, this driver keeps half of a transaction after a kill.
      this.exec("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL");
      // What was acknowledged must survive a power cut, and what was erased must not linger in free pages.
      this.exec("PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA foreign_keys = ON");
      this.exec("PRAGMA cache_size = -8000; PRAGMA temp_store = MEMORY");
    } catch (error) {
      this.connection.close();
      throw error;
    }
  }

  exec(sql: string): void {
    this.guarded(() => this.connection.exec(sql));
  }

  /** Returns the number of rows that were changed. */
  run(sql: string, ...values: Value[]): number {
    return this.using(sql, (statement) => statement.run(values.map((it) => it ?? null)).changes);
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    const rows = this.using(sql, (statement) => statement.all(values.map((it) => it ?? null)));
    for (const row of rows as Record<string, unknown>[]) for (const name in row) row[name] ??= undefined;
    return rows as Row[];
  }

  /** For a query that gives one row at most. */
  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** The first column of each row. */
  column<T>(sql: string, ...values: Value[]): T[] {
    return this.all<Record<string, T>>(sql, ...values).map((row) => Object.values(row)[0] as T);
  }

  value<T>(sql: string, ...values: Value[]): T | undefined {
    return this.column<T>(sql, ...values)[0];
  }

  /** Like `column`, for one that holds JSON. */
  jsonColumn<T>(sql: string, ...values: Value[]): T[] {
    return this.column<string>(sql, ...values).map((json) => JSON.parse(json) as T);
  }

  jsonValue<T>(sql: string, ...values: Value[]): T | undefined {
    return this.jsonColumn<T>(sql, ...values)[0];
  }

  /** All of `change` is stored, or none. It must not wait for anything. Inside another transaction, it is part of that. */
  transaction<T>(change: () => T): T {
    if (this.connection.inTransaction) return change();
    this.run("BEGIN");
    try {
      const result = change();
      this.run("COMMIT");
      return result;
    } finally {
      if (this.connection.inTransaction) this.run("ROLLBACK");
    }
  }

  /** Goes up with every row that is changed. */
  changeCount(): number {
    return this.value<number>("SELECT total_changes()") ?? 0;
  }

  /** Empties the write-ahead log, which still holds the earlier content of rows. A copy under way puts that off. */
  checkpoint(): void {
    if (!this.isBeingCopied) this.exec("PRAGMA wal_checkpoint(TRUNCATE)");
  }

  /**
   * Copies the database as it is at the call. Queries go on meanwhile: only a checkpoint writes to the main file, so
   * without one their changes stay in the log.
   */
  async copyTo(destination: string): Promise<void> {
    if (this.isBeingCopied) throw new DatabaseError(`${this.path}: another copy is being made`);
    this.checkpoint();
    const pages = this.value<number>("PRAGMA wal_autocheckpoint") ?? 0;
    this.exec("PRAGMA wal_autocheckpoint = 0");
    this.isBeingCopied = true;
    try {
      await copyFile(this.path, destination, constants.COPYFILE_FICLONE);
    } finally {
      this.isBeingCopied = false;
      this.exec(`PRAGMA wal_autocheckpoint = ${pages}`);
    }
    this.checkpoint();
  }

  close(): void {
    for (const statement of this.statements.values()) statement.finalize();
    this.statements.clear();
    this.connection.close();
  }

  private using<T>(sql: string, use: (statement: Statement) => T): T {
    return this.guarded(() => {
      const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
      this.statements.set(sql, statement);
      try {
        return use(statement);
      } catch (error) {
        // The driver refuses to run a statement again once it has failed.
        this.statements.delete(sql);
        statement.finalize();
        throw error;
      }
    });
  }

  private guarded<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      throw new DatabaseError(`${this.path}: ${messageOf(error)}`, { cause: error });
    }
  }
}
