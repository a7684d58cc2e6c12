import { MONTH_NAMES } from "../../model/time";

export interface DateWords {
  /** From `YYYY-MM-DD…`: "2 March 2026". */
  day: (created: string) => string;
  /** From `YYYY-MM`: "March 2026". */
  month: (month: string) => string;
  /** From `YYYY-MM`: "March". */
  monthName: (month: string) => string;
}

function englishMonth(date: string): string {
  return MONTH_NAMES[Number(date.slice(5, 7)) - 1] ?? "";
}

const ENGLISH: DateWords = {
  day: (created) => `${Number(created.slice(8, 10))} ${englishMonth(created)} ${created.slice(0, 4)}`,
  month: (month) => `${englishMonth(month)} ${month.slice(0, 4)}`,
  monthName: englishMonth,
};

function localised(language: string, options: Intl.DateTimeFormatOptions): (date: string) => string {
  // Months are Gregorian in every language, because the routes are.
  const format = new Intl.DateTimeFormat([language, "en"], {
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
  return {
    day: localised(language, { dateStyle: "long" }),
    month: localised(language, { year: "numeric", month: "long" }),
    monthName: localised(language, { month: "long" }),
  };
}
