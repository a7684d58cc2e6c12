import { localDateTime, namesZone, parseTime, type Time } from "../model/time";
import type { Branch } from "./git/branch";

const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];
const NAMED_DAY = /^(?:(?!at\b)([a-z]+),? )?(?:at )?(\d\d?)(:\d\d(?::\d\d)?|(?= ?[ap]m))( ?[ap]m)?$/;

/** As this machine's clock shows it. */
function localTime(instant: number): Time {
  return { instant, created: localDateTime(instant, -new Date(instant).getTimezoneOffset()) };
}

/** To the second, unless that would tie with the commit before and leave their order to chance. */
export async function now(branch: Branch): Promise<Time> {
  const [exact, head = ""] = [Date.now(), await branch.head()];
  const commit = head && (await branch.blobs.readIfPresent([head])).get(head)?.toString();
  const lastCommitted = Number(/^committer .*> (\d+) /m.exec(commit ?? "")?.[1] ?? 0);
  const second = Math.floor(exact / 1000);
  return localTime(second - lastCommitted < 2 ? exact : second * 1000);
}

/** When this machine's clock shows what `time` says, its zone aside. */
function onLocalClock({ created }: Time): Date {
  return new Date(created.replace(/Z$/, ""));
}

/** `tomorrow 9:00`, `friday 6pm`, or a time of day alone. Each of the last two is the next such moment. */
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

/** Any spelling of a status's time, or a day in words. With no zone it is on this machine's clock. */
export function parseDueTime(written: string, present = new Date()): Time | undefined {
  const time = parseTime(written);
  if (time && namesZone(written)) return time;
  const local = time ? onLocalClock(time) : parseNamedDay(written, present);
  return local && localTime(local.getTime());
}
