// AVIF, MP4 and QuickTime files are nested boxes.

export interface Box {
  type: string;
  /** Views into the file. */
  whole: Buffer;
  content: Buffer;
}

/** Throws a RangeError on reaching a box that is cut short. */
export function* boxesIn(bytes: Buffer): Generator<Box> {
  for (let position = 0; position + 8 <= bytes.length;) {
    const written = bytes.readUInt32BE(position);
    const header = written === 1 ? 16 : 8;
    const size =
      written === 1 ? Number(bytes.readBigUInt64BE(position + 8)) : written || bytes.length - position;
    if (size < header || position + size > bytes.length) throw new RangeError("cut short");
    const whole = bytes.subarray(position, (position += size));
    yield { type: whole.toString("latin1", 4, 8), whole, content: whole.subarray(header) };
  }
}

/** Returns a function that reads consecutive numbers, each of the given size in bytes. */
export function numberReader(bytes: Buffer): (size: number) => number {
  let position = 0;
  return (size) => {
    let value = 0;
    for (let count = 0; count < size; count++) value = value * 256 + bytes.readUInt8(position++);
    return value;
  };
}

/** The content of the first box of that type. */
export function boxNamed(bytes: Buffer | undefined, name: string): Buffer | undefined {
  if (bytes) for (const { type, content } of boxesIn(bytes)) if (type === name) return content;
  return undefined;
}
