const MOST_AT_ONCE = 32;
/** A request that takes longer goes on, but gives up its slot. So dead servers cannot hold them all. */
const HELD_FOR = 250;

/** Keeps a large audience from being asked all in one moment. */
export class Slots {
  private free = MOST_AT_ONCE;
  private readonly waiting: (() => void)[] = [];

  async use(step: () => Promise<void>): Promise<void> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    let isHeld = true;
    const release = (): void => {
      const next = isHeld && (this.waiting.shift() ?? (() => this.free++));
      isHeld = false;
      if (next) next();
    };
    const timer = setTimeout(release, HELD_FOR);
    await step().finally(() => (clearTimeout(timer), release()));
  }
}
