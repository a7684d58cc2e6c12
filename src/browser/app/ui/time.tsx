import type { VNode } from "preact";
import { localesFor } from "../../../model/digits";
import { data } from "../page";

const locales = localesFor(data.wordsLanguage);
const FORMATS = {
  whole: new Intl.DateTimeFormat(locales, { dateStyle: "medium", timeStyle: "short" }),
  thisYear: new Intl.DateTimeFormat(locales, { month: "short", day: "numeric" }),
  otherYear: new Intl.DateTimeFormat(locales, { dateStyle: "medium" }),
  relative: new Intl.RelativeTimeFormat(locales, { style: "narrow", numeric: "auto" }),
  number: new Intl.NumberFormat(locales),
  share: new Intl.NumberFormat(locales, { style: "percent" }),
};

export const formatCount = (count: number): string => FORMATS.number.format(count);
export const formatShare = (share: number): string => FORMATS.share.format(share);

export function wholeTime(time: string): string {
  return Number.isNaN(Date.parse(time)) ? time : FORMATS.whole.format(new Date(time));
}

function shortTime(time: string): string {
  const date = new Date(time);
  const minutes = Math.round((Date.now() - date.getTime()) / 60_000);
  if (Number.isNaN(minutes)) return time;
  if (Math.abs(minutes) < 1) return FORMATS.relative.format(0, "second");
  if (minutes > 0 && minutes < 60) return FORMATS.relative.format(-minutes, "minute");
  if (minutes > 0 && minutes < 24 * 60) return FORMATS.relative.format(-Math.floor(minutes / 60), "hour");
  return FORMATS[date.getFullYear() === new Date().getFullYear() ? "thisYear" : "otherYear"].format(date);
}

export function Time({ of: time, isWhole = false }: { of: string; isWhole?: boolean }): VNode {
  return (
    <time dateTime={time} title={isWhole ? undefined : wholeTime(time)}>
      {isWhole ? wholeTime(time) : shortTime(time)}
    </time>
  );
}
