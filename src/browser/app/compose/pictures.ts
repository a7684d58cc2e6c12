// The server has no picture library, so the browser makes the smaller versions. A canvas is upright, in sRGB, and holds no metadata.
import { MEDIA_TYPES } from "../../../model/media";
import { budgetFor, FULL, PHONE, type Target } from "../../../model/picture-versions";

const QUALITIES = [0.8, 0.65, 0.45, 0.25, 0.1, 0.03];
/** The marks of an animated GIF, PNG, WebP or AVIF, of which a canvas would keep one frame. */
const ANIMATED = /^GIF8|^.PNG.*acTL|^RIFF.{4}WEBP.*ANIM|^.{4}ftyp.{0,40}avis/s;

function drawn(picture: ImageBitmap, width: number): HTMLCanvasElement {
  const canvas = document.createElement("canvas");
  canvas.width = Math.min(width, picture.width);
  canvas.height = Math.max(1, Math.round((picture.height * canvas.width) / picture.width));
  const context = canvas.getContext("2d");
  if (context) context.imageSmoothingQuality = "high";
  context?.drawImage(picture, 0, 0, canvas.width, canvas.height);
  return canvas;
}

/** Nothing if this browser cannot write that type, as Safari cannot WebP. */
async function encoded(canvas: HTMLCanvasElement, type: string, quality: number): Promise<Blob | undefined> {
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, type, quality));
  return blob?.type === type ? blob : undefined;
}

function isOpaque(canvas: HTMLCanvasElement): boolean {
  const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data;
  return pixels?.every((value, index) => index % 4 < 3 || value === 255) ?? false;
}

async function versionOf(
  picture: ImageBitmap,
  target: Target,
  types: readonly string[],
): Promise<Blob | undefined> {
  const canvas = drawn(picture, target.width);
  for (const type of types.filter((it) => it !== "image/jpeg" || isOpaque(canvas))) {
    let blob: Blob | undefined;
    for (const quality of QUALITIES) {
      blob = await encoded(canvas, type, quality);
      if (!blob || blob.size <= budgetFor(target, canvas)) break;
    }
    if (blob) return blob;
  }
  return undefined;
}

/** The file to upload, and its versions. One of a type that is not published, such as HEIC, becomes a JPEG if the browser can read it. */
export async function prepared(file: Blob): Promise<[Blob, Blob[]]> {
  const isAnimated = ANIMATED.test(
    String.fromCharCode(...new Uint8Array(await file.slice(0, 4096).arrayBuffer())),
  );
  const picture = isAnimated ? undefined : await createImageBitmap(file).catch(() => undefined);
  if (!picture) return [file, []];
  try {
    const isKnown = [...MEDIA_TYPES.values()].includes(file.type);
    const original = isKnown
      ? file
      : ((await encoded(drawn(picture, picture.width), "image/jpeg", 0.92)) ?? file);
    if (original.size <= PHONE.budget && picture.width <= FULL.width) return [original, []];
    const phone = await versionOf(picture, PHONE, ["image/webp", "image/jpeg"]);
    const full =
      picture.width > PHONE.width ? await versionOf(picture, FULL, ["image/jpeg", "image/webp"]) : undefined;
    return [original, [phone, full].filter((it) => it !== undefined)];
  } finally {
    picture.close();
  }
}

/** A profile's picture, no wider than it is ever shown. */
export async function shrunk(file: Blob, width: number): Promise<Blob> {
  const picture = await createImageBitmap(file).catch(() => undefined);
  if (!picture) return file;
  const canvas = drawn(picture, width);
  picture.close();
  return (await encoded(canvas, isOpaque(canvas) ? "image/jpeg" : "image/png", 0.85)) ?? file;
}
