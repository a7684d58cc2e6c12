// What the checks of a site report, whether `doctor` or the service makes them.
import { counted } from "./count";

/** The result of one check. Only a fault makes `doctor` fail. */
export interface Finding {
  /** What was checked, such as `queue`. */
  subject: string;
  level: "ok" | "advice" | "fault";
  /** What was seen. For a fault, this is the cause. */
  message: string;
  fix?: string;
}

/** The answer of the service's public health route. Releases before 2.0 give no `build` and no `site`. */
export interface Health {
  status: string;
  version: string;
  build?: string;
  site?: string;
}

/** This file is in the git directory from when the site changes until the `afterPublish` command has succeeded. */
export const AFTER_PUBLISH_OWED = "status-git-after-publish-owed";

export function ok(subject: string, message: string): Finding {
  return { subject, level: "ok", message };
}

export function advice(subject: string, message: string, fix?: string): Finding {
  return { subject, level: "advice", message, fix };
}

export function fault(subject: string, message: string, fix: string): Finding {
  return { subject, level: "fault", message, fix };
}

export function isFault({ level }: Finding): boolean {
  return level === "fault";
}

/** Such as `3 hours`, rounded down. */
export function describeDuration(milliseconds: number): string {
  const minutes = Math.floor(milliseconds / 60_000);
  if (minutes < 1) return "less than a minute";
  if (minutes < 120) return counted(minutes, "minute", "minutes");
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} hours` : `${Math.floor(minutes / 1440)} days`;
}

/** In the git directory. It holds the time of the newest backup. */
export const LAST_BACKUP = "status-git-last-backup";
