import type { Database } from "./database";
import { selectPage, type PageRequest } from "./paging";
import { freeKeyAt } from "./time-keys";

export type MarkKind = "like" | "boost" | "bookmark" | "vote";

export interface Mark {
  /** The id of the activity that told others, by which it is taken back. */
  activity?: string;
  choices?: number[];
}

/** What the owner has done with posts. */
export class MarkStore {
  constructor(private readonly database: Database) {}

  on(postId: number): Partial<Record<MarkKind, Mark>> {
    const rows = this.database.all<{ kind: MarkKind; json: string }>(
      "SELECT kind, json FROM marks WHERE post_id = ?",
      postId,
    );
    return Object.fromEntries(rows.map(({ kind, json }) => [kind, JSON.parse(json) as Mark]));
  }

  add(postId: number, kind: MarkKind, mark: Mark = {}): void {
    const id = freeKeyAt(this.database, "marks", Date.now());
    this.database.run(
      "INSERT OR IGNORE INTO marks VALUES (?, ?, ?, ?)",
      id,
      postId,
      kind,
      JSON.stringify(mark),
    );
  }

  delete(postId: number, kind: MarkKind): void {
    this.database.run("DELETE FROM marks WHERE post_id = ? AND kind = ?", postId, kind);
  }

  /** The most recently marked first. */
  list(kind: MarkKind, page: PageRequest): { id: number; postId: number }[] {
    return selectPage("id", page, (sql, values) =>
      this.database.all(`SELECT id, post_id AS postId FROM marks WHERE kind = ? AND ${sql}`, kind, ...values),
    );
  }
}
