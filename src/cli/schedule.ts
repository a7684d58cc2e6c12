import type { Workspace } from "../author/git/workspace";
import { RELEASE_SEEN, RELEASE_UNSEEN } from "../model/schedule";
import { parseTime, type Time } from "../model/time";
import { printError } from "../terminal/print";

const LAST_CHECKED = "status.releaseLastSeen";
const DAY = 86_400_000;

/** Formats a due time in words and in full, so that the author can check how it was parsed. */
export function describeDueTime({ instant, created }: Time): string {
  const words = new Date(instant).toLocaleString("en-GB", { dateStyle: "full", timeStyle: "short" });
  return `${words} (${created})`;
}

/** Warns if no scheduler is running. `said` is the server's output from the push, if there was one. */
export async function warnIfNeverReleased(
  workspace: Workspace,
  said: readonly string[] | undefined,
): Promise<void> {
  const lastChecked = said
    ? said.map((line) => RELEASE_SEEN.exec(line)?.[1]).find(Boolean)
    : await workspace.config(LAST_CHECKED);
  await workspace.setConfig(LAST_CHECKED, lastChecked);
  const fix = "Run status-git install again, and add the cron line that it prints.";
  const instant = parseTime(lastChecked ?? "")?.instant;
  if (instant === undefined && !said?.some((line) => RELEASE_UNSEEN.test(line)))
    printError(`warning: nothing is known to publish it when it is due (hook.js --release-due). ${fix}`);
  if (instant !== undefined && said && instant < Date.now() - DAY)
    printError(`warning: the server has not looked for due drafts for over a day. ${fix}`);
}
