// What the hook tells the pusher of scheduled drafts, which is how `post --at` learns whether they will go out.
import { counted } from "./count";
import { shellWord } from "./shell";

export const RELEASE_SEEN = /^\S+ scheduled drafts?; the server last looked for due ones at (\S+)$/;
export const RELEASE_UNSEEN = /^warning: \S+ scheduled drafts?, and nothing is known/;

/** Cron ends a command at a percent sign. */
export function cronLine(node: string, hook: string, gitDirectory: string): string {
  const command = [node, hook, "--git-directory", gitDirectory, "--release-due"].map(shellWord).join(" ");
  return `* * * * * ${command.replaceAll("%", "\\%")}`;
}

export function describeSchedule(count: number, lastLooked: string | undefined, cron: string): string {
  const drafts = counted(count, "scheduled draft", "scheduled drafts");
  return lastLooked
    ? `${drafts}; the server last looked for due ones at ${lastLooked}`
    : `warning: ${drafts}, and nothing is known to publish them. On the server, run crontab -e and add:\n  ${cron}`;
}
