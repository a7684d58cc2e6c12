import { counted } from "../../model/count";
import { describeDuration, fault, ok, type Finding } from "../../model/health";
import type { BareBranch } from "../git/bare-branch";
import { readDrafts } from "./drafts";
import { lastCheck } from "./last-check";

const MINUTE = 60_000;
/** A release can wait this long for a slow build. */
const GRACE = 10 * MINUTE;
/** The service looks at least once an hour, and cron every minute. */
const LONGEST_SILENCE = 150 * MINUTE;

interface Scheduler {
  /** When the service started. Absent if cron releases the drafts, which is needed only while some are scheduled. */
  startedAt?: number;
  fix: string;
}

/** Checks that scheduled drafts are being published. */
export async function checkSchedule(
  branch: BareBranch,
  { startedAt, fix }: Scheduler,
  now: number,
): Promise<Finding> {
  const scheduled = (await readDrafts(branch)).statuses.filter(({ draft }) => draft === "scheduled");
  const drafts = (count: number): string => counted(count, "scheduled draft", "scheduled drafts");
  const late = scheduled.filter(({ instant }) => Math.max(instant, startedAt ?? 0) < now - GRACE);
  if (late[0]) {
    const delay = describeDuration(now - late[0].instant);
    return fault("scheduler", `${drafts(late.length)} should be public, the oldest for ${delay}.`, fix);
  }
  const waiting =
    scheduled.length > 0 ? `${drafts(scheduled.length)}, and none is late` : "nothing is scheduled";
  if (scheduled.length === 0 && startedAt === undefined) return ok("scheduler", `${waiting}.`);
  const seen = Math.max(Date.parse(lastCheck(branch.gitDirectory) ?? "") || 0, startedAt ?? 0);
  if (seen === 0) return fault("scheduler", `nothing is known to publish ${drafts(scheduled.length)}.`, fix);
  if (now - seen > LONGEST_SILENCE)
    return fault("scheduler", `it has not looked for due drafts for ${describeDuration(now - seen)}.`, fix);
  return ok("scheduler", `it is running; ${waiting}.`);
}
