import { setTimeout as sleep } from "node:timers/promises";

/** Waits, but no longer than until `signal` says stop. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return sleep(milliseconds, undefined, { signal }).catch(() => undefined);
}
