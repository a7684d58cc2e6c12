/** Something wrong with the author's files. It never stops the rest from being published. */
export interface Problem {
  severity: "skipped" | "warning";
  /** The file or directory, relative to the root of the branch. */
  path: string;
  /** The cause, then the fix. */
  message: string;
  /** The missing Git LFS object that causes the problem. */
  missingFile?: { object: string; size: number };
}

export function skipped(path: string, message: string): Problem {
  return { severity: "skipped", path, message };
}

export function warning(path: string, message: string): Problem {
  return { severity: "warning", path, message };
}

export function describeProblem({ severity, path, message }: Problem): string {
  return `${severity} ${path}: ${message}`;
}

/** An expected failure. Its message gives the cause and the fix, so it needs no stack trace. */
export class UserError extends Error {
  override name = "UserError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** Quotes a value for a message, on one line and truncated. */
export function quoted(value: string): string {
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}
