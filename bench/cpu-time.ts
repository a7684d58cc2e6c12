import type { ChildProcess } from "node:child_process";
import { readFileSync } from "node:fs";

/** Linux gives these times in hundredths of a second. */
const MILLISECONDS_IN_A_TICK = 10;

/** Milliseconds of user and system time so far, of all its threads and of the children that it has waited for. */
export function cpuTimeOf({ pid }: ChildProcess): number {
  const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
  // The program's name, in brackets, may hold spaces.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const utimeToCstime = fields.slice(11, 15);
  return utimeToCstime.reduce((sum, ticks) => sum + Number(ticks), 0) * MILLISECONDS_IN_A_TICK;
}
