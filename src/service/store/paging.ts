/** A stretch of a list whose ids sort by time. Both ends are excluded. */
export interface PageRequest {
  limit: number;
  before?: number;
  after?: number;
  /** Whether to take the entries just after `after`, and not the newest. They come newest first all the same. */
  isFromOldest?: boolean;
}

/** Selects one page. `query` gets the SQL that ends a `WHERE` on the id `column`, and the values for it. */
export function selectPage<Row>(
  column: string,
  { limit, before = Number.MAX_SAFE_INTEGER, after = Number.MIN_SAFE_INTEGER, isFromOldest }: PageRequest,
  query: (sql: string, values: number[]) => Row[],
): Row[] {
  const sql = `${column} < ? AND ${column} > ? ORDER BY ${column} ${isFromOldest ? "ASC" : "DESC"} LIMIT ?`;
  const rows = query(sql, [before, after, limit]);
  return isFromOldest ? rows.reverse() : rows;
}

/** The most that a filter reads at once, unless the page itself is longer. */
const MAX_READ = 200;

/**
 * Reads pages until `limit` entries have passed `keep`, so that a filter never makes a list look finished. It reads only
 * as many more as are missing at first, and more each time, in case a long run is left out.
 */
export function filteredPage<Entry extends { id: number }>(
  request: PageRequest,
  read: (page: PageRequest) => Entry[],
  keep: (entry: Entry) => boolean,
): Entry[] {
  const { limit, isFromOldest } = request;
  const found: Entry[] = [];
  for (let [page, growth] = [request, 1]; found.length < limit; growth *= 2) {
    const entries = isFromOldest ? read(page).reverse() : read(page);
    found.push(...entries.filter(keep));
    const last = entries.at(-1);
    if (!last || entries.length < page.limit) break;
    page = {
      ...page,
      limit: Math.min((limit - found.length) * growth, Math.max(limit, MAX_READ)),
      ...(isFromOldest ? { after: last.id } : { before: last.id }),
    };
  }
  return isFromOldest ? found.slice(0, limit).reverse() : found.slice(0, limit);
}
