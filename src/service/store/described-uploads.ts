import type { PostAttachment } from "../wire/posts";
import type { Database } from "./database";
import { freeKeyAt } from "./time-keys";

/** The numbers by which apps name uploads, and what is known of each without reading it. */
export class DescribedUploadStore {
  constructor(private readonly database: Database) {}

  add(
    uploadKey: string,
    attachment: PostAttachment,
    id = freeKeyAt(this.database, "described_uploads", Date.now()),
  ): number {
    this.database.run(
      "INSERT OR REPLACE INTO described_uploads VALUES (?, ?, ?)",
      id,
      uploadKey,
      JSON.stringify(attachment),
    );
    return id;
  }

  get(id: number): PostAttachment | undefined {
    return this.database.jsonValue("SELECT json FROM described_uploads WHERE id = ?", id);
  }

  set(id: number, attachment: PostAttachment): void {
    this.database.run("UPDATE described_uploads SET json = ? WHERE id = ?", JSON.stringify(attachment), id);
  }
}
