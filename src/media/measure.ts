import { imageMeta } from "image-meta";
import { readPart } from "../files/disk";
import type { Attachment } from "../model/status";
import { isAvifSideways } from "./avif";
import { orientationOf } from "./exif";

/** A JPEG can put its size after a long run of metadata. */
const HEAD_SIZES = [1 << 16, 1 << 20, 1 << 24];

/** It counts only before the picture's data. */
function pngOrientation(head: Buffer): number | undefined {
  const [exif, data] = [head.indexOf("eXIf"), head.indexOf("IDAT")];
  return exif > 0 && (exif < data || data < 0) ? orientationOf(head.subarray(exif + 4)) : undefined;
}

/** As a browser shows the image, so turned by its orientation. Nothing if `head` is too short, or no image. */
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
    // Then the page goes without dimensions.
  }
  return undefined;
}

/** Reads no more of the file than it must. */
export function measure(path: string): Pick<Attachment, "width" | "height"> {
  for (const size of HEAD_SIZES) {
    const head = readPart(path, 0, size);
    const dimensions = measureBytes(head);
    if (dimensions) return dimensions;
    if (head.length < size) break;
  }
  return {};
}
