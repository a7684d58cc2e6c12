import type { ContentfulStatusCode } from "hono/utils/http-status";

/** An answer in the form that OAuth and Micropub share. */
export class Refusal extends Error {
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
  throw new Refusal(400, "invalid_request", description);
}

/** For trouble on the server that will pass, after which the same request can succeed. */
export function unavailable(description: string): Refusal {
  return new Refusal(503, "temporarily_unavailable", description, { "Retry-After": "60" });
}
