import { measureBytes } from "../../../media/measure";
import { MEDIA_TYPES, mediaKind } from "../../../model/media";
import { UserError } from "../../../model/problem";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { nameOf } from "../../../model/tree";
import type { Tables } from "../../store/store";
import type { Media } from "../../store/uploads";
import type { PostAttachment } from "../../wire/posts";
import { keyOfUpload, UPLOAD_DAYS, type Uploads } from "../uploads";

/** Uploads that have a number, and a description that can be changed until a post takes them. */
export class DescribedUploads {
  constructor(
    private readonly siteUrl: string,
    private readonly uploads: Uploads,
    private readonly store: Tables<"describedUploads">,
  ) {}

  add(media: Media, id?: number): number {
    const mediaType = MEDIA_TYPES.get(media.extension) ?? "";
    const kind = mediaKind(mediaType);
    const shape = {
      kind,
      mediaType,
      description: media.description,
      ...(kind === "image" && measureBytes(media.content)),
    };
    return this.store.transaction(() => {
      const name = this.uploads.add(media);
      const url = `${this.siteUrl}${SERVICE_ROUTES.media}/${name}`;
      return this.store.describedUploads.add(keyOfUpload(name), { ...shape, url }, id);
    });
  }

  find(id: number): PostAttachment | undefined {
    return this.store.describedUploads.get(id);
  }

  describe(id: number, description: string): void {
    this.store.describedUploads.set(id, { ...this.get(id), description: description || undefined });
  }

  read(id: number): Media {
    const { url, description } = this.get(id);
    return { ...(this.uploads.get(nameOf(url)) as Media), description };
  }

  delete(id: number): void {
    this.uploads.delete(nameOf(this.find(id)?.url ?? ""));
  }

  private get(id: number): PostAttachment {
    const found = this.find(id);
    if (found) return found;
    throw new UserError(
      `an attachment has been removed, or was uploaded over ${UPLOAD_DAYS} days ago. Attach it again.`,
    );
  }
}
