import type { Collection } from "../model/collection";
import { compareStatuses, type Status } from "../model/status";
import { FEED_LENGTH } from "../render/main-atom";
import type { Summary } from "../render/summary";

/** The fewest months, from the newest, that fill the main feed. */
export function newestMonths(months: readonly Summary[]): string[] {
  const routes: string[] = [];
  let total = 0;
  for (const { route, count } of months.toReversed()) {
    if (total >= FEED_LENGTH) break;
    routes.push(route);
    total += count;
  }
  return routes;
}

/** The statuses of the main feed, newest first. */
export async function recentStatuses(
  months: readonly Summary[],
  load: (routes: readonly string[]) => Promise<Collection[]>,
): Promise<Status[]> {
  const newestIn = async (routes: readonly string[]): Promise<Status[]> => {
    const statuses = (await load(routes)).flatMap((collection) => collection.statuses.slice(-FEED_LENGTH));
    return statuses.sort(compareStatuses).slice(-FEED_LENGTH).reverse();
  };
  const cutoff = (await newestIn(newestMonths(months))).at(-1)?.instant ?? Infinity;
  // Time zones let the end of one month come after the start of the next.
  return newestIn(months.filter(({ newest }) => newest.instant >= cutoff).map(({ route }) => route));
}
