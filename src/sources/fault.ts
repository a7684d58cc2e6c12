/** An error in one source. Its message gives the cause, then the fix. */
export class SourceFault extends Error {
  constructor(message: string, line?: number) {
    super(line ? `line ${line}: ${message}` : message);
  }
}

/** An error that is not caused by the source itself, so the next push retries it. */
export class NotTried extends SourceFault {}

/**
 * Converts hitting one of the JavaScript engine's limits into an error of that source alone. Rethrows any other error.
 */
export function asFault(error: unknown): SourceFault {
  if (error instanceof SourceFault) return error;
  if (error instanceof RangeError)
    return new SourceFault("it is too large or too deeply nested to be made. Part it.");
  throw error;
}
