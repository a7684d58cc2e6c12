import { LRUCache } from "lru-cache";
import { invalid } from "../../http/http-error";
import { hashOf } from "../../shared/hash";
import type { ListedPost } from "../../wire/posts";
import type { Call } from "./route";

const MAX_REMEMBERED = 1000;

function versionOf({ html, title, summary, attachments }: ListedPost): string {
  return hashOf(JSON.stringify([html, title, summary, attachments]));
}

/** An app's edit names no version that it was made from. It asks for the source first, so that version is remembered. */
export class OpenEdits {
  private readonly versions = new LRUCache<string, string>({ max: MAX_REMEMBERED });

  open({ caller }: Call, post: ListedPost): void {
    this.versions.set(`${caller?.hash} ${post.id}`, versionOf(post));
  }

  /** Throws once if the post has changed since, so that the owner can still choose to overwrite it. */
  close({ caller }: Call, post: ListedPost): void {
    const key = `${caller?.hash} ${post.id}`;
    const opened = this.versions.get(key);
    this.versions.delete(key);
    if (opened !== undefined && opened !== versionOf(post))
      invalid(
        "the post was changed elsewhere while you edited it. Open it again, or save again to overwrite that change.",
      );
  }
}
