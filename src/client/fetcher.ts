import { parseUrl } from "../model/parse-url";
import { messageOf, UserError } from "../model/problem";
import type { Limits } from "./interface";

export interface FetchResult {
  /** After redirects. */
  url: string;
  status: number;
  /** In lower case, without parameters. */
  mediaType: string;
  link: string;
  body: Buffer;
}

/** The server did not respond, so retrying would only double the wait. */
export class Unreachable extends UserError {}

const ACCEPT = "application/ld+json, application/json;q=0.9, */*;q=0.5";

function webAddress(written: string, base?: string): URL {
  const url = parseUrl(written, base);
  if (url?.protocol === "https:" || url?.protocol === "http:") return url;
  throw new UserError(`${written} is not an http or https address. Write it like https://status.example/.`);
}

/** Makes the requests of one read, within its limits. */
export class Fetcher {
  private readonly deadline: number;
  private requests = 0;
  private bytes = 0;

  constructor(
    private readonly limits: Limits,
    private readonly fetch: typeof globalThis.fetch,
  ) {
    this.deadline = Date.now() + limits.totalMilliseconds;
  }

  async request(method: "GET" | "HEAD", address: string): Promise<FetchResult> {
    const signal = AbortSignal.timeout(
      Math.max(0, Math.min(this.limits.milliseconds, this.deadline - Date.now())),
    );
    let url = webAddress(address);
    try {
      for (let redirects = 0; redirects <= this.limits.redirects; redirects++) {
        if (++this.requests > this.limits.requests)
          throw new UserError(`gave up after ${this.limits.requests} requests, at ${url.href}.`);
        const response = await this.fetch(url, {
          method,
          signal,
          redirect: "manual",
          headers: { Accept: ACCEPT },
        });
        const location = response.status >= 300 && response.status < 400 && response.headers.get("Location");
        if (!location) return await this.answerOf(url.href, response);
        await response.body?.cancel();
        url = webAddress(location, url.href);
      }
    } catch (error) {
      if (error instanceof UserError) throw error;
      const cause = signal.aborted ? "it took too long" : messageOf((error as Error).cause ?? error);
      throw new Unreachable(`could not load ${url.href}: ${cause}. Check the address, and try again.`);
    }
    throw new UserError(`${address} redirects more than ${this.limits.redirects} times, or in a loop.`);
  }

  private async answerOf(url: string, { status, headers, body }: Response): Promise<FetchResult> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of (body ?? []) as unknown as AsyncIterable<Uint8Array>) {
      chunks.push(chunk);
      size += chunk.length;
      this.bytes += chunk.length;
      if (size > this.limits.bytes)
        throw new UserError(`${url} is larger than the limit of ${this.limits.bytes} bytes.`);
      if (this.bytes > this.limits.totalBytes)
        throw new UserError(`gave up after ${this.limits.totalBytes} bytes, at ${url}.`);
    }
    const mediaType = (headers.get("Content-Type") ?? "").replace(/;.*/s, "").trim().toLowerCase();
    return { url, status, mediaType, link: headers.get("Link") ?? "", body: Buffer.concat(chunks) };
  }
}
