const TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let sum = byte << 24;
  for (let bit = 0; bit < 8; bit++) sum = (sum << 1) ^ (sum < 0 ? 0x04c11db7 : 0);
  return sum;
});

/** The checksum of POSIX `cksum`, which differs from zlib's CRC-32. */
export function cksum(bytes: Uint8Array): number {
  let sum = 0;
  const add = (byte: number): void => void (sum = (sum << 8) ^ (TABLE[(sum >>> 24) ^ byte] ?? 0));
  bytes.forEach(add);
  for (let length = bytes.length; length > 0; length >>>= 8) add(length & 0xff);
  return ~sum >>> 0;
}
