import type { Metadata, Sharp as Pipeline } from "sharp";
import {
  budgetFor,
  FULL,
  isLong,
  isSqueezed,
  MAX_WEBP_HEIGHT,
  PHONE,
  type PictureSize,
  type Target,
  type UnsavedVersion,
} from "../model/picture-versions";
import { loadSharp, type Sharp } from "./libraries";
import { measureBytes } from "./measure";

/** Encoder settings, tried in turn until the result fits the budget. A very grainy picture fits only when blurred. */
const ATTEMPTS: { quality: number; blur?: number }[] = [
  { quality: 80 },
  { quality: 65 },
  { quality: 45 },
  { quality: 25 },
  { quality: 25, blur: 1 },
  { quality: 20, blur: 2 },
  { quality: 10, blur: 4 },
];

/** A long picture is likely text, which the later attempts would make unreadable. */
const ATTEMPTS_IF_LONG = ATTEMPTS.slice(0, 3);

/** The greatest height that JPEG's encoders allow. */
const MAX_JPEG_HEIGHT = 65_500;
/** Ignore decoder warnings, which many valid camera files cause. */
const TOLERANT = { failOn: "error" } as const;

/** sharp reads only the first frame of an animated PNG or AVIF. */
function hasUnreadableAnimation(bytes: Buffer): boolean {
  if (bytes.toString("latin1", 1, 4) === "PNG")
    return bytes.subarray(0, bytes.indexOf("IDAT")).includes("acTL");
  return /^....ftyp(?:....)*?avis/s.test(bytes.toString("latin1", 0, 64));
}

/** Decides without sharp, so that a small picture needs neither its load time nor its installation. */
function isSmall(bytes: Buffer): boolean {
  return bytes.length <= PHONE.budget && (measureBytes(bytes)?.width ?? Infinity) <= FULL.width;
}

function fitted(picture: Pipeline, width: number, height = MAX_JPEG_HEIGHT): Pipeline {
  return picture.resize({ width, height, fit: "inside", withoutEnlargement: true });
}

async function encodeWithin(
  target: Target,
  size: PictureSize,
  picture: Pipeline,
  extension: UnsavedVersion["extension"],
): Promise<UnsavedVersion> {
  const [budget, attempts] = [budgetFor(target, size), isLong(size) ? ATTEMPTS_IF_LONG : ATTEMPTS];
  for (let attempt = 0; ; attempt++) {
    const { quality, blur = false } = attempts[attempt] ?? {};
    const blurred = fitted(picture.clone(), target.width).blur(blur);
    const encoder =
      extension === "jpg"
        ? blurred.jpeg({ quality, progressive: true })
        : blurred.webp({ quality, alphaQuality: attempt === 0 ? 100 : quality, effort: 3 });
    const { data: content, info } = await encoder.toBuffer({ resolveWithObject: true });
    if (content.length <= budget || attempt === attempts.length - 1)
      return { width: info.width, height: info.height, extension, content };
  }
}

async function stillVersions(sharp: Sharp, bytes: Buffer, { format }: Metadata): Promise<UnsavedVersion[]> {
  // Browsers ignore a WebP's orientation, and a version must look like its original.
  const original = sharp(bytes, { ...TOLERANT, autoOrient: format !== "webp" });
  // By default sharp outputs a 16-bit picture in Display P3. Going through raw pixels also drops all metadata.
  const { data, info } = await fitted(original, FULL.width)
    .pipelineColourspace("srgb")
    .raw()
    .toBuffer({ resolveWithObject: true });
  const pixels = sharp(data, { raw: { width: info.width, height: info.height, channels: info.channels } });
  // The original is better than a version that is narrowed until it cannot be read.
  if (info.height === MAX_JPEG_HEIGHT && info.width < PHONE.width) return [];
  const versionFor = async (target: Target): Promise<UnsavedVersion[]> => {
    const fitsWebp = Math.ceil(info.height * Math.min(1, target.width / info.width)) < MAX_WEBP_HEIGHT;
    // Every link preview and feed reader knows JPEG, and it can be taller, but it has no transparency.
    const isJpeg =
      (target === FULL || !fitsWebp) && (info.channels === 3 || (await pixels.clone().stats()).isOpaque);
    return isJpeg || fitsWebp ? [await encodeWithin(target, info, pixels, isJpeg ? "jpg" : "webp")] : [];
  };
  return (await Promise.all((info.width <= PHONE.width ? [PHONE] : [PHONE, FULL]).map(versionFor))).flat();
}

/** An animation gets one version and no size budget, as each frame costs as much as a picture. */
async function animatedVersion(sharp: Sharp, bytes: Buffer): Promise<UnsavedVersion> {
  const { data: content, info } = await fitted(
    sharp(bytes, { ...TOLERANT, animated: true }),
    PHONE.width,
    MAX_WEBP_HEIGHT,
  )
    .webp({ quality: 70, effort: 2 })
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.pageHeight ?? info.height, extension: "webp", content };
}

/** Returns the versions narrowest first, or none if the picture is best left as it is. Throws if it is unreadable. */
export async function makeVersions(bytes: Buffer): Promise<UnsavedVersion[]> {
  if (hasUnreadableAnimation(bytes) || isSmall(bytes)) return [];
  const sharp = await loadSharp();
  const metadata = await sharp(bytes, TOLERANT).metadata();
  const isAnimated = (metadata.pages ?? 1) > 1 && metadata.format !== "heif";
  const made = isAnimated
    ? [await animatedVersion(sharp, bytes)]
    : await stillVersions(sharp, bytes, metadata);
  const versions = made.filter((it) => !isSqueezed(it));
  return versions.some(({ content }) => content.length < bytes.length) ? versions : [];
}
