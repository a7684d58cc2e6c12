import type { Markup } from "../../model/status";
import type { Database } from "./database";
import { selectPage, type PageRequest } from "./paging";

/** What a private post has besides its row in the table of posts. */
export interface PrivateSource {
  /** As it was typed. */
  text: string;
  markup: Markup;
  /** The name of the app that posted it. No other app's token may read or change it. */
  app?: string;
  /** Every inbox that it was sent to, all of which must hear of its deletion. */
  inboxes: string[];
}

/** The owner's direct and followers-only posts. */
export class PrivatePostStore {
  constructor(private readonly database: Database) {}

  get(postId: number): PrivateSource | undefined {
    return this.database.jsonValue("SELECT json FROM private_posts WHERE post_id = ?", postId);
  }

  set(postId: number, source: PrivateSource): void {
    this.database.run("INSERT OR REPLACE INTO private_posts VALUES (?, ?)", postId, JSON.stringify(source));
  }

  /** The ids of posts, newest first. */
  list(page: PageRequest): number[] {
    return selectPage("post_id", page, (sql, values) =>
      this.database.column<number>(`SELECT post_id FROM private_posts WHERE ${sql}`, ...values),
    );
  }

  /** The IRIs of those whose UUID ends in a part that starts with `start`. */
  withShortId(start: string): string[] {
    const sql = `SELECT iri FROM private_posts JOIN posts ON posts.id = post_id
      WHERE substr(iri, -12, length(?1)) = ?1 LIMIT 2`;
    return this.database.column(sql, start);
  }

  /** The actor must be stored already. */
  addRecipient(postId: number, account: string): void {
    const sql = "INSERT OR IGNORE INTO private_recipients SELECT ?, id FROM actors WHERE account = ?";
    this.database.run(sql, postId, account);
  }

  /** Takes someone out of the audience of every post. */
  deleteRecipient(actorId: number): void {
    this.database.run("DELETE FROM private_recipients WHERE actor_id = ?", actorId);
  }

  /** The IRIs of the direct posts that are not addressed to `account`. */
  directToOthers(account: string): string[] {
    const sql = `SELECT iri FROM private_posts JOIN posts ON posts.id = post_id
      WHERE posts.json ->> 'visibility' = 'direct' AND posts.id NOT IN (
        SELECT post_id FROM private_recipients JOIN actors ON actors.id = actor_id WHERE account = ?)`;
    return this.database.column(sql, account);
  }

  /** The accounts that it is addressed to by name. */
  recipients(postId: number): string[] {
    const sql =
      "SELECT account FROM private_recipients JOIN actors ON actors.id = actor_id WHERE post_id = ?";
    return this.database.column(sql, postId);
  }
}
