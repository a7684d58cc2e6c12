const ORIENTATION_TAG = 0x0112;
const ENTRY_BYTES = 12;
export const EXIF_PREFIX = Buffer.from("Exif\0\0");

export function orientationOf(tiff: Buffer): number | undefined {
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  const isLittleEndian = tiff.toString("latin1", 0, 2) === "II";
  try {
    const directory = view.getUint32(4, isLittleEndian);
    for (let index = 0; index < view.getUint16(directory, isLittleEndian); index++) {
      const entry = directory + 2 + index * ENTRY_BYTES;
      if (view.getUint16(entry, isLittleEndian) === ORIENTATION_TAG)
        return view.getUint16(entry + 8, isLittleEndian);
    }
  } catch {
    // A viewer cannot read a damaged block either, so there is no orientation to keep.
  }
  return undefined;
}

/** Returns a new Exif block with only the orientation of `exif`, or undefined if it has none. */
export function onlyOrientation(exif: Buffer): Buffer | undefined {
  const hasPrefix = exif.subarray(0, EXIF_PREFIX.length).equals(EXIF_PREFIX);
  const orientation = orientationOf(exif.subarray(hasPrefix ? EXIF_PREFIX.length : 0));
  if (orientation === undefined) return undefined;
  // A big-endian header, one entry of one 16-bit number, and no next directory.
  const tiff = Buffer.from("4d4d002a00000008" + "0001" + "011200030000000100000000" + "00000000", "hex");
  tiff.writeUInt16BE(orientation, 18);
  return tiff;
}
