import { readFileSync } from "node:fs";
import { join } from "node:path";

/** Returns the file that records when the scheduler last checked for due drafts. */
export function lastCheckFile(gitDirectory: string): string {
  return join(gitDirectory, "status-git-last-release");
}

export function lastCheck(gitDirectory: string): string | undefined {
  try {
    return readFileSync(lastCheckFile(gitDirectory), "utf8").trim();
  } catch {
    return undefined;
  }
}
