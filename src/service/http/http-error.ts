import type { ContentfulStatusCode } from "hono/utils/http-status";

/** An error that becomes an answer, in the form that OAuth and Micropub share. */
export class HttpError extends Error {
  constructor(
    readonly status: ContentfulStatusCode,
    readonly error: string,
    description: string,
    readonly headers: Record<string, string> = {},
    /** Further fields of the answer's JSON. */
    readonly details: Record<string, string | undefined> = {},
  ) {
    super(description);
  }
}

export function invalid(description: string): never {
  throw new HttpError(400, "invalid_request", description);
}

/** For trouble on the server that will pass, after which the same request can succeed. */
export function unavailable(description: string): HttpError {
  return new HttpError(503, "temporarily_unavailable", description, { "Retry-After": "60" });
}

export function tooManyRequests(description: string, seconds: number): HttpError {
  return new HttpError(429, "slow_down", description, { "Retry-After": String(seconds) });
}
