import { existsSync, statfsSync } from "node:fs";
import { join } from "node:path";
import { hasSpace } from "../files/space";
import { advice, describeDuration, fault, LAST_BACKUP, ok, type Finding } from "../model/health";
import { quoted } from "../model/problem";
import { readIfThere } from "./installation";

const MIB = 1024 * 1024;
const [TOO_LITTLE, LITTLE] = [100 * MIB, 500 * MIB];
/** A weekly backup passes. */
const OLDEST_BACKUP = 8 * 24 * 3_600_000;

function describeFree(bytes: number): string {
  return bytes < 2048 * MIB ? `${Math.floor(bytes / MIB)} MiB` : `${Math.floor(bytes / 1024 / MIB)} GiB`;
}

export function judgeFreeSpace(directory: string, free: number): Finding {
  if (free >= LITTLE) return ok("disk", `${describeFree(free)} are free.`);
  const message = `only ${describeFree(free)} are free for ${directory}.`;
  return (free < TOO_LITTLE ? fault : advice)("disk", message, "Free some space, or enlarge the disk.");
}

export function checkDisk(gitDirectory: string, others: readonly string[]): Finding {
  // A trial write in the public directory would change its time, and so cost the hook its cache.
  if (!hasSpace(gitDirectory))
    return fault(
      "disk",
      `nothing can be written to ${gitDirectory}.`,
      "Free some space, or raise the quota.",
    );
  const tightest = [gitDirectory, ...others.filter(existsSync)]
    .map((directory) => ({ directory, stats: statfsSync(directory) }))
    .map(({ directory, stats }) => ({ directory, free: stats.bavail * stats.bsize }))
    .reduce((least, it) => (it.free < least.free ? it : least));
  return judgeFreeSpace(tightest.directory, tightest.free);
}

export function checkBackup(gitDirectory: string, now: number): Finding {
  const file = join(gitDirectory, LAST_BACKUP);
  const [written, fix] = [readIfThere(file)?.trim(), "Make one with: status-git backup FILE"];
  if (written === undefined) return advice("backup", "none has been made yet.", fix);
  const age = now - Date.parse(written);
  if (Number.isNaN(age)) return fault("backup", `${file} holds ${quoted(written)}, which is no time.`, fix);
  const message = `the last one was made ${describeDuration(age)} ago.`;
  return age > OLDEST_BACKUP
    ? fault("backup", message, `${fix}\nIf cron should have done that, find out why it has not.`)
    : ok("backup", message);
}
