import * as zlib from "node:zlib";

/** A CRC-32, which detects damage but not forgery. Node has `zlib.crc32` only from 20.15. */
export function checksumOf(pieces: readonly Uint8Array[]): number {
  const { crc32 } = zlib as Partial<typeof zlib>;
  if (crc32) return pieces.reduce((sum, piece) => (piece.length > 0 ? crc32(piece, sum) : sum), 0);
  // A gzip stream ends with the CRC-32 of its content, followed by the length.
  const wrapped = zlib.gzipSync(Buffer.concat(pieces), { level: 0 });
  return wrapped.readUInt32LE(wrapped.length - 8);
}
