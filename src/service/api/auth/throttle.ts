import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { tooManyRequests } from "../../http/http-error";

const FREE_FAILURES = 10;
/** After those, an address gets one try in this many milliseconds. */
const PAUSE = 500;
const MAX_WAIT = 5000;
const FORGOTTEN_AFTER = 600_000;
const MAX_ADDRESSES = 10_000;

interface History {
  failures: number;
  lastFailure: number;
  nextTry: number;
  /** The hashes that have worked from this address. They never wait, so a guesser beside the owner locks nobody out. */
  proven: Set<string>;
}

/** Slows the guessing of secrets, by the address that it comes from. */
export class Throttle {
  private readonly histories = new LRUCache<string, History>({ max: MAX_ADDRESSES });

  async attempt<Found>(
    address: string,
    hash: string,
    check: () => Found | undefined,
  ): Promise<Found | undefined> {
    const history = this.historyOf(address);
    if (performance.now() - history.lastFailure > FORGOTTEN_AFTER) history.failures = 0;
    if (history.failures >= FREE_FAILURES && !history.proven.has(hash)) {
      const wait = Math.max(0, history.nextTry - performance.now()) + PAUSE;
      if (wait > MAX_WAIT) throw tooManyRequests("too many wrong tries. Wait a moment.", 5);
      history.nextTry = performance.now() + wait;
      await sleep(wait);
    }
    const found = check();
    if (found) history.proven.add(hash);
    else [history.failures, history.lastFailure] = [history.failures + 1, performance.now()];
    return found;
  }

  private historyOf(address: string): History {
    const history = this.histories.get(address) ?? {
      failures: 0,
      lastFailure: 0,
      nextTry: 0,
      proven: new Set(),
    };
    this.histories.set(address, history);
    return history;
  }
}
