import { referenceKey } from "../../model/references";
import { compareStatuses } from "../../model/status";
import { FEED_LENGTH } from "../../render/records";
import { parseStatusQuery } from "../../sources/status-query";
import type { CachedCollection } from "../cache/cache";
import { publishedOf } from "../cache/collection-file";
import type { CollectionList } from "../cache/collection-list";
import type { StatusSummary } from "../status-changes";
import type { StatusFinder } from "./status-finder";
import type { CollectionLoader } from "../cache/stored-collection";
import type { StoredStatus } from "../cache/stored-status";
import { MIN_PREFIX_LENGTH } from "./update-pins";

/** Answers the queries by which sources embed statuses. */
export class EmbeddedStatuses {
  private readonly known = new Map<string, StoredStatus[]>();

  constructor(
    private readonly collections: CollectionList,
    private readonly loader: CollectionLoader,
    private readonly finder: StatusFinder,
    private readonly siteUrls: readonly string[],
  ) {}

  /** Returns the statuses that match the query in `href`, newest first. */
  for(href: string): StoredStatus[] {
    const { collection, id, limit } = parseStatusQuery(href);
    const among = this.collections.all().filter(({ route }) => route === (collection ?? route));
    const found = this.known.get(href) ?? (id === undefined ? this.newest(among, limit) : this.named(id));
    this.known.set(href, found);
    return found;
  }

  /** Returns the newest `limit` listed statuses, loading only the collections that could contain one. */
  private newest(collections: readonly CachedCollection[], limit: number): StoredStatus[] {
    let newest: StoredStatus[] = [];
    for (const cached of collections.toSorted((a, b) => b.instant - a.instant)) {
      if (cached.instant < (newest[limit - 1]?.instant ?? -Infinity)) break;
      const { listed } =
        limit <= FEED_LENGTH ? this.loader.peek(cached, cached.tail) : this.loader.peek(cached);
      newest = [...newest, ...listed.slice(-limit)].sort((a, b) => compareStatuses(b, a)).slice(0, limit);
    }
    return newest;
  }

  /**
   * Finds a status by permalink or IRI. A local identifier, or a prefix of one, is in no index and needs a full search.
   */
  private named(id: string): StoredStatus[] {
    const key = referenceKey(this.siteUrls, id);
    const found = [...this.finder.statusesAt(this.finder.resolve(new Set([key])).values())];
    if (found.length > 0 || /[:/]/.test(id)) return found;
    const fits = (status: StoredStatus): boolean =>
      status.id === id || (id.length >= MIN_PREFIX_LENGTH && status.id.startsWith(id));
    const all = this.collections
      .all()
      .flatMap((cached) => publishedOf(this.loader.peek(cached)).filter(fits));
    const whole = all.filter((status) => status.id === id);
    return [whole, all].find(({ length }) => length === 1) ?? [];
  }
}

/** Whether adding or removing the `changed` statuses could affect the result of a query. */
export function affectsQuery(href: string, changed: readonly StatusSummary[]): boolean {
  const { collection, id } = parseStatusQuery(href);
  if (id !== undefined)
    return /[:/]/.test(id)
      ? changed.length > 0
      : changed.some((it) => it.id.startsWith(id) || it.identifier === id);
  return changed.some(({ route }) => collection === undefined || route.startsWith(`${collection}/`));
}
