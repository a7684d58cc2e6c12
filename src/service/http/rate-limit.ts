import type { Context } from "hono";
import { LRUCache } from "lru-cache";
import { MINUTE } from "../shared/durations";
import { tooManyRequests } from "./http-error";

const MAX_CONCURRENT = { fromOneAddress: 64, inAll: 256 };
const MAX_ADDRESSES = 10_000;

/** The last address in the header is the one that our own web server added. */
export function clientAddressOf(context: Context): string {
  return context.req.header("X-Forwarded-For")?.split(",").at(-1)?.trim() ?? "";
}

/** Bounds the work that strangers can ask for. Their servers try again after a 429. */
export class RateLimit {
  private readonly recent = new LRUCache<string, number>({
    max: MAX_ADDRESSES,
    ttl: MINUTE,
    noUpdateTTL: true,
  });
  /** The address of each request under way. */
  private readonly present: string[] = [];

  constructor(private readonly options: { perMinute: number; onRefusal?: () => void }) {}

  /** Counts further requests against the sender's allowance, and returns its count in this minute. */
  charge(context: Context, requests: number): number {
    const address = clientAddressOf(context);
    const count = (this.recent.get(address) ?? 0) + requests;
    this.recent.set(address, count);
    return count;
  }

  async run<T>(context: Context, answer: () => Promise<T>): Promise<T> {
    const [{ present }, address] = [this, clientAddressOf(context)];
    if (
      this.charge(context, 1) > this.options.perMinute ||
      present.length >= MAX_CONCURRENT.inAll ||
      present.filter((it) => it === address).length >= MAX_CONCURRENT.fromOneAddress
    ) {
      this.options.onRefusal?.();
      throw tooManyRequests("too many requests. Try again in a minute.", 60);
    }
    present.push(address);
    return answer().finally(() => present.splice(present.indexOf(address), 1));
  }
}
