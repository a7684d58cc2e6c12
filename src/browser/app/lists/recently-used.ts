const MAX_HELD = 60;
const held = new Map<string, unknown>();

/** Returns what was made under this name lately, so that Back shows a view at once. */
export function recentlyUsed<T>(name: string, make: () => T): T {
  const found = held.has(name) ? (held.get(name) as T) : make();
  held.delete(name);
  held.set(name, found);
  for (const oldest of [...held.keys()].slice(0, -MAX_HELD)) held.delete(oldest);
  return found;
}
