/** What is wrong with one source. Its message gives the cause, then the fix. */
export class SourceFault extends Error {
  constructor(message: string, line?: number) {
    super(line ? `line ${line}: ${message}` : message);
  }
}

/** Says nothing of the source itself, which the next push tries again. */
export class NotTried extends SourceFault {}
