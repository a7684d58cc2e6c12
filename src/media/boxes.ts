// AVIF, MP4 and QuickTime files are nested boxes that point at one another by offset,
// so metadata is blanked where it lies. Their orientation is not metadata, and stays.

interface Box {
  type: string;
  /** Views into the file. */
  whole: Buffer;
  content: Buffer;
}

function boxesIn(bytes: Buffer): Box[] {
  const boxes: Box[] = [];
  for (let position = 0; position + 8 <= bytes.length;) {
    const written = bytes.readUInt32BE(position);
    const header = written === 1 ? 16 : 8;
    const size =
      written === 1 ? Number(bytes.readBigUInt64BE(position + 8)) : written || bytes.length - position;
    if (size < header || position + size > bytes.length) throw new RangeError("cut short");
    const whole = bytes.subarray(position, (position += size));
    boxes.push({ type: whole.toString("latin1", 4, 8), whole, content: whole.subarray(header) });
  }
  return boxes;
}

/** Reads one number after another, each of the given number of bytes. */
function numbersIn(bytes: Buffer): (size: number) => number {
  let position = 0;
  return (size) => {
    let value = 0;
    for (let count = 0; count < size; count++) value = value * 256 + bytes.readUInt8(position++);
    return value;
  };
}

function metadataItems(itemInfo: Buffer): Set<number> {
  const items = new Set<number>();
  for (const { content } of boxesIn(itemInfo.subarray(itemInfo[0] === 0 ? 6 : 8))) {
    const idBytes = content[0] === 2 ? 2 : 4;
    const type = content.toString("latin1", 6 + idBytes, 10 + idBytes);
    if (type === "Exif" || type === "mime") items.add(content.readUIntBE(4, idBytes));
  }
  return items;
}

/** A still image keeps Exif and XMP as items, whose places the `iloc` box lists. */
function blankItems(file: Buffer, meta: readonly Box[]): void {
  const content = (name: string): Buffer | undefined => meta.find(({ type }) => type === name)?.content;
  const [info, locations] = [content("iinf"), content("iloc")];
  if (!info || !locations) return;
  const unwanted = metadataItems(info);
  const next = numbersIn(locations);
  const version = next(4) >>> 24;
  const [sizes, moreSizes] = [next(1), next(1)];
  const idBytes = version < 2 ? 2 : 4;
  for (let items = next(idBytes); items > 0; items--) {
    const id = next(idBytes);
    const holder = version > 0 && (next(2) & 15) === 1 ? content("idat") : file;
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
    const children = type === "meta" && depth === 0 ? boxesIn(content.subarray(4)) : [];
    if (children.some((child) => child.type === "iloc")) {
      blankItems(file, children);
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
