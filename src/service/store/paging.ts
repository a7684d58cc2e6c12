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

/** Reads pages until `limit` entries have passed `keep`, so that a filter never makes a list look finished. */
export function filteredPage<Entry extends { id: number }>(
  request: PageRequest,
  read: (page: PageRequest) => Entry[],
  keep: (entry: Entry) => boolean,
): Entry[] {
  const { limit, isFromOldest } = request;
  const found: Entry[] = [];
  for (let page = request; found.length < limit;) {
    const entries = isFromOldest ? read(page).reverse() : read(page);
    found.push(...entries.filter(keep));
    const last = entries.at(-1);
    if (!last || entries.length < page.limit) break;
    page = {
      ...page,
      limit: Math.max(limit, 200),
      ...(isFromOldest ? { after: last.id } : { before: last.id }),
    };
  }
  return isFromOldest ? found.slice(0, limit).reverse() : found.slice(0, limit);
}
