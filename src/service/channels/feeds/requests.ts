import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { UserError } from "../../../model/problem";
import {
  guardedFetch,
  HttpStatusError,
  type Fetched,
  type NetworkPolicy,
} from "../../../network/guarded-fetch";
import { shortHash, type Version } from "./feed";

export const MAX_FEED_BYTES = 5 << 20;
const ACCEPT =
  "application/atom+xml, application/feed+json, application/rss+xml, application/ld+json;q=0.9, */*;q=0.8";

/** Its headers may say when to come back. */
export class Refused extends HttpStatusError {
  constructor(
    status: number,
    readonly headers: Headers,
  ) {
    super(status);
  }
}

async function decompressed({ headers, body }: Fetched): Promise<Buffer> {
  if (body.length === 0 || !/gzip/i.test(headers.get("Content-Encoding") ?? "")) return body;
  return promisify(gunzip)(body, { maxOutputLength: MAX_FEED_BYTES }).catch(() => {
    throw new UserError(`the answer is damaged, or over ${MAX_FEED_BYTES} bytes when unpacked`);
  });
}

export function versionOf(url: string, { headers, body }: Fetched): Version {
  const header = (name: string): string | undefined => headers.get(name)?.slice(0, 500);
  return { url, etag: header("ETag"), lastModified: header("Last-Modified"), digest: shortHash(body) };
}

export function isUnchanged({ status, body }: Fetched, earlier: Version | undefined): boolean {
  return earlier !== undefined && (status === 304 || shortHash(body) === earlier.digest);
}

/** Requests for feeds: compressed, conditional and bounded. */
export class Requests {
  private readonly network: NetworkPolicy;

  constructor(
    network: NetworkPolicy,
    private readonly signal?: AbortSignal,
  ) {
    // A feed is larger than an activity, and is often drawn on demand.
    this.network = { ...network, bytes: MAX_FEED_BYTES, milliseconds: 2 * network.milliseconds };
  }

  /** Throws unless the answer is a success, or says that `earlier` is still current. */
  async get(url: string, earlier?: Version): Promise<Fetched> {
    const answer = await this.request("GET", url, earlier);
    if (answer.status < 300 || (answer.status === 304 && earlier)) return answer;
    throw new Refused(answer.status, answer.headers);
  }

  async request(method: string, url: string, earlier?: Version): Promise<Fetched> {
    const answer = await guardedFetch(this.network, url, {
      method,
      signal: this.signal,
      // These must outlive a redirect to another host, as that is where the validators came from.
      headersFor: () => ({
        Accept: ACCEPT,
        "Accept-Encoding": "gzip",
        ...(earlier?.etag && { "If-None-Match": earlier.etag }),
        ...(earlier?.lastModified && { "If-Modified-Since": earlier.lastModified }),
      }),
    });
    return { ...answer, body: await decompressed(answer) };
  }
}
