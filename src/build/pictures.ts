import { copyBlobs, type BlobCopy } from "../git/copy-blobs";
import type { Repository } from "../git/repository";
import { measure } from "../media/measure";
import { mediaKind } from "../model/media";
import { attachmentRoute, collectionRoute, pathOf } from "../model/routes";
import type { Attachment, Status } from "../model/status";
import type { PublicDirectory } from "../output/public-directory";

export function isPicture({ mediaType }: Attachment): boolean {
  return mediaKind(mediaType) === "image";
}

/** Measures pictures. Each is copied out of git at most once: the measured copy is the one that gets published. */
export class Pictures {
  private readonly copies = new Map<string, string>();

  constructor(
    private readonly repository: Repository,
    private readonly directory: PublicDirectory,
  ) {}

  copyOf(object: string): string | undefined {
    return this.copies.get(object);
  }

  /** Sets the width and height of each picture in `statuses`. */
  async measure(statuses: readonly Status[]): Promise<void> {
    const needed: BlobCopy[] = [];
    const newCopy = (object: string): string => {
      const destination = this.directory.scratchFile(object);
      this.copies.set(object, destination);
      needed.push({ object, destination });
      return destination;
    };
    const files = statuses.flatMap((status) =>
      status.attachments.filter(isPicture).map((picture) => {
        const path = pathOf(attachmentRoute(collectionRoute(status), picture));
        const file =
          this.directory.locate(path, picture.size) ?? this.copyOf(picture.object) ?? newCopy(picture.object);
        return { picture, file };
      }),
    );
    await copyBlobs(this.repository, needed);
    for (const { picture, file } of files) Object.assign(picture, measure(file));
  }
}
