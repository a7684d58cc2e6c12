import { groupBy } from "../../model/group-by";
import { decadePrefix, isMonthRoute } from "../../model/routes";
import type { Move } from "../../render/records";
import type { Cache, CachedCollection, CachedDecade } from "./cache";
import type { DecadeLoader } from "./stored-decade";

/** The new state of each changed collection by route, or undefined if it was removed. */
export type CollectionChanges = Iterable<[string, CachedCollection | undefined]>;

function changed(before: readonly CachedCollection[], changes: CollectionChanges): CachedCollection[] {
  const byRoute = new Map([...before.map((it) => [it.route, it] as const), ...changes]);
  // Routes are ASCII.
  return [...byRoute.values()].filter((it) => it !== undefined).sort((a, b) => (a.route < b.route ? -1 : 1));
}

/** The months and topics of one build, sorted by route. Decades are loaded only when a query needs them. */
export class CollectionList {
  constructor(
    private readonly loader: DecadeLoader,
    readonly cached: Pick<Cache, "decades" | "topics"> = { decades: [], topics: [] },
  ) {}

  get(route: string): CachedCollection | undefined {
    return this.among(({ prefix }) => route.startsWith(prefix)).find((it) => it.route === route);
  }

  all(): CachedCollection[] {
    return this.among(() => true);
  }

  /** Returns a superset of the collections that have a status below one of these top-level directories. */
  below(tops: ReadonlySet<string>): CachedCollection[] {
    return this.among((decade) => decade.tops.some((top) => tops.has(top)));
  }

  withProblems(): CachedCollection[] {
    return this.among(({ hasProblems }) => hasProblems).filter(({ problems }) => problems);
  }

  moves(): Move[] {
    return [...this.cached.decades, ...this.cached.topics].flatMap(({ moves }) => moves ?? []);
  }

  /** Returns a new list with `changes` applied, and saves each decade that changed. */
  with(changes: CollectionChanges): CollectionList {
    const byPrefix = groupBy(changes, ([route]) => (isMonthRoute(route) ? decadePrefix(route) : ""));
    const topics = changed(this.cached.topics, byPrefix.get("") ?? []);
    byPrefix.delete("");
    const decades = this.cached.decades.filter(({ prefix }) => !byPrefix.has(prefix));
    for (const [prefix, inside] of byPrefix) {
      const old = this.cached.decades.find((it) => it.prefix === prefix);
      const months = changed(old ? this.loader.monthsOf(old) : [], inside);
      if (old) this.loader.retire(old);
      if (months.length > 0) decades.push(this.loader.save(prefix, months));
    }
    decades.sort((a, b) => (a.prefix < b.prefix ? -1 : 1));
    return new CollectionList(this.loader, { decades, topics });
  }

  /** The months of the wanted decades, and every topic. */
  private among(isWanted: (decade: CachedDecade) => boolean): CachedCollection[] {
    const { decades, topics } = this.cached;
    return decades
      .filter(isWanted)
      .flatMap((decade) => this.loader.monthsOf(decade))
      .concat(topics);
  }
}
