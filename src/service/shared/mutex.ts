/** Runs asynchronous steps one after another. One that fails holds up no other. */
export class Mutex {
  private last: Promise<unknown> = Promise.resolve();

  run<T>(step: () => Promise<T>): Promise<T> {
    const result = this.last.then(step);
    this.last = result.catch(() => undefined);
    return result;
  }

  /** Ends when all steps that have been asked for so far have. */
  idle(): Promise<unknown> {
    return this.last;
  }
}
