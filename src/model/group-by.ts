/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  let lastKey: string | undefined;
  let group: Item[] = [];
  for (const item of items) {
    const key = keyOf(item);
    // Consecutive items usually share a key, and comparing it is cheaper than a map lookup.
    if (key !== lastKey) groups.set((lastKey = key), (group = groups.get(key) ?? []));
    group.push(item);
  }
  return groups;
}
