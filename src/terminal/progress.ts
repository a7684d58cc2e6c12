import type { Progress } from "../model/progress";
import { printError } from "./print";

/** The time between progress lines, in seconds. */
const INTERVAL = 1;

/** Prints at most one line a second, so quick work stays silent. Whole lines also survive being relayed by git. */
export function startProgress(): Progress {
  let last = process.uptime();
  return (describe) => {
    if (process.uptime() - last < INTERVAL) return;
    last = process.uptime();
    printError(describe());
  };
}
