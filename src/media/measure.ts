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

/** As a browser shows the image, so turned by its orientation. */
export function measure(path: string): Pick<Attachment, "width" | "height"> {
  for (const size of HEAD_SIZES) {
    const head = readPart(path, 0, size);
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
      // Too little was read, or it is no image; then the page goes without dimensions.
    }
    if (head.length < size) break;
  }
  return {};
}
