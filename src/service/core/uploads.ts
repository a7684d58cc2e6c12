import { randomUUID } from "node:crypto";
import type { Media, UploadStore } from "../store/uploads";

export const UPLOAD_DAYS = 7;

export function keyOfUpload(name: string): string {
  return /^[\da-f-]{36}(?=\.\w+$)/.exec(name)?.[0] ?? "";
}

/** Files that wait for a status to take them. */
export class Uploads {
  constructor(private readonly store: UploadStore) {}

  /** Returns its name, which nobody can guess. */
  add(media: Media): string {
    const key = randomUUID();
    this.store.add(key, media);
    return `${key}.${media.extension}`;
  }

  get(name: string): Media | undefined {
    return this.store.get(keyOfUpload(name));
  }

  delete(name: string): void {
    this.store.delete(keyOfUpload(name));
  }
}
