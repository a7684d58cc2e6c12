import { randomBytes } from "node:crypto";
import { measureBytes } from "../../../media/measure";
import { MEDIA_TYPES, mediaKind } from "../../../model/media";
import { FULL_WIDTH } from "../../../model/picture-versions";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { nameOf } from "../../../model/tree";
import type { Media, UploadStore } from "../../store/uploads";
import type { PostAttachment } from "../../wire/posts";

function keyIn(name: string): string {
  return /^[\da-f]{64}(?=\.\w+$)/.exec(name)?.[0] ?? "";
}

/**
 * The attachments of private posts. Mastodon signs no request for a picture, so each has an address that nobody can
 * guess, and that only the post's audience is told.
 */
export class PrivateFiles {
  constructor(
    private readonly siteUrl: string,
    private readonly uploads: UploadStore,
  ) {}

  /** Of a picture with smaller versions, the one that other servers would be given of a public status is kept. */
  add(postId: number, media: Media): PostAttachment {
    const version = media.versions?.filter(({ width }) => width <= FULL_WIDTH).at(-1);
    const [{ extension }, content] = version
      ? [version, Buffer.from(version.content)]
      : [media, media.content];
    const [key, mediaType = ""] = [randomBytes(32).toString("hex"), MEDIA_TYPES.get(extension)];
    this.uploads.add(key, { extension, content }, Date.now(), postId);
    const [kind, url] = [
      mediaKind(mediaType),
      `${this.siteUrl}${SERVICE_ROUTES.privateFiles}/${key}.${extension}`,
    ];
    return {
      kind,
      url,
      mediaType,
      description: media.description,
      ...(kind === "image" && measureBytes(content)),
    };
  }

  /** By the last segment of its address. */
  get(name: string): Media | undefined {
    return this.uploads.get(keyIn(name));
  }

  delete({ url }: PostAttachment): void {
    this.uploads.delete(keyIn(nameOf(url)));
  }
}
