import { afterAll, expect, it, vi } from "vitest";
import { parseDueTime } from "../../src/author/clock";

vi.stubEnv("TZ", "Europe/Berlin");
afterAll(() => vi.unstubAllEnvs());

// The Saturday before the clocks go forward.
const PRESENT = new Date("2026-03-28T12:00:00+01:00");

it.each([
  ["tomorrow 9:00", "2026-03-29T09:00:00+02:00"],
  ["Tomorrow at 2:30", "2026-03-29T03:30:00+02:00"],
  ["today 6pm", "2026-03-28T18:00:00+01:00"],
  ["13:00", "2026-03-28T13:00:00+01:00"],
  ["at 9:30 am", "2026-03-29T09:30:00+02:00"],
  ["mon 9:00", "2026-03-30T09:00:00+02:00"],
  ["saturday 9:00", "2026-04-04T09:00:00+02:00"],
  ["2026-07-01", "2026-07-01T00:00:00+02:00"],
  ["2026-07-01T09:00:00", "2026-07-01T09:00:00+02:00"],
  ["1 Dec 2026, 9:00 pm", "2026-12-01T21:00:00+01:00"],
  ["2026-07-01T09:00:00Z", "2026-07-01T09:00:00Z"],
  ["2026-07-01 9:00 -0700", "2026-07-01T09:00:00-07:00"],
  ["Wed Jul 1 09:00:00 UTC 2026", "2026-07-01T09:00:00Z"],
  ...["tomorrow", "tomorrow 9", "tomorrow 25:00", "13pm", "someday 9:00", "03/04/2026", ""].map((it) => [
    it,
    undefined,
  ]),
])("reads the due time %j", (written, created) => {
  expect(parseDueTime(written, PRESENT)).toEqual(created && { created, instant: Date.parse(created) });
});
