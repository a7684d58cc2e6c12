import { isMonthRoute, pathOf, routeIn, shortRoute, statusFile } from "../model/routes";
import { urlOf, type Site } from "../model/site";
import { nameOf } from "../model/tree";
import type { PublicDirectory } from "../output/public-directory";
import { textOf, type OptionalFields, type StoredStatus } from "./cache/stored-status";

const NAMED = 10;

/** A count of statuses, with the permalinks of the newest few. */
export class Tally {
  private readonly statuses: StatusSummary[] = [];

  constructor(private readonly site: Site) {}

  get count(): number {
    return this.statuses.length;
  }

  add(status: StatusSummary): void {
    this.statuses.push(status);
  }

  /** Newest first. */
  permalinks(): string[] {
    const newest = this.statuses.toSorted((a, b) => a.instant - b.instant).slice(-NAMED);
    return newest.map(({ route }) => urlOf(this.site, route)).reverse();
  }
}

/** The changes to report to the person pushing. */
export interface StatusChanges {
  added: Tally;
  edited: Tally;
  removed: number;
}

/**
 * The few fields of a status that the report, the lookup index, pins and threads need. It is small, because a first
 * build holds one for every status.
 */
export class StatusSummary {
  readonly id: string;
  readonly identifier: string;
  readonly instant: number;
  readonly rare: OptionalFields | undefined;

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

export interface CollectionDiff {
  added: StatusSummary[];
  /** Pairs of the old and the new status. */
  edited: [StatusSummary, StatusSummary][];
  removed: StatusSummary[];
}

/** The statuses added and removed across the site. An edited one is in both lists. */
export interface AddedAndRemoved {
  gained: StatusSummary[];
  lost: StatusSummary[];
}

export function collectAddedAndRemoved(differences: Iterable<CollectionDiff>): AddedAndRemoved {
  const all = [...differences];
  return {
    gained: all.flatMap(({ added, edited }) => added.concat(edited.map(([, is]) => is))),
    lost: all.flatMap(({ removed, edited }) => removed.concat(edited.map(([was]) => was))),
  };
}

function hasSameContent(a: StoredStatus, b: StoredStatus): boolean {
  return textOf(a.json) === textOf(b.json) && String(a.movedFrom) === String(b.movedFrom);
}

/** Diffs two lists of statuses by permalink. One that was read again with the same content is unchanged. */
export function diffStatuses(
  route: string,
  before: readonly StoredStatus[],
  after: readonly StoredStatus[],
): CollectionDiff {
  const summaryOf = (status: StoredStatus): StatusSummary => new StatusSummary(route, status);
  const unmatched = new Map<string, StoredStatus>();
  for (const status of before) unmatched.set(status.id, status);
  const difference: CollectionDiff = { added: [], edited: [], removed: [] };
  for (const status of after) {
    const old = unmatched.get(status.id);
    unmatched.delete(status.id);
    if (!old) difference.added.push(summaryOf(status));
    else if (old !== status && !hasSameContent(old, status))
      difference.edited.push([summaryOf(old), summaryOf(status)]);
  }
  return { ...difference, removed: [...unmatched.values()].map(summaryOf) };
}

/** Returns a test for whether a status was already published. Without a cache, only the site's file names can tell. */
export function wasPublishedTest(
  directory: PublicDirectory,
  route: string,
): (status: StatusSummary) => boolean {
  const places = isMonthRoute(route) ? [route, shortRoute(route)] : [route];
  const names = new Set(places.flatMap((place) => directory.namesIn(pathOf(place))));
  // x_status_git wrote no page per status, so on a site that it built nothing is reported as new.
  if (names.has("index.jsonld") && !names.has("index.html")) return () => true;
  return (status) =>
    names.size > 0 && (names.has(status.id) || names.has(nameOf(statusFile("routed", status.route))));
}
