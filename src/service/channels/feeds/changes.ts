// Compares a feed with the entries that it had before.
import { setImmediate as nextTurn } from "node:timers/promises";
import { timeIn } from "../../../archive/post";
import type { SeenEntry } from "../../store/feed-entries";
import { shortHash, type Feed, type Item } from "./feed";

export const MAX_ENTRIES = 1000;

export interface ChangedEntry extends SeenEntry {
  entry: ReturnType<Item["read"]>;
  isNew: boolean;
}

export interface Changes {
  /** Newest first. */
  changed: ChangedEntry[];
  /** Unchanged, and listed again after an absence. */
  returned: SeenEntry[];
  /** No longer listed, as old entries are not. */
  dropped: SeenEntry[];
  /** Their keys. */
  deleted: string[];
}

/** One unreadable entry must not cost the rest. */
function tryToRead(item: Item | undefined): ChangedEntry["entry"] | undefined {
  try {
    return item?.read();
  } catch {
    return undefined;
  }
}

function instantOf(entry: ChangedEntry["entry"] | undefined): number | undefined {
  const instant = timeIn(entry?.time?.slice(0, 100))?.instant;
  return instant === undefined ? undefined : Math.floor(instant);
}

/** Some feeds list their oldest entry first. */
function newestItems(items: Item[]): Item[] {
  if (items.length <= MAX_ENTRIES) return items;
  const [first = 0, last = 0] = [items[0], items.at(-1)].map((item) => instantOf(tryToRead(item)));
  return first < last ? items.slice(-MAX_ENTRIES) : items.slice(0, MAX_ENTRIES);
}

/** In the order of preference. Some feeds give no id, and some give every entry the same. */
function possibleKeys({ id, url, time, title, text }: ChangedEntry["entry"]): string[] {
  const names = [id?.trim() || url, JSON.stringify([id, url, time, title || (time ? "" : text.plain)])];
  return names.flatMap((name) => (name ? shortHash(name) : []));
}

export async function changesIn(feed: Feed, seen: readonly SeenEntry[]): Promise<Changes> {
  const [byFingerprint, keys] = [
    new Map(seen.map((it) => [it.fingerprint, it])),
    new Set(seen.map((it) => it.key)),
  ];
  const items = newestItems(feed.items);
  const unchanged = items.flatMap(({ fingerprint }) => byFingerprint.get(fingerprint) ?? []);
  const listed = new Map(unchanged.map((it) => [it.key, it]));
  const changed: ChangedEntry[] = [];
  let isWhole = items.length === feed.items.length;
  for (const item of items) {
    const { fingerprint } = item;
    if (byFingerprint.has(fingerprint)) continue;
    // A long feed must not hold up the service's answers.
    await nextTurn();
    const entry = tryToRead(item);
    isWhole &&= entry !== undefined;
    const key = entry && possibleKeys(entry).find((it) => !listed.has(it));
    if (!entry || !key) continue;
    const change = { key, fingerprint, datedAt: instantOf(entry), entry, isNew: !keys.has(key) };
    changed.push(change);
    listed.set(key, change);
    byFingerprint.set(fingerprint, change);
  }

  const missing = seen.filter(({ key, missingSince }) => !listed.has(key) && missingSince === undefined);
  const oldest = Math.min(...[...listed.values()].map(({ datedAt }) => datedAt ?? Infinity));
  const hasNew = changed.some(({ isNew }) => isNew);
  // An entry leaves a list of the newest only at its end, and only when another pushes it out.
  const isDeleted = ({ datedAt = -Infinity }: SeenEntry): boolean =>
    isWhole && (feed.lists === "all" || (feed.lists === "newest" && (datedAt > oldest || !hasNew)));
  const declared = (feed.deleted ?? []).map(shortHash).filter((key) => keys.has(key) && !listed.has(key));
  return {
    changed: changed.sort((a, b) => (b.datedAt ?? Infinity) - (a.datedAt ?? Infinity) || 0),
    returned: unchanged.filter(({ missingSince }) => missingSince !== undefined),
    dropped: missing.filter((it) => !isDeleted(it)),
    deleted: [...missing.filter(isDeleted).map(({ key }) => key), ...declared],
  };
}
