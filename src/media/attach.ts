import { readFileSync, statSync } from "node:fs";
import { extensionOf, MEDIA_EXTENSIONS, MEDIA_TYPES, mediaKind } from "../model/media";
import { UserError } from "../model/problem";
import { describeSize, LIMITS } from "../model/tree";
import type { UnsavedAttachment } from "../model/write-status";
import { cleanBoxes } from "./clean-boxes";
import { cleanGif, cleanJpeg, cleanPng, cleanWebp } from "./images";

/** Formats are detected by magic bytes, as a file name can be wrong. `extension` is the correct one for the format. */
const FORMATS: { start: RegExp; clean: (bytes: Buffer) => Buffer; extension?: string }[] = [
  { start: /^\xFF\xD8\xFF/, clean: cleanJpeg, extension: "jpg" },
  { start: /^\x89PNG\r\n/, clean: cleanPng, extension: "png" },
  { start: /^GIF8[79]a/, clean: cleanGif, extension: "gif" },
  { start: /^RIFF....WEBP/s, clean: cleanWebp, extension: "webp" },
  { start: /^....ftyp(?:....)*?avi[fs]/s, clean: cleanBoxes, extension: "avif" },
  { start: /^....(?:ftyp|moov|mdat|wide|free)/s, clean: cleanBoxes },
];

type Cleaned = Pick<UnsavedAttachment<Buffer>, "extension" | "content">;

export function refuseAttachment(name: string, message: string): never {
  throw new UserError(`cannot attach ${name}: ${message}`);
}

function ensureNotOversize(name: string, size: number): void {
  if (size <= LIMITS.attachment) return;
  const limit = describeSize(LIMITS.attachment);
  refuseAttachment(name, `it is ${describeSize(size)}, over the limit of ${limit}. Make it smaller.`);
}

/** The bytes of a file to attach, as they are. */
export function readFileToAttach(path: string): Buffer {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return refuseAttachment(path, "there is no such file. Check the path.");
  ensureNotOversize(path, stats.size);
  return readFileSync(path);
}

/** Strips metadata that could reveal where a file was made. Needs no native library. */
export function cleanAttachment(name: string, bytes: Buffer): Cleaned {
  const refuse = (message: string): never => refuseAttachment(name, message);
  const named = extensionOf(name);
  const mediaType =
    MEDIA_TYPES.get(named) ??
    refuse(`this type is not published. Convert it to one of: ${MEDIA_EXTENSIONS}.`);
  ensureNotOversize(name, bytes.length);

  const format = FORMATS.find(({ start }) => start.test(bytes.toString("latin1", 0, 64)));
  if (bytes.length === 0 || (mediaKind(mediaType) === "image" && !format?.extension)) {
    refuse(`it is not really ${mediaType}. Convert it, rather than renaming it.`);
  }
  try {
    const actual = format?.extension ?? named;
    return {
      extension: MEDIA_TYPES.get(actual) === mediaType ? named : actual,
      content: format?.clean(bytes) ?? bytes,
    };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return refuse("it is damaged, so its location data cannot be removed. Save it again from an editor.");
  }
}
