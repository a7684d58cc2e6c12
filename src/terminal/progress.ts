import type { Progress } from "../model/progress";
import { printError } from "./print";

const INTERVAL = 1000;

/** Prints a line a second at most, so quick work stays silent. Whole lines also survive git's relay. */
export function startProgress(): Progress {
  let last = performance.now();
  return (describe) => {
    if (performance.now() - last < INTERVAL) return;
    last = performance.now();
    printError(describe());
  };
}
