import { ECDH } from "node:crypto";
import { isIP } from "node:net";
import * as z from "zod/mini";
import { parseUrl } from "../../../model/parse-url";
import { UserError } from "../../../model/problem";
import type { NetworkPolicy } from "../../../network/guarded-fetch";
import type { StoredSubscription } from "../../store/push-subscriptions";

const MAX_ENDPOINT_LENGTH = 4096;

const Subscription = z.object({
  endpoint: z.string(),
  keys: z.object({ p256dh: z.string(), auth: z.string() }),
});

function refusal(problem: string): UserError {
  return new UserError(
    `the push subscription ${problem}. Send what the browser's PushSubscription.toJSON() gives.`,
  );
}

/** The addresses of a host name are checked at each push, as they may change. */
function checkEndpoint(endpoint: string, network: NetworkPolicy): void {
  const url = endpoint.length <= MAX_ENDPOINT_LENGTH ? parseUrl(endpoint) : undefined;
  const protocols = network.allows("127.0.0.1") ? ["https:", "http:"] : ["https:"];
  if (!url || !protocols.includes(url.protocol) || url.username || url.password)
    throw refusal("has an endpoint that is no plain https address");
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (isIP(host) && !network.allows(host)) throw refusal("has an endpoint that is not a public address");
}

function decodeKey(name: string, written: string, size: number): Buffer {
  const bytes = Buffer.from(written, "base64url");
  if (!/^[\w+/-]+={0,2}$/.test(written) || bytes.length !== size)
    throw refusal(`needs keys.${name} to be ${size} bytes in base64url`);
  return bytes;
}

function isOnCurve(point: Buffer): boolean {
  try {
    return point.equals(ECDH.convertKey(point, "prime256v1") as Buffer);
  } catch {
    return false;
  }
}

/** Refuses a subscription that no push could be sent to. */
export function parseSubscription(
  given: unknown,
  network: NetworkPolicy,
): Omit<StoredSubscription, "grantId"> {
  const { data } = Subscription.safeParse(given);
  if (!data) throw refusal("needs an endpoint, keys.p256dh and keys.auth");
  checkEndpoint(data.endpoint, network);
  const [point, auth] = [decodeKey("p256dh", data.keys.p256dh, 65), decodeKey("auth", data.keys.auth, 16)];
  if (!isOnCurve(point)) throw refusal("needs keys.p256dh to be a public key on the curve P-256");
  return { endpoint: data.endpoint, p256dh: point.toString("base64url"), auth: auth.toString("base64url") };
}
