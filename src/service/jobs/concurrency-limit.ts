const MAX_CONCURRENT = 32;
/** A task that takes longer goes on, but gives up its slot. So dead servers cannot hold all the slots. */
const SLOT_MILLISECONDS = 250;

/** Keeps a large audience from being asked all in one moment. */
export class ConcurrencyLimit {
  private free = MAX_CONCURRENT;
  private readonly waiting: (() => void)[] = [];

  async run<T>(task: () => Promise<T>): Promise<T> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    let isHeld = true;
    const release = (): void => {
      const next = isHeld && (this.waiting.shift() ?? (() => this.free++));
      isHeld = false;
      if (next) next();
    };
    const timer = setTimeout(release, SLOT_MILLISECONDS);
    return task().finally(() => (clearTimeout(timer), release()));
  }
}
