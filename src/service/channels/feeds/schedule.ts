// How long to wait before a feed is asked again, in milliseconds.
import { DAY, HOUR, MINUTE, SECOND } from "../../shared/durations";

const SHORTEST = 15 * MINUTE;
const LONGEST = { whenQuiet: 12 * HOUR, whenCached: DAY, whenFailing: DAY, whenAsked: 7 * DAY };
/** A feed that has been quiet for a day is asked every hour. */
const SHARE_OF_QUIET_TIME = 1 / 24;

function untilDate(written: string | null, now: number): number {
  return Math.max(0, Date.parse(written ?? "") - now) || 0;
}

function freshFor(headers: Headers, now: number): number {
  const seconds = /(?:^|[\s,])max-age="?(\d+)/i.exec(headers.get("Cache-Control") ?? "")?.[1];
  return seconds ? Number(seconds) * SECOND : untilDate(headers.get("Expires"), now);
}

/** Zero if the server did not say. */
export function retryAfter(headers: Headers, now: number): number {
  const written = headers.get("Retry-After");
  return Math.min(
    /^\d+$/.test(written ?? "") ? Number(written) * SECOND : untilDate(written, now),
    LONGEST.whenAsked,
  );
}

export function waitAfterSuccess(activeAt: number, headers: Headers, now: number): number {
  const byActivity = Math.min((now - activeAt) * SHARE_OF_QUIET_TIME, LONGEST.whenQuiet);
  return Math.max(SHORTEST, byActivity, Math.min(freshFor(headers, now), LONGEST.whenCached));
}

export function waitAfterFailure(failures: number): number {
  return Math.min(SHORTEST * 2 ** failures, LONGEST.whenFailing);
}

/** Adds up to a tenth, so that feeds that were followed together drift apart. */
export function dueAfter(wait: number, now: number): number {
  return Math.ceil(now + wait * (1 + Math.random() / 10));
}
