import { isMonthRoute, pathOf, routeIn, shortRoute, statusFile } from "../model/routes";
import { urlOf, type Site } from "../model/site";
import { nameOf } from "../model/tree";
import type { PublicDirectory } from "../output/public-directory";
import { textOf, type OptionalFields, type StoredStatus } from "./cache/stored-status";
import { PackedList } from "./packed-list";

const NAMED = 10;

/** A count of statuses, with the permalinks of the newest few. */
export class Tally {
  count = 0;
  /** Oldest first. */
  private readonly newest: StatusSummary[] = [];

  constructor(private readonly site: Site) {}

  add(status: StatusSummary): void {
    this.count++;
    this.newest.splice(this.newest.findLastIndex((it) => it.instant <= status.instant) + 1, 0, status);
    if (this.newest.length > NAMED) this.newest.shift();
  }

  /** Newest first. */
  permalinks(): string[] {
    return this.newest.map(({ route }) => urlOf(this.site, route)).reverse();
  }
}

/** The changes to report to the person pushing. */
export interface StatusChanges {
  added: Tally;
  edited: Tally;
  removed: number;
}

type SummaryRow = [id: string, identifier: string, instant: number, rare?: OptionalFields];

function summaryRowOf({ id, identifier, instant, rare }: StoredStatus): SummaryRow {
  return rare ? [id, identifier, instant, rare] : [id, identifier, instant];
}

/** The few fields of a status that the report, the lookup index, pins and threads need. */
export class StatusSummary {
  readonly id: string;
  readonly identifier: string;
  readonly instant: number;
  readonly rare: OptionalFields | undefined;

  constructor(
    private readonly collection: string,
    row: SummaryRow,
  ) {
    [this.id, this.identifier, this.instant, this.rare] = row;
  }

  get route(): string {
    return routeIn(this.collection, this.id);
  }
}

export interface CollectionDiff {
  added: Iterable<StatusSummary>;
  /** Pairs of the old and the new status. */
  edited: [StatusSummary, StatusSummary][];
  removed: StatusSummary[];
}

/** The statuses added and removed across the site. An edited one is in both lists. */
export interface AddedAndRemoved {
  /** In a first build this is every status, so go through it rather than copy it. */
  gained: Iterable<StatusSummary>;
  lost: StatusSummary[];
}

export function collectAddedAndRemoved(differences: Iterable<CollectionDiff>): AddedAndRemoved {
  const all = [...differences];
  return {
    gained: {
      *[Symbol.iterator]() {
        for (const { added, edited } of all) yield* [...added, ...edited.map(([, is]) => is)];
      },
    },
    lost: all.flatMap(({ removed, edited }) => removed.concat(edited.map(([was]) => was))),
  };
}

function hasSameContent(a: StoredStatus, b: StoredStatus): boolean {
  return textOf(a.json) === textOf(b.json) && String(a.movedFrom) === String(b.movedFrom);
}

function summariesOf(route: string, rows: PackedList<SummaryRow>): Iterable<StatusSummary> {
  return { [Symbol.iterator]: () => Array.from(rows, (row) => new StatusSummary(route, row)).values() };
}

/** Diffs two lists of statuses by permalink. One that was read again with the same content is unchanged. */
export function diffStatuses(
  route: string,
  before: readonly StoredStatus[],
  after: readonly StoredStatus[],
): CollectionDiff {
  const summaryOf = (status: StoredStatus): StatusSummary => new StatusSummary(route, summaryRowOf(status));
  const unmatched = new Map<string, StoredStatus>();
  for (const status of before) unmatched.set(status.id, status);
  const added = new PackedList<SummaryRow>();
  const edited: CollectionDiff["edited"] = [];
  for (const status of after) {
    const old = unmatched.get(status.id);
    unmatched.delete(status.id);
    if (!old) added.push(summaryRowOf(status));
    else if (old !== status && !hasSameContent(old, status)) edited.push([summaryOf(old), summaryOf(status)]);
  }
  added.pack();
  return { added: summariesOf(route, added), edited, removed: [...unmatched.values()].map(summaryOf) };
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
