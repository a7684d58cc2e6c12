import type { MiddlewareHandler } from "hono";
import { senderOf } from "../api/auth/authenticator";
import { Refusal } from "./http-error";

const MINUTE = 60_000;
const MOST_AT_ONCE = { fromOneAddress: 16, inAll: 64 };
const MOST_ADDRESSES = 50_000;

/** Bounds the work that strangers can ask of a route. Their servers try again after a 429. */
export function limitingStrangers(mostInAMinute: number): MiddlewareHandler {
  const recent = new Map<string, number>();
  const present: string[] = [];
  let since = performance.now();
  return async (context, next) => {
    if (performance.now() - since > MINUTE || recent.size > MOST_ADDRESSES) {
      recent.clear();
      since = performance.now();
    }
    const address = senderOf(context);
    const count = (recent.get(address) ?? 0) + 1;
    recent.set(address, count);
    if (
      count > mostInAMinute ||
      present.length >= MOST_AT_ONCE.inAll ||
      present.filter((it) => it === address).length >= MOST_AT_ONCE.fromOneAddress
    )
      throw new Refusal(429, "slow_down", "too many requests. Try again in a minute.", {
        "Retry-After": "60",
      });
    present.push(address);
    await next().finally(() => present.splice(present.indexOf(address), 1));
  };
}
