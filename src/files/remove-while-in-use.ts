import { rmSync } from "node:fs";

/** A child that outlives us may still add a file, which Node's own retries would not look for. */
export function removeWhileInUse(directory: string, triesLeft = 10): void {
  try {
    rmSync(directory, { recursive: true, force: true });
  } catch (error) {
    if (triesLeft === 0) throw error;
    removeWhileInUse(directory, triesLeft - 1);
  }
}
