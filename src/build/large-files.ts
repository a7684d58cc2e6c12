import { copyBlobs, type BlobCopy } from "../git/copy-blobs";
import type { Repository } from "../git/repository";
import { measure } from "../media/measure";
import { aliasOf, type Collection } from "../model/collection";
import { mediaKind } from "../model/media";
import { attachmentRoute, pathOf } from "../model/routes";
import type { Attachment } from "../model/status";
import type { TreeEntry } from "../model/tree";
import type { PublicDirectory } from "../output/public-directory";

/** Streams out the attachments that the site lacks, and gives each image its dimensions. */
export async function stageAttachments(
  repository: Repository,
  output: PublicDirectory,
  collections: readonly Collection[],
): Promise<void> {
  const copies: BlobCopy[] = [];
  const locations = new Map<string, string>();
  const images = new Map<Attachment, string>();
  for (const { route, statuses } of collections) {
    const placed = statuses.flatMap((status) =>
      status.attachments.flatMap((it) =>
        [route, aliasOf(status) ?? route].map((place) => [place, it] as const),
      ),
    );
    for (const [place, attachment] of placed) {
      const path = pathOf(attachmentRoute(place, attachment));
      let location = locations.get(path);
      if (location === undefined) {
        const reserved = output.reserve(path, attachment.size);
        locations.set(path, (location = reserved.location));
        if (reserved.isNew) copies.push({ object: attachment.object, destination: location });
      }
      if (mediaKind(attachment.mediaType) === "image") images.set(attachment, location);
    }
  }
  await copyBlobs(repository, copies);
  for (const [attachment, location] of images) Object.assign(attachment, measure(location));
}

/** Copies what changed in `static/`. `known` gives the blob that each path had when last published. */
export async function stageStaticFiles(
  repository: Repository,
  output: PublicDirectory,
  files: ReadonlyMap<string, TreeEntry>,
  known: ReadonlyMap<string, string>,
): Promise<void> {
  for (const path of known.keys()) if (!files.has(path)) output.own(path);
  const copies: (BlobCopy & { path: string })[] = [];
  for (const [path, { object, size }] of files) {
    const { location, isNew } = output.reserve(path, known.get(path) === object ? size : undefined);
    if (isNew) copies.push({ path, object, destination: location });
  }
  await copyBlobs(repository, copies);
  for (const { path } of copies) output.keepIfSame(path);
}
