import * as zlib from "node:zlib";

/** Notices damage, and is no guard against forgery. Node has CRC-32 from 20.15. */
export function checksumOf(pieces: readonly Uint8Array[]): number {
  const { crc32 } = zlib as Partial<typeof zlib>;
  if (crc32) return pieces.reduce((sum, piece) => (piece.length > 0 ? crc32(piece, sum) : sum), 0);
  // Gzip ends with the same sum, and then the length.
  const wrapped = zlib.gzipSync(Buffer.concat(pieces), { level: 0 });
  return wrapped.readUInt32LE(wrapped.length - 8);
}
