import { isMonthRoute, pathOf, routeIn, shortRoute, statusFile } from "../model/routes";
import { urlOf, type Site } from "../model/site";
import { nameOf } from "../model/tree";
import type { PublicDirectory } from "../output/public-directory";
import { textOf, type RareFields, type StoredStatus } from "./cache/stored-status";

const NAMED = 10;

/** How many statuses something happened to, with the permalinks of the newest few. */
export class Tally {
  private readonly statuses: StatusMention[] = [];

  constructor(private readonly site: Site) {}

  get count(): number {
    return this.statuses.length;
  }

  add(status: StatusMention): void {
    this.statuses.push(status);
  }

  /** Newest first. */
  permalinks(): string[] {
    const newest = this.statuses.toSorted((a, b) => a.instant - b.instant).slice(-NAMED);
    return newest.map(({ route }) => urlOf(this.site, route)).reverse();
  }
}

/** What the person pushing is told. */
export interface StatusChanges {
  added: Tally;
  edited: Tally;
  removed: number;
}

/** As much of a status as the report, the lookup index, pins and threads need. All of a first build's are held at once. */
export class StatusMention {
  readonly id: string;
  readonly identifier: string;
  readonly instant: number;
  readonly rare: RareFields | undefined;

  constructor(
    private readonly collection: string,
    { id, identifier, instant, row }: StoredStatus,
  ) {
    this.id = id;
    this.identifier = identifier;
    this.instant = instant;
    this.rare = row[4];
  }

  get route(): string {
    return routeIn(this.collection, this.id);
  }
}

export interface CollectionDifference {
  added: StatusMention[];
  /** Each as it was, and as it is. */
  edited: [StatusMention, StatusMention][];
  removed: StatusMention[];
}

/** The statuses that came and went, all over the site. An edited one is in both lists. */
export interface StatusTurnover {
  gained: StatusMention[];
  lost: StatusMention[];
}

export function turnoverOf(differences: Iterable<CollectionDifference>): StatusTurnover {
  const all = [...differences];
  return {
    gained: all.flatMap(({ added, edited }) => added.concat(edited.map(([, is]) => is))),
    lost: all.flatMap(({ removed, edited }) => removed.concat(edited.map(([was]) => was))),
  };
}

function saysTheSame(a: StoredStatus, b: StoredStatus): boolean {
  return textOf(a.json) === textOf(b.json) && String(a.movedFrom) === String(b.movedFrom);
}

/** Statuses are matched by permalink. One that was read again and says the same is no change. */
export function differenceOf(
  route: string,
  before: readonly StoredStatus[],
  after: readonly StoredStatus[],
): CollectionDifference {
  const mentionOf = (status: StoredStatus): StatusMention => new StatusMention(route, status);
  const unmatched = new Map<string, StoredStatus>();
  for (const status of before) unmatched.set(status.id, status);
  const difference: CollectionDifference = { added: [], edited: [], removed: [] };
  for (const status of after) {
    const old = unmatched.get(status.id);
    unmatched.delete(status.id);
    if (!old) difference.added.push(mentionOf(status));
    else if (old !== status && !saysTheSame(old, status))
      difference.edited.push([mentionOf(old), mentionOf(status)]);
  }
  return { ...difference, removed: [...unmatched.values()].map(mentionOf) };
}

/** With no cache, only the names of the site's files tell which of a collection's statuses readers have had. */
export function wasPublishedTest(
  directory: PublicDirectory,
  route: string,
): (status: StatusMention) => boolean {
  const places = isMonthRoute(route) ? [route, shortRoute(route)] : [route];
  const names = new Set(places.flatMap((place) => directory.namesIn(pathOf(place))));
  // The original wrote no page for a status, so there nothing is called new.
  if (names.has("index.jsonld") && !names.has("index.html")) return () => true;
  return (status) =>
    names.size > 0 && (names.has(status.id) || names.has(nameOf(statusFile("routed", status.route))));
}
