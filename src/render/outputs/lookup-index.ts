/** An identifier, and the route of a status that has it. */
export type LookupEntry = [identifier: string, route: string];

/** FNV-1a. It only distributes keys, so it need not be strong, and the browser must compute it too. */
export function quickHash(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash >>> 0;
}

/** Which of 256 files lists `identifier`. */
export function shardOf(identifier: string): string {
  const hash = quickHash(identifier);
  return ((hash ^ (hash >>> 8) ^ (hash >>> 16) ^ (hash >>> 24)) & 0xff).toString(16).padStart(2, "0");
}
