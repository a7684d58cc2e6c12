import dns from "node:dns/promises";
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
  /** After a redirect to another origin, only those that say which format is wanted are sent. */
  headers?: Record<string, string>;
  body?: Uint8Array | string;
  /** Whether an answer that is too long is cut short, and not refused. */
  truncateBody?: boolean;
  /** For headers that depend on the address, as a signature does. It is asked again after a redirect. */
  headersFor?: (url: URL) => Promise<Record<string, string>> | Record<string, string>;
  signal?: AbortSignal;
}

export interface Fetched {
  /** After redirects. */
  url: string;
  /** Where permanent redirects led, before any temporary one. */
  movedTo?: string;
  status: number;
  headers: Headers;
  body: Buffer;
}

export type Streamed = Omit<Fetched, "body"> & { body: IncomingMessage };

const REDIRECTS = [300, 301, 302, 303, 307, 308];

/** The address is one that we never ask, so trying again is no use. */
export class ForbiddenAddress extends UserError {}

/** The system's own lookup waits in a few threads, which a dead name server would take from all others. */
async function askNameServers(host: string): Promise<string[]> {
  if (/(?:^|\.)localhost\.?$/.test(host)) return ["127.0.0.1"];
  const answers = await Promise.allSettled([dns.resolve4(host), dns.resolve6(host)]);
  const addresses = answers.flatMap((answer) => (answer.status === "fulfilled" ? answer.value : []));
  if (addresses.length === 0) throw new UserError(`${host} has no address`);
  return addresses;
}

async function askSystem(host: string): Promise<string[]> {
  return (await dns.lookup(host, { all: true })).map(({ address }) => address);
}

export function networkPolicy(allowsPrivate: boolean): NetworkPolicy {
  return {
    allows: (address) => allowsPrivate || isPublicAddress(address),
    resolve: allowsPrivate ? askSystem : askNameServers,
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
  { method, headers, headersFor, body }: Outgoing,
  policy: NetworkPolicy,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  if (!/^https?:$/.test(url.protocol) || url.username || url.password)
    throw new ForbiddenAddress(`${url.protocol}//${url.host} is no plain web address`);
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (/\.(?:example|invalid)\.?$/.test(host))
    throw new ForbiddenAddress(`${host} is a name that no host can have`);
  const addresses = isIP(host) ? [host] : await Promise.race([policy.resolve(host), aborted(signal)]);
  if (addresses.length === 0 || !addresses.every(policy.allows))
    throw new ForbiddenAddress(`${url.host} is not a public address`);
  const checked = addresses.map((address) => ({ address, family: isIP(address) }));
  const ownHeaders = await headersFor?.(url);
  return new Promise((resolve, reject) => {
    const request = (url.protocol === "https:" ? requestHttps : requestHttp)(url, {
      method,
      headers: { "User-Agent": "status-git", ...headers, ...ownHeaders },
      signal,
      agent: false,
      // The connection goes to what was checked, whatever a second answer of the DNS would say.
      lookup: (_, { all }, done) =>
        all ? done(null, checked) : done(null, checked[0]?.address ?? "", checked[0]?.family),
    });
    request.on("response", resolve).on("error", reject).end(body);
  });
}

async function bodyOf(response: IncomingMessage, limit: number, truncateBody = false): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) <= limit) continue;
    if (truncateBody) break;
    throw new UserError(`the answer is over ${limit} bytes`);
  }
  return Buffer.concat(chunks);
}

/** Any other header may hold a secret, or something else that was meant for the first origin alone. */
function forAnotherOrigin(outgoing: Outgoing): Outgoing {
  const harmless = Object.entries(outgoing.headers ?? {}).filter(([name]) =>
    /^accept(?:-language)?$/i.test(name),
  );
  return { ...outgoing, headers: Object.fromEntries(harmless) };
}

async function followRedirects(
  policy: NetworkPolicy,
  address: string,
  outgoing: Outgoing,
  signal: AbortSignal,
): Promise<Streamed> {
  let url = new URL(address);
  let [movedTo, isPermanent]: [string | undefined, boolean] = [undefined, true];
  for (let redirects = 0; redirects <= policy.redirects; redirects++) {
    const response = await connect(url, outgoing, policy, signal);
    const { statusCode: status = 0, headers, headersDistinct } = response;
    if (!REDIRECTS.includes(status) || !headers.location || (outgoing.method ?? "GET") !== "GET") {
      const fields = Object.entries(headersDistinct).map(([name, values = []]): [string, string] => [
        name,
        values.join(", "),
      ]);
      return { url: url.href, movedTo, status, headers: new Headers(fields), body: response };
    }
    response.destroy();
    const next = new URL(headers.location, url);
    if (next.origin !== url.origin) outgoing = forAnotherOrigin(outgoing);
    isPermanent &&= status === 301 || status === 308;
    if (isPermanent) movedTo = next.href;
    url = next;
  }
  throw new UserError(`it redirects more than ${policy.redirects} times`);
}

/** Like `guardedFetch`, for a body too large to hold. `consume` must bound its size, and is within the time limit. */
export async function guardedStream<T>(
  policy: NetworkPolicy,
  address: string,
  outgoing: Outgoing,
  consume: (answer: Streamed) => Promise<T>,
): Promise<T> {
  outgoing.signal?.throwIfAborted();
  // `AbortSignal.timeout` would keep each finished request in memory until its time was up.
  const timeout = new AbortController();
  const timer = setTimeout(
    () => timeout.abort(new Error("it was aborted, as it took too long")),
    policy.milliseconds,
  );
  const stop = (): void => timeout.abort(outgoing.signal?.reason);
  outgoing.signal?.addEventListener("abort", stop);
  try {
    const answer = await followRedirects(policy, address, outgoing, timeout.signal);
    return await consume(answer).finally(() => answer.body.destroy());
  } finally {
    clearTimeout(timer);
    outgoing.signal?.removeEventListener("abort", stop);
  }
}

/** A request to an address that a stranger may have chosen. Only a GET follows redirects. */
export function guardedFetch(
  policy: NetworkPolicy,
  address: string,
  outgoing: Outgoing = {},
): Promise<Fetched> {
  return guardedStream(policy, address, outgoing, async (answer) => ({
    ...answer,
    body: await bodyOf(answer.body, policy.bytes, outgoing.truncateBody),
  }));
}

/** The other server has answered with a status other than success. */
export class HttpStatusError extends UserError {
  constructor(readonly status: number) {
    super(`it answered ${status}`);
  }
}

export function ensureOk<Answer extends { status: number }>(answer: Answer): Answer {
  if (answer.status < 200 || answer.status >= 300) throw new HttpStatusError(answer.status);
  return answer;
}

/** Whether asking again later is no use. A 401 can mean that our key could not be fetched just then. */
export function isPermanentFailure(failure: unknown): boolean {
  if (failure instanceof HttpStatusError)
    return failure.status < 500 && ![401, 408, 429].includes(failure.status);
  return failure instanceof ForbiddenAddress;
}
