import { MEDIA_TYPES } from "../model/media";
import { FULL_WIDTH, isSqueezed, type PictureVersion } from "../model/picture-versions";
import { attachmentRoute, collectionRoute } from "../model/routes";
import type { Site } from "../model/site";
import type { Status } from "../model/status";
import type { AttachmentNode, VersionNode } from "../model/vocabulary";
import type { PictureFile } from "./views/variables";

export function versionNode(site: Site, status: Status, version: PictureVersion): VersionNode {
  return {
    "@type": "Image",
    url: site.url + attachmentRoute(collectionRoute(status), version),
    mediaType: MEDIA_TYPES.get(version.extension) ?? "",
    width: version.width,
    height: version.height,
  };
}

/** Returns the versions of a picture that can stand for it, narrowest first. */
export function readableVersionsOf({ preview = [] }: AttachmentNode): VersionNode[] {
  return preview.filter((it) => !isSqueezed(it));
}

/** Returns the file to use where only one size can be given, as in a feed or a link preview. */
export function previewOf(picture: AttachmentNode): PictureFile {
  const versions = readableVersionsOf(picture);
  const { url, width, height } =
    versions.filter((it) => it.width <= FULL_WIDTH).at(-1) ?? versions[0] ?? picture;
  return { url, width, height };
}
