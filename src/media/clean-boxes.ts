// Boxes refer to one another by offset, so metadata is blanked in place. Orientation is not stored as metadata, and
// stays.
import { boxesIn, boxNamed, numberReader } from "./boxes";

function metadataItems(itemInfo: Buffer): Set<number> {
  const items = new Set<number>();
  for (const { content } of boxesIn(itemInfo.subarray(itemInfo[0] === 0 ? 6 : 8))) {
    const idBytes = content[0] === 2 ? 2 : 4;
    const type = content.toString("latin1", 6 + idBytes, 10 + idBytes);
    if (type === "Exif" || type === "mime") items.add(content.readUIntBE(4, idBytes));
  }
  return items;
}

/** A still image stores Exif and XMP as items, whose offsets the `iloc` box lists. */
function blankItems(file: Buffer, meta: Buffer): void {
  const [info, locations] = [boxNamed(meta, "iinf"), boxNamed(meta, "iloc")];
  if (!info || !locations) return;
  const unwanted = metadataItems(info);
  const next = numberReader(locations);
  const version = next(4) >>> 24;
  const [sizes, moreSizes] = [next(1), next(1)];
  const idBytes = version < 2 ? 2 : 4;
  for (let items = next(idBytes); items > 0; items--) {
    const id = next(idBytes);
    const holder = version > 0 && (next(2) & 15) === 1 ? boxNamed(meta, "idat") : file;
    next(2);
    const base = next(moreSizes >> 4);
    for (let extents = next(2); extents > 0; extents--) {
      if (version > 0) next(moreSizes & 15);
      const [start, length] = [base + next(sizes >> 4), next(sizes & 15)];
      if (unwanted.has(id)) holder?.fill(0, start, start + length);
    }
  }
}

function blankBoxes(file: Buffer, bytes: Buffer, depth: number): void {
  for (const { type, whole, content } of boxesIn(bytes)) {
    if (type === "meta" && depth === 0 && boxNamed(content.subarray(4), "iloc")) {
      blankItems(file, content.subarray(4));
    } else if (type === "udta" || type === "meta" || type === "uuid") {
      whole.write("free", 4);
      content.fill(0);
    } else if (type === ["moov", "trak"][depth]) {
      blankBoxes(file, content, depth + 1);
    }
  }
}

/** Throws a RangeError on a damaged file. */
export function cleanBoxes(bytes: Buffer): Buffer {
  const copy = Buffer.from(bytes);
  blankBoxes(copy, copy, 0);
  return copy;
}
