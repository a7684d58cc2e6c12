import { EXIF_PREFIX, onlyOrientation } from "./exif";

// These functions keep only the parts known to be needed for display, since any other part could hold a location. Image
// data is copied unchanged. They throw a RangeError on a damaged file.

function part(bytes: Buffer, start: number, length: number): Buffer {
  if (start + length > bytes.length) throw new RangeError("cut short");
  return bytes.subarray(start, start + length);
}

const JPEG = { scan: 0xda, end: 0xd9, exif: 0xe1, comment: 0xfe };
const DRAWING_SEGMENTS = /^(?:JFIF\0|ICC_PROFILE\0|Adobe)/;

function endOfScan(bytes: Buffer, start: number): number {
  for (
    let position = bytes.indexOf(0xff, start);
    position >= 0;
    position = bytes.indexOf(0xff, position + 1)
  ) {
    const next = bytes[position + 1] ?? 0;
    if (next !== 0 && next !== 0xff && (next < 0xd0 || next > 0xd7)) return position;
  }
  return bytes.length;
}

/** Also drops data after the end marker, where phones put a second picture or a video with its own location. */
export function cleanJpeg(bytes: Buffer): Buffer {
  const kept = [part(bytes, 0, 2)];
  for (let position = 2; position < bytes.length;) {
    if (bytes[position] !== 0xff) throw new RangeError("no marker");
    while (bytes[position + 1] === 0xff) position++;
    const marker = bytes.readUInt8(position + 1);
    if (marker === JPEG.end) break;
    const length = bytes.readUInt16BE(position + 2) + 2;
    const content = part(bytes, position, length).subarray(4);
    const end = marker === JPEG.scan ? endOfScan(bytes, position + length) : position + length;
    const isMetadata = (marker & 0xf0) === 0xe0 || marker === JPEG.comment;
    const isExif = marker === JPEG.exif && content.subarray(0, EXIF_PREFIX.length).equals(EXIF_PREFIX);
    const exif = isExif ? onlyOrientation(content) : undefined;
    if (exif) {
      kept.push(Buffer.from([0xff, JPEG.exif, 0, 2 + EXIF_PREFIX.length + exif.length]), EXIF_PREFIX, exif);
    } else if (
      !isMetadata ||
      (marker !== JPEG.comment && DRAWING_SEGMENTS.test(content.toString("latin1", 0, 12)))
    ) {
      kept.push(bytes.subarray(position, end));
    }
    position = end;
  }
  return Buffer.concat([...kept, Buffer.from([0xff, JPEG.end])]);
}

const DRAWING_PNG_CHUNKS =
  /^(?:[A-Z]...|tRNS|gAMA|cHRM|sRGB|iCCP|cICP|mDCV|cLLI|sBIT|bKGD|pHYs|acTL|fcTL|fdAT)$/;

/** zlib offers this only from Node 20.15. */
function crc32(bytes: Buffer): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

function pngChunk(type: string, content: Buffer): Buffer {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), content, Buffer.alloc(4)]);
  chunk.writeUInt32BE(content.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

export function cleanPng(bytes: Buffer): Buffer {
  const kept = [part(bytes, 0, 8)];
  for (let position = 8, type = ""; type !== "IEND";) {
    const chunk = part(bytes, position, bytes.readUInt32BE(position) + 12);
    type = chunk.toString("latin1", 4, 8);
    const exif = type === "eXIf" ? onlyOrientation(chunk.subarray(8, -4)) : undefined;
    if (exif) kept.push(pngChunk(type, exif));
    else if (DRAWING_PNG_CHUNKS.test(type)) kept.push(chunk);
    position += chunk.length;
  }
  return Buffer.concat(kept);
}

const DRAWING_WEBP_CHUNKS = /^(?:VP8[ LX]|ALPH|ANIM|ANMF|ICCP)$/;
const WEBP_FLAGS = { position: 20, exif: 0x08, xmp: 0x04 };

export function cleanWebp(bytes: Buffer): Buffer {
  const kept = [part(bytes, 0, 12)];
  let exifFlag = 0;
  for (let position = 12; position < bytes.readUInt32LE(4) + 8;) {
    const size = bytes.readUInt32LE(position + 4);
    const chunk = part(bytes, position, 8 + size);
    const type = chunk.toString("latin1", 0, 4);
    const exif = type === "EXIF" ? onlyOrientation(chunk.subarray(8)) : undefined;
    if (exif) {
      kept.push(Buffer.from(type), Buffer.from([exif.length, 0, 0, 0]), exif);
      exifFlag = WEBP_FLAGS.exif;
    } else if (DRAWING_WEBP_CHUNKS.test(type)) {
      kept.push(chunk, Buffer.alloc(size % 2));
    }
    position += chunk.length + (size % 2);
  }
  const clean = Buffer.concat(kept);
  clean.writeUInt32LE(clean.length - 8, 4);
  if (clean.toString("latin1", 12, 16) === "VP8X") {
    const { position, exif, xmp } = WEBP_FLAGS;
    clean[position] = (clean.readUInt8(position) & ~(exif | xmp)) | exifFlag;
  }
  return clean;
}

const GIF = { extension: 0x21, image: 0x2c, end: 0x3b, application: 0xff, comment: 0xfe };

export function cleanGif(bytes: Buffer): Buffer {
  const paletteBytes = (flags: number): number => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);
  let position = 13 + paletteBytes(bytes.readUInt8(10));
  const kept = [part(bytes, 0, position)];
  while (position < bytes.length && bytes[position] !== GIF.end) {
    const [start, kind, label] = [position, bytes[position], bytes[position + 1]];
    if (kind !== GIF.image && kind !== GIF.extension) throw new RangeError("no block");
    position += kind === GIF.image ? 11 + paletteBytes(bytes.readUInt8(position + 9)) : 2;
    while (bytes.readUInt8(position) > 0) position += bytes.readUInt8(position) + 1;
    const block = bytes.subarray(start, ++position);
    const isLoopOrColour = /^(?:NETSCAPE|ANIMEXTS|ICCRGBG1)/.test(block.toString("latin1", 3, 11));
    const isMetadata = label === GIF.comment || (label === GIF.application && !isLoopOrColour);
    if (kind === GIF.image || !isMetadata) kept.push(block);
  }
  return Buffer.concat([...kept, Buffer.from([GIF.end])]);
}
