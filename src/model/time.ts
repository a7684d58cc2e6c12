export interface Time {
  /** An xsd:dateTime. */
  created: string;
  /** Milliseconds since 1970, with any finer fraction. */
  instant: number;
}

export const MONTH_NAMES = [
  "January",
  "February",
  "March",
  "April",
  "May",
  "June",
  "July",
  "August",
  "September",
  "October",
  "November",
  "December",
];

const XSD_DATE_TIME = /^(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(\.\d+)?(?:Z|([+-])(\d\d):(\d\d))?$/;

const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?`;
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?<fraction>[.,]\d+)?)?(?: ?(?<half>[ap]m))?`;
const ZONE = String.raw`(?<zone> ?(?:z|utc?|gmt|(?:utc|gmt)?(?<offset>[+-]\d\d(?::?\d\d)?)(?: utc)?))?`;
const YEAR = String.raw`(?<year>\d{4})`;
const DAY = String.raw`(?<day>\d\d?)`;
const NAMED_MONTH = String.raw`(?<month>[a-z]{3,9})`;

/** The other date formats that are accepted. All are unambiguous: none has day and month as numbers before the year. */
const OTHER_SPELLINGS = [
  String.raw`${YEAR}[-/.](?<month>\d\d?)[-/.]${DAY}(?:[t ]${CLOCK})?${ZONE}`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)t(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)?${ZONE}`,
  `${WEEKDAY}${DAY} ${NAMED_MONTH},? ${YEAR}(?:,? ${CLOCK}${ZONE})?`, // date -R
  `${WEEKDAY}${NAMED_MONTH} ${DAY},? ${YEAR}(?:,? ${CLOCK}${ZONE})?`,
  `${WEEKDAY}${NAMED_MONTH} ${DAY} ${CLOCK}${ZONE} ${YEAR}`, // date -u
  `${WEEKDAY}${NAMED_MONTH} ${DAY} ${CLOCK} ${YEAR}${ZONE}`, // git log
].map((pattern) => new RegExp(`^${pattern}$`));

const MINUTE = 60_000;

function instantOf(dateTime: string): number | undefined {
  const match = XSD_DATE_TIME.exec(dateTime);
  if (!match) return undefined;
  const field = (index: number): number => Number(match[index] ?? 0);
  const [year, month, day] = [field(1), field(2) - 1, field(3)];
  const midnight = new Date(0);
  midnight.setUTCFullYear(year, month, day);
  if (year === 0 || midnight.getUTCMonth() !== month || midnight.getUTCDate() !== day) return undefined;
  const sinceMidnight = (field(4) * 60 + field(5)) * MINUTE + (field(6) + field(7)) * 1000;
  const offset = field(9) * 60 + field(10);
  if (field(5) > 59 || field(6) > 59 || sinceMidnight > 24 * 60 * MINUTE) return undefined;
  if (field(10) > 59 || offset > 14 * 60) return undefined;
  return midnight.getTime() + sinceMidnight - (match[8] === "-" ? -offset : offset) * MINUTE;
}

function twoDigits(value: string | number = 0): string {
  return String(value).padStart(2, "0");
}

function fieldsOf(written: string): Partial<Record<string, string>> | undefined {
  const plain = written.toLowerCase().replace(/\s+/g, " ");
  return OTHER_SPELLINGS.map((spelling) => spelling.exec(plain)?.groups).find(Boolean);
}

/** Whether a time that `parseTime` accepts includes a time zone. */
export function hasTimeZone(written: string): boolean {
  return fieldsOf(written)?.zone !== undefined;
}

function normalizeTime(written: string): string | undefined {
  const fields = fieldsOf(written);
  if (!fields) return undefined;
  const { year, month = "", day, hour = "0", minute, second, fraction = "", half, offset } = fields;
  if (half && (Number(hour) < 1 || Number(hour) > 12)) return undefined;
  const monthNumber =
    Number(month) || MONTH_NAMES.findIndex((name) => name.toLowerCase().startsWith(month)) + 1;
  const hourOfDay = half ? (Number(hour) % 12) + (half === "pm" ? 12 : 0) : hour;
  const zone = offset ? `${offset.slice(0, 3)}:${offset.length > 3 ? offset.slice(-2) : "00"}` : "Z";
  const clock = [hourOfDay, minute, second].map((part) => twoDigits(part)).join(":");
  return `${year}-${twoDigits(monthNumber)}-${twoDigits(day)}T${clock}${fraction.replace(",", ".")}${zone}`;
}

/** Keeps a valid xsd:dateTime as written, and normalises any other unambiguous spelling. */
export function parseTime(written: string): Time | undefined {
  const created = XSD_DATE_TIME.test(written) ? written : normalizeTime(written);
  const instant = created === undefined ? undefined : instantOf(created);
  return created === undefined || instant === undefined ? undefined : { created, instant };
}

/** Returns the latest of some xsd:dateTimes. Of equal ones, the first wins. */
export function latestOf(times: readonly (string | undefined)[]): string | undefined {
  let [latest, instant]: [string | undefined, number] = [undefined, -Infinity];
  for (const time of times) {
    const other = time === undefined ? undefined : instantOf(time);
    if (other !== undefined && other > instant) [latest, instant] = [time, other];
  }
  return latest;
}

/** The instant in UTC, to the second. */
export function utcDateTime(instant: number): string {
  return `${new Date(instant).toISOString().slice(0, 19)}Z`;
}

/** Formats an instant at `offset` minutes ahead of UTC, with milliseconds if it has any. */
export function localDateTime(instant: number, offset: number): string {
  const clock = new Date(instant + offset * MINUTE).toISOString().replace(/(?:\.000)?Z$/, "");
  if (offset === 0) return `${clock}Z`;
  const minutes = Math.abs(offset);
  return `${clock}${offset < 0 ? "-" : "+"}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

/** Converts an xsd:dateTime for feeds and HTML, which require a time zone and do not allow hour 24. */
export function toRfc3339(created: string): string {
  if (created.startsWith("T24", 10)) return utcDateTime(instantOf(created) ?? 0);
  return /(?:Z|[+-]\d\d:\d\d)$/.test(created) ? created : `${created}Z`;
}
