import type { PageRequest } from "../../store/paging";
import type { Call } from "./route";

const LIMITS = { usual: 20, highest: 80 };

/** An app may make up an id to page from, which can be larger than any of ours. */
function boundIn({ given }: Call, name: string): number | undefined {
  return /^\d+$/.test(given.text(name)) ? given.count(name, 0, Number.MAX_SAFE_INTEGER) : undefined;
}

export function limitOf({ given }: Call): number {
  return given.count("limit", LIMITS.usual, LIMITS.highest) || LIMITS.usual;
}

/** Returns the page that is asked for, newest first, and sets the `Link` header. The last page has no `next`. */
export function pageOf<Entry>(
  call: Call,
  read: (page: PageRequest) => Entry[],
  idOf: (entry: Entry) => number | string,
): Entry[] {
  const [limit, minId] = [limitOf(call), boundIn(call, "min_id")];
  const [after, isFromOldest] = [minId ?? boundIn(call, "since_id"), minId !== undefined];
  // One more than is shown tells whether older ones follow.
  const found = read({
    limit: limit + Number(!isFromOldest),
    before: boundIn(call, "max_id"),
    after,
    isFromOldest,
  });
  const entries = found.slice(0, limit);
  const [first, last] = [entries[0], entries.at(-1)];
  if (first === undefined || last === undefined) return entries;

  const link = (rel: string, name: string, entry: Entry): string => {
    const { pathname, searchParams: query } = new URL(call.context.req.url);
    for (const it of ["max_id", "min_id", "since_id", "access_token"]) query.delete(it);
    query.set(name, String(idOf(entry)));
    return `<${call.entities.siteUrl}${pathname}?${query.toString()}>; rel="${rel}"`;
  };
  const hasOlder =
    found.length > limit ||
    (after !== undefined && read({ limit: 1, before: Number(idOf(last)) }).length > 0);
  call.context.header(
    "Link",
    [...(hasOlder ? [link("next", "max_id", last)] : []), link("prev", "min_id", first)].join(", "),
  );
  return entries;
}

/** The same for a list that is held whole. */
export function pageAmong<Entry>(call: Call, all: readonly Entry[], idOf: (entry: Entry) => number): Entry[] {
  const sorted = all.toSorted((a, b) => idOf(b) - idOf(a));
  const read = ({ limit, before = Infinity, after = -Infinity, isFromOldest }: PageRequest): Entry[] => {
    const within = sorted.filter((it) => idOf(it) < before && idOf(it) > after);
    return isFromOldest ? within.slice(-limit) : within.slice(0, limit);
  };
  return pageOf(call, read, idOf);
}
