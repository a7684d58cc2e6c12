// Few browsers show HEIC, so it is published as JPEG.
import type { Pixels } from "libheif-js/wasm-bundle.js";
import { propertiesIn } from "./avif";
import { loadHeicDecoder, loadSharp, type Sharp } from "./libraries";

/** The code of Display P3 among the colour primaries of ITU-T H.273. */
const DISPLAY_P3 = 12;
const PROFILE_LABEL = "ICC_PROFILE\0";
const MAX_PROFILE_PART_BYTES = 65_519;

/** Detects HEIC by magic bytes, as a file name can be wrong. The generic brands are not enough, as AVIF has them too. */
export function isHeic(bytes: Buffer): boolean {
  const start = bytes.toString("latin1", 0, 64);
  return /^....ftyp(?:hei[cx]|hev[cx]|m[is]f1)/s.test(start) && !/^(?:....)+?avi[fs]/s.test(start);
}

async function displayP3Profile(sharp: Sharp): Promise<Buffer | undefined> {
  const dot = sharp({ create: { width: 1, height: 1, channels: 3, background: "black" } });
  return (await sharp(await dot.withIccProfile("p3").png().toBuffer()).metadata()).icc;
}

/** Returns the picture's colour profile. The decoder returns raw pixel values and does not report it. */
async function profileOf(sharp: Sharp, heic: Buffer): Promise<Buffer | undefined> {
  const { main, all } = propertiesIn(heic);
  // A tiled picture may have its colour box only on the tiles.
  const colours = (main.some(({ type }) => type === "colr") ? main : all).filter(
    ({ type }) => type === "colr",
  );
  const ofKind = (kind: RegExp): Buffer | undefined =>
    colours.find(({ content }) => kind.test(content.toString("latin1", 0, 4)))?.content.subarray(4);
  const profile = ofKind(/prof|rICC/);
  if (profile) return profile.toString("latin1", 16, 20) === "RGB " ? profile : undefined;
  return ofKind(/nclx/)?.readUInt16BE(0) === DISPLAY_P3 ? displayP3Profile(sharp) : undefined;
}

/** Embeds a colour profile in a JPEG. sharp would also convert the pixels, which are already in that profile. */
function withProfile(jpeg: Buffer, profile: Buffer): Buffer {
  const count = Math.ceil(profile.length / MAX_PROFILE_PART_BYTES);
  const segments = Array.from({ length: count }, (_, index) => {
    const part = profile.subarray(index * MAX_PROFILE_PART_BYTES, (index + 1) * MAX_PROFILE_PART_BYTES);
    const segment = Buffer.concat([
      Buffer.from([0xff, 0xe2, 0, 0]),
      Buffer.from(PROFILE_LABEL),
      Buffer.from([index + 1, count]),
      part,
    ]);
    segment.writeUInt16BE(segment.length - 2, 2);
    return segment;
  });
  return Buffer.concat([jpeg.subarray(0, 2), ...segments, jpeg.subarray(2)]);
}

/** Silences the decoder, which logs errors to standard output, where only the permalink belongs. */
async function withoutLogging<T>(work: () => Promise<T>): Promise<T> {
  const { log } = console;
  console.log = () => undefined;
  try {
    return await work();
  } finally {
    console.log = log;
  }
}

/** A file can hold several pictures, as of a burst. Viewers show the primary one, which need not be the first. */
async function decodePrimary(heic: Buffer): Promise<Pixels> {
  const file = new (await loadHeicDecoder()).HeifDecoder();
  const images = file.decode(heic);
  try {
    const image = images.find((it) => it.is_primary());
    if (!image) throw new Error("it holds no picture");
    const [width, height] = [image.get_width(), image.get_height()];
    const target = { width, height, data: new Uint8ClampedArray(width * height * 4) };
    const pixels = await new Promise<Pixels | null>((resolve) => image.display(target, resolve));
    if (!pixels) throw new Error("its picture cannot be decoded");
    return pixels;
  } finally {
    for (const image of images) image.free();
    file.decoder?.delete();
  }
}

/** Converts to an upright, full-size JPEG with its colour profile and no other metadata. Throws if it is unreadable. */
export async function heicToJpeg(heic: Buffer): Promise<Buffer> {
  const sharp = await loadSharp();
  const { width, height, data } = await withoutLogging(() => decodePrimary(heic));
  const jpeg = await sharp(data, { raw: { width, height, channels: 4 } })
    .flatten({ background: "white" })
    .jpeg({ quality: 90 })
    .toBuffer();
  const profile = await profileOf(sharp, heic);
  return profile ? withProfile(jpeg, profile) : jpeg;
}
