import { HOUR, SECOND } from "../shared/durations";

/** How long to wait before the next try. Waiting as long again as so far doubles the pause, with no count to store. */
export function backoff(waitedSoFar: number): number {
  return Math.min(Math.max(waitedSoFar, 2 * SECOND), 6 * HOUR);
}
