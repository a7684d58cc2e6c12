import type { Progress } from "../model/progress";
import { printError } from "./print";

/** In seconds. `performance` would take longer to load than some pushes take to draw. */
const INTERVAL = 1;

/** Prints a line a second at most, so quick work stays silent. Whole lines also survive git's relay. */
export function startProgress(): Progress {
  let last = process.uptime();
  return (describe) => {
    if (process.uptime() - last < INTERVAL) return;
    last = process.uptime();
    printError(describe());
  };
}
