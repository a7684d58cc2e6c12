// The hook's messages about scheduled drafts. `post --at` reads them to learn whether the scheduler is running.
import { counted } from "./count";
import { shellWord } from "./shell";

export const RELEASE_SEEN = /^\S+ scheduled drafts?; the server last looked for due ones at (\S+)$/;
export const RELEASE_UNSEEN = /^warning: \S+ scheduled drafts?, and nothing is known/;

/** Returns the crontab line that releases due drafts. Percent signs are escaped, as cron ends a command at one. */
export function cronLine(node: string, hook: string, gitDirectory: string): string {
  const command = [node, hook, "--git-directory", gitDirectory, "--release-due"].map(shellWord).join(" ");
  return `* * * * * ${command.replaceAll("%", "\\%")}`;
}

export function describeSchedule(count: number, lastChecked: string | undefined, cron: string): string {
  const drafts = counted(count, "scheduled draft", "scheduled drafts");
  return lastChecked
    ? `${drafts}; the server last looked for due ones at ${lastChecked}`
    : `warning: ${drafts}, and nothing is known to publish them. On the server, run crontab -e and add:\n  ${cron}`;
}
