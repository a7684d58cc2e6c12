// A period is the start of a date in UTC: "" for all time, "202" for a decade, "2026-03-1" for ten days.

const DAY = 86_400_000;
/** The lengths of the periods, from all time down to a day. */
const LENGTHS = [0, 3, 4, 7, 9, 10];
/** A time zone can push a date beyond the years of four digits. */
const [FIRST_DAY, LAST_DAY] = [Date.parse("0001-01-01") / DAY, Date.parse("9999-12-31") / DAY];

/** Formatting a date is slow, and a build asks for the same days again and again. */
const knownDays = new Map<number, string>();

/** Returns `YYYY-MM-DD`. */
export function utcDayOf(instant: number): string {
  const number = Math.min(Math.max(Math.floor(instant / DAY), FIRST_DAY), LAST_DAY);
  let day = knownDays.get(number);
  if (day === undefined) knownDays.set(number, (day = new Date(number * DAY).toISOString().slice(0, 10)));
  return day;
}

export function isDay(period: string): boolean {
  return period.length === LENGTHS.at(-1);
}

/** Returns the next shorter period within `period` that holds `instant`. */
export function subperiodOf(period: string, instant: number): string {
  return utcDayOf(instant).slice(0, LENGTHS[LENGTHS.indexOf(period.length) + 1]);
}
