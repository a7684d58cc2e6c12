import { printError } from "./print";

const INTERVAL = 1000;

export type Progress = (describe: () => string) => void;

/** Prints a line a second at most, so quick work stays silent. Whole lines also survive git's relay. */
export function startProgress(): Progress {
  let last = performance.now();
  return (describe) => {
    if (performance.now() - last < INTERVAL) return;
    last = performance.now();
    printError(describe());
  };
}
