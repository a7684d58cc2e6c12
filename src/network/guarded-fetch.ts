import { lookup } from "node:dns/promises";
import { request as requestHttp, type IncomingMessage } from "node:http";
import { request as requestHttps } from "node:https";
import { isIP } from "node:net";
import { UserError } from "../model/problem";
import { isPublicAddress } from "./public-address";

export interface NetworkPolicy {
  /** Whether a connection may be made to an IP address. */
  allows: (address: string) => boolean;
  resolve: (host: string) => Promise<string[]>;
  milliseconds: number;
  bytes: number;
  redirects: number;
}

export interface Outgoing {
  method?: string;
  headers?: Record<string, string>;
  body?: Uint8Array | string;
}

export interface Fetched {
  /** After redirects. */
  url: string;
  status: number;
  headers: Headers;
  body: Buffer;
}

/** The address is one that we never ask, so trying again is no use. */
export class ForbiddenAddress extends UserError {}

export function networkPolicy(allowsPrivate: boolean): NetworkPolicy {
  return {
    allows: (address) => allowsPrivate || isPublicAddress(address),
    resolve: async (host) => (await lookup(host, { all: true })).map(({ address }) => address),
    milliseconds: 10_000,
    bytes: 1 << 20,
    redirects: 5,
  };
}

function aborted(signal: AbortSignal): Promise<never> {
  return new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason as Error)));
}

async function connect(
  url: URL,
  { method, headers, body }: Outgoing,
  policy: NetworkPolicy,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  if (!/^https?:$/.test(url.protocol) || url.username || url.password)
    throw new ForbiddenAddress(`${url.protocol}//${url.host} is no plain web address`);
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const addresses = isIP(host) ? [host] : await Promise.race([policy.resolve(host), aborted(signal)]);
  if (addresses.length === 0 || !addresses.every(policy.allows))
    throw new ForbiddenAddress(`${url.host} is not a public address`);
  const checked = addresses.map((address) => ({ address, family: isIP(address) }));
  return new Promise((resolve, reject) => {
    const request = (url.protocol === "https:" ? requestHttps : requestHttp)(url, {
      method,
      headers: { "User-Agent": "status-git", ...headers },
      signal,
      agent: false,
      // The connection goes to what was checked, whatever a second answer of the DNS would say.
      lookup: (_, { all }, done) =>
        all ? done(null, checked) : done(null, checked[0]?.address ?? "", checked[0]?.family),
    });
    request.on("response", resolve).on("error", reject).end(body);
  });
}

async function bodyOf(response: IncomingMessage, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > limit) throw new UserError(`the answer is over ${limit} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A request to an address that a stranger may have chosen. Only a GET follows redirects. */
export async function guardedFetch(
  policy: NetworkPolicy,
  address: string,
  outgoing: Outgoing = {},
): Promise<Fetched> {
  const signal = AbortSignal.timeout(policy.milliseconds);
  let url = new URL(address);
  for (let redirects = 0; redirects <= policy.redirects; redirects++) {
    const response = await connect(url, outgoing, policy, signal);
    const { statusCode: status = 0, headers, headersDistinct } = response;
    if (status < 300 || status >= 400 || !headers.location || (outgoing.method ?? "GET") !== "GET") {
      const fields = Object.entries(headersDistinct).map(([name, values = []]): [string, string] => [
        name,
        values.join(", "),
      ]);
      return {
        url: url.href,
        status,
        headers: new Headers(fields),
        body: await bodyOf(response, policy.bytes),
      };
    }
    response.destroy();
    url = new URL(headers.location, url);
  }
  throw new UserError(`it redirects more than ${policy.redirects} times`);
}
