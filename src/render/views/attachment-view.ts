import type { AttachmentNode } from "../../model/vocabulary";
import type { Addresses } from "../addresses";
import { readableVersionsOf } from "../pictures";
import { shapeOf } from "./picture-shape";
import type { AttachmentVariables } from "./variables";

/** In characters: about four lines on a phone. */
const MAX_CAPTION_LENGTH = { tile: 80, wholeRow: 180 };

/**
 * Returns the indexes of the pictures that share a row. Consecutive pictures pair up; of an odd number, the first
 * stands alone. So does a long picture, which could not be read in half a row.
 */
function tileIndexes(attachments: readonly AttachmentNode[]): Set<number> {
  const places = new Set<number>();
  const canShare = attachments.map((it) => it["@type"] === "Image" && shapeOf(it, true) !== "long");
  for (let place = attachments.length - 1; place > 0; place--)
    if (!places.has(place) && canShare[place] && canShare[place - 1]) places.add(place).add(place - 1);
  return places;
}

export function hasGrid(attachments: readonly AttachmentNode[]): boolean {
  return tileIndexes(attachments).size > 0;
}

function attachmentView(
  addresses: Addresses,
  attachment: AttachmentNode,
  isTile: boolean,
  leadsGrid: boolean,
): AttachmentVariables {
  const { "@type": type, url, mediaType, description, width, height } = attachment;
  const hrefOf = (address: string): string => addresses.file(addresses.routeOf(address));
  const shape = shapeOf(attachment, isTile);
  const versions = readableVersionsOf(attachment).map(({ url, mediaType, width, height }) => ({
    href: hrefOf(url),
    url,
    mediaType,
    width,
    height,
  }));
  return {
    href: hrefOf(url),
    url,
    mediaType,
    description,
    width,
    height,
    isImage: type === "Image",
    isAudio: type === "Audio",
    isVideo: type === "Video",
    versions,
    srcset: versions.map(({ href, width }) => `${href} ${width}w`).join(", ") || undefined,
    isTile,
    // Only a grid crops or enlarges a picture that is not long.
    shape: isTile || leadsGrid || shape === "long" ? shape : undefined,
    isLong: shape === "long",
    hasLongDescription: (description?.length ?? 0) > MAX_CAPTION_LENGTH[isTile ? "tile" : "wholeRow"],
  };
}

export function attachmentViews(
  addresses: Addresses,
  attachments: readonly AttachmentNode[],
): AttachmentVariables[] {
  const tiles = tileIndexes(attachments);
  return attachments.map((attachment, place) =>
    attachmentView(addresses, attachment, tiles.has(place), tiles.has(place + 1)),
  );
}
