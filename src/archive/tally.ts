import type { Status } from "../model/status";

/** A status from an earlier import, whose record is now known not to be public. */
export interface Unwanted {
  status: Status;
  reason: string;
  isUnlisted?: boolean;
}

/** Counts the outcomes of an archive's records: imported, already there, or skipped. */
export class Tally {
  imported = 0;
  alreadyThere = 0;
  /** By reason. */
  readonly leftOut = new Map<string, number>();
  attachments = 0;
  missingMedia = 0;
  /** Media that an earlier import lacked. */
  readonly lateMedia = { attachments: 0, statuses: 0 };
  /** Statuses of an earlier import whose links or language were brought up to date. */
  mended = 0;
  /** The languages of the imported posts that are not in the site's, with their counts. */
  readonly languages = new Map<string, number>();
  /** Posts that the source cannot show to have been public, by reason. */
  readonly doubts = new Map<string, { count: number; first: number; last: number }>();
  /** By directory. */
  readonly unwanted = new Map<string, Unwanted>();

  leaveOut(reason: string): void {
    this.leftOut.set(reason, (this.leftOut.get(reason) ?? 0) + 1);
  }

  leftOutInAll(): number {
    return [...this.leftOut.values()].reduce((sum, count) => sum + count, 0);
  }

  records(): number {
    return this.imported + this.alreadyThere + this.leftOutInAll();
  }

  doubt(why: string, instant: number): void {
    const { count = 0, first = instant, last = instant } = this.doubts.get(why) ?? {};
    this.doubts.set(why, {
      count: count + 1,
      first: Math.min(first, instant),
      last: Math.max(last, instant),
    });
  }
}
