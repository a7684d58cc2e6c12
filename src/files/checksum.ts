function mix(words: Int32Array, start: number, end: number, seed: number): number {
  let sum = seed | 0;
  for (let index = start; index < end; index++)
    sum = (Math.imul(sum, 0x01000193) + (sum >>> 27)) ^ (words[index] as number);
  return sum;
}

/** Short runs get the loop compiled early. */
const RUN = 4096;

/**
 * Notices damage, and is no guard against forgery. Node's own hashes take longer to load than
 * this takes for all that a push reads. `bytes` must start at a multiple of four in its memory.
 */
export function checksumOf(bytes: Uint8Array): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2);
  let sum = bytes.length;
  for (let start = 0; start < words.length; start += RUN)
    sum = mix(words, start, Math.min(start + RUN, words.length), sum);
  const rest = Int32Array.from(bytes.subarray(words.length * 4));
  return mix(rest, 0, rest.length, sum);
}
