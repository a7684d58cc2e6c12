import type { Metadata, Sharp as Pipeline } from "sharp";
import { budgetFor, FULL, PHONE, type UnsavedVersion } from "../model/picture-versions";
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

/** The greatest height that WebP allows. */
const MAX_HEIGHT = 16_383;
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

function fitted(picture: Pipeline, width: number): Pipeline {
  return picture.resize({ width, height: MAX_HEIGHT, fit: "inside", withoutEnlargement: true });
}

async function encodeWithin(
  budget: number,
  picture: Pipeline,
  extension: UnsavedVersion["extension"],
): Promise<UnsavedVersion> {
  for (let attempt = 0; ; attempt++) {
    const { quality, blur = false } = ATTEMPTS[attempt] ?? {};
    const blurred = picture.clone().blur(blur);
    const encoder =
      extension === "jpg"
        ? blurred.jpeg({ quality, progressive: true })
        : blurred.webp({ quality, alphaQuality: attempt === 0 ? 100 : quality, effort: 3 });
    const { data: content, info } = await encoder.toBuffer({ resolveWithObject: true });
    if (content.length <= budget || attempt === ATTEMPTS.length - 1)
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
  const phone = encodeWithin(budgetFor(PHONE, info), fitted(pixels.clone(), PHONE.width), "webp");
  if (info.width <= PHONE.width) return [await phone];
  // Every link preview and feed reader knows JPEG, but it has no transparency.
  const full = async (): Promise<UnsavedVersion> => {
    const isOpaque = info.channels === 3 || (await pixels.clone().stats()).isOpaque;
    return encodeWithin(budgetFor(FULL, info), pixels, isOpaque ? "jpg" : "webp");
  };
  return Promise.all([phone, full()]);
}

/** An animation gets one version and no size budget, as each frame costs as much as a picture. */
async function animatedVersion(sharp: Sharp, bytes: Buffer): Promise<UnsavedVersion> {
  const { data: content, info } = await fitted(sharp(bytes, { ...TOLERANT, animated: true }), PHONE.width)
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
  const versions = isAnimated
    ? [await animatedVersion(sharp, bytes)]
    : await stillVersions(sharp, bytes, metadata);
  return versions.some(({ content }) => content.length < bytes.length) ? versions : [];
}
