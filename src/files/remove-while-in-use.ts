import { rmSync } from "node:fs";

/** Removes a directory that a child process may still be adding files to. Node's own retries miss such files. */
export function removeWhileInUse(directory: string, triesLeft = 10): void {
  try {
    rmSync(directory, { recursive: true, force: true });
  } catch (error) {
    if (triesLeft === 0) throw error;
    removeWhileInUse(directory, triesLeft - 1);
  }
}
