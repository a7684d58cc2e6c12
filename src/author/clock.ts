import { localDateTime, hasTimeZone, parseTime, type Time } from "../model/time";
import type { Branch } from "./git/branch";

const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];
const NAMED_DAY = /^(?:(?!at\b)([a-z]+),? )?(?:at )?(\d\d?)(:\d\d(?::\d\d)?|(?= ?[ap]m))( ?[ap]m)?$/;

/** Returns an instant in this machine's time zone. */
function localTime(instant: number): Time {
  return { instant, created: localDateTime(instant, -new Date(instant).getTimezoneOffset()) };
}

/** Returns the current time to the second, or finer if it would tie with the previous commit. */
export async function now(branch: Branch): Promise<Time> {
  const [exact, head = ""] = [Date.now(), await branch.head()];
  const commit = head && (await branch.blobs.readIfPresent([head])).get(head)?.toString();
  const lastCommitted = Number(/^committer .*> (\d+) /m.exec(commit ?? "")?.[1] ?? 0);
  const second = Math.floor(exact / 1000);
  return localTime(second - lastCommitted < 2 ? exact : second * 1000);
}

/** Interprets a time in this machine's zone, ignoring its own. */
function onLocalClock({ created }: Time): Date {
  return new Date(created.replace(/Z$/, ""));
}

/** Parses `tomorrow 9:00`, `friday 6pm`, or a time of day alone. The last two mean the next such moment. */
function parseNamedDay(written: string, present: Date): Date | undefined {
  const [, day, hour, rest, half = ""] = NAMED_DAY.exec(written.toLowerCase().replace(/\s+/g, " ")) ?? [];
  const time = hour && parseTime(`2000-01-01 ${hour}${rest || ":00"}${half}`);
  if (!time) return undefined;
  const [year, month, date] = [present.getFullYear(), present.getMonth(), present.getDate()];
  const seconds = (time.instant - Date.UTC(2000, 0)) / 1000;
  const days = Array.from({ length: 8 }, (_, ahead) => new Date(year, month, date + ahead, 0, 0, seconds));
  if (day === "today" || day === "tomorrow") return days[day === "today" ? 0 : 1];
  const isNamed = (it: Date): boolean =>
    day === undefined || (day.length > 2 && WEEKDAYS[it.getDay()]?.startsWith(day) === true);
  return days.find((it) => it > present && isNamed(it));
}

/** Parses any format of a status's time, or a day in words. Without a zone, it is local time. */
export function parseDueTime(written: string, present = new Date()): Time | undefined {
  const time = parseTime(written);
  if (time && hasTimeZone(written)) return time;
  const local = time ? onLocalClock(time) : parseNamedDay(written, present);
  return local && localTime(local.getTime());
}
