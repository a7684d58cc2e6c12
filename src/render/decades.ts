import type { CollectionRecord, DecadeRecord, SiteRecords, StatusRecord } from "./records";

/** The routes of the oldest and the newest month. */
export interface MonthSpan {
  first: string;
  current: string;
}

export function firstMonthOf(decade: DecadeRecord | undefined): CollectionRecord | undefined {
  return decade?.months()[0];
}

export function lastMonthOf(decade: DecadeRecord | undefined): CollectionRecord | undefined {
  return decade?.months().at(-1);
}

/** Returns undefined for a site with no months. */
export function spanOf(decades: readonly DecadeRecord[]): MonthSpan | undefined {
  const [first, current] = [firstMonthOf(decades[0]), lastMonthOf(decades.at(-1))];
  return first && current && { first: first.summary.route, current: current.summary.route };
}

export function collectionAt(
  { decades, topics, unadvertised }: Pick<SiteRecords, "decades" | "topics" | "unadvertised">,
  route: string,
): CollectionRecord | undefined {
  const among = decades.find(({ summary }) => route.startsWith(summary.prefix))?.months() ?? topics;
  return [...among, ...unadvertised].find(({ summary }) => summary.route === route);
}

/** Every status that has a page, listed or not. */
export function statusesWithPages(collection: CollectionRecord | undefined): readonly StatusRecord[] {
  return collection ? collection.statuses().concat(collection.unlisted()) : [];
}
