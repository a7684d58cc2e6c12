import { imageMeta } from "image-meta";
import { readPart } from "../files/disk";
import type { Attachment } from "../model/status";
import { isAvifSideways } from "./avif";
import { orientationOf } from "./exif";

/** A JPEG can put its size after a long run of metadata. */
const HEAD_SIZES = [1 << 16, 1 << 20, 1 << 24];

/** Reads a PNG's Exif orientation, which counts only if it comes before the image data. */
function pngOrientation(head: Buffer): number | undefined {
  const [exif, data] = [head.indexOf("eXIf"), head.indexOf("IDAT")];
  return exif > 0 && (exif < data || data < 0) ? orientationOf(head.subarray(exif + 4)) : undefined;
}

/** Returns an image's displayed size, after orientation. Undefined if `head` is too short or not an image. */
export function measureBytes(head: Buffer): { width: number; height: number } | undefined {
  try {
    const {
      width,
      height,
      type,
      orientation = (type === "png" && pngOrientation(head)) || 1,
    } = imageMeta(head);
    const isSideways = type === "avif" ? isAvifSideways(head) : orientation > 4;
    if (width > 0 && height > 0) return isSideways ? { width: height, height: width } : { width, height };
  } catch {
    // An unreadable image is published without dimensions.
  }
  return undefined;
}

/** Returns the dimensions of an image file, reading as little of it as possible. */
export function measure(path: string): Pick<Attachment, "width" | "height"> {
  for (const size of HEAD_SIZES) {
    const head = readPart(path, 0, size);
    const dimensions = measureBytes(head);
    if (dimensions) return dimensions;
    if (head.length < size) break;
  }
  return {};
}
