/** What is wrong with one source. Its message gives the cause, then the fix. */
export class SourceFault extends Error {
  constructor(message: string, line?: number) {
    super(line ? `line ${line}: ${message}` : message);
  }
}

/** Says nothing of the source itself, which the next push tries again. */
export class NotTried extends SourceFault {}

/** A source that runs into one of the engine's limits costs only itself. Any other error is thrown on. */
export function asFault(error: unknown): SourceFault {
  if (error instanceof SourceFault) return error;
  if (error instanceof RangeError)
    return new SourceFault("it is too large or too deeply nested to be made. Part it.");
  throw error;
}
