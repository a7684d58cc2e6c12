/** An error in one source. Its message gives the cause, then the fix. */
export class SourceError extends Error {
  constructor(message: string, line?: number) {
    super(line ? `line ${line}: ${message}` : message);
  }
}

/** An error that is not caused by the source itself, so the next push retries it. */
export class RetryableError extends SourceError {}

/**
 * Converts hitting one of the JavaScript engine's limits into an error of that source alone. Rethrows any other error.
 */
export function toSourceError(error: unknown): SourceError {
  if (error instanceof SourceError) return error;
  if (error instanceof RangeError)
    return new SourceError("it is too large or too deeply nested to be made. Part it.");
  throw error;
}
