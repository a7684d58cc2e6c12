import { digitWriterFor, localesFor } from "../../model/digits";
import { MONTH_NAMES } from "../../model/time";

export interface DateWords {
  /** From `YYYY-MM-DD…`: "2 March 2026". */
  day: (created: string) => string;
  /** From `YYYY-MM`: "March 2026". */
  month: (month: string) => string;
  /** From `YYYY-MM`: "March". */
  monthName: (month: string) => string;
  /** From `YYYY-MM-DDThh:mm…`: "10:15". */
  time: (created: string) => string;
  /** Rewrites the digits of a year, a zone or a page number in those that the dates have. */
  digits: (text: string) => string;
}

function englishMonth(date: string): string {
  return MONTH_NAMES[Number(date.slice(5, 7)) - 1] ?? "";
}

function clockTime(created: string): string {
  return created.slice(11, 16);
}

const ENGLISH: DateWords = {
  day: (created) => `${Number(created.slice(8, 10))} ${englishMonth(created)} ${created.slice(0, 4)}`,
  month: (month) => `${englishMonth(month)} ${month.slice(0, 4)}`,
  monthName: englishMonth,
  time: clockTime,
  digits: (text) => text,
};

function localised(language: string, options: Intl.DateTimeFormatOptions): (date: string) => string {
  // Months are Gregorian in every language, because the routes are.
  const format = new Intl.DateTimeFormat(localesFor(language), {
    ...options,
    timeZone: "UTC",
    calendar: "gregory",
  });
  const known = new Map<string, string>();
  return (date) => {
    const day = `${date}-01`.slice(0, 10);
    const words = known.get(day) ?? format.format(new Date(day));
    known.set(day, words);
    return words;
  };
}

/** Returns formatters that show dates in the author's own zone. English avoids Intl, which is slow to load. */
export function dateWords(language: string): DateWords {
  if (/^en\b/.test(language)) return ENGLISH;
  const digits = digitWriterFor(language);
  return {
    day: localised(language, { dateStyle: "long" }),
    month: localised(language, { year: "numeric", month: "long" }),
    monthName: localised(language, { month: "long" }),
    time: (created) => digits(clockTime(created)),
    digits,
  };
}
