import { signal } from "@preact/signals";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { Actions, Queries } from "../../../service/wire/app-calls";
import { PROOF_HEADER } from "../../../service/wire/headers";
import type { RefusalJson } from "../../../service/wire/refusals";
import { data, proof } from "../page";
import { NoAnswer, Refused } from "./failures";

/** In milliseconds. A change waits until the site is published, and a query may ask another server. */
export const TIMEOUTS = { query: 20_000, change: 30_000 };

/** Set once the service no longer knows this browser, or knows it by a newer page. */
export const lostSignIn = signal<"revoked" | "replaced" | undefined>(undefined);

interface Options {
  headers?: Record<string, string>;
  body?: BodyInit;
  timeout?: number;
  /** Whether the request changes anything that the owner can see. */
  isChange?: boolean;
}

/** The app shows its cookie and its proof in place of a token. With a `body`, the request is a POST. */
export async function request<Answer>(
  route: string,
  { headers, body, isChange = body !== undefined, timeout }: Options = {},
): Promise<Answer> {
  const signal = AbortSignal.timeout(timeout ?? (isChange ? TIMEOUTS.change : TIMEOUTS.query));
  let response: Response, json: unknown;
  try {
    const method = body === undefined ? "GET" : "POST";
    response = await fetch(data.basePath + route, {
      method,
      body,
      signal,
      headers: { ...headers, [PROOF_HEADER]: proof },
    });
    // The web server answers for a service that is down, and not in JSON.
    json = response.status === 204 ? undefined : await response.json();
  } catch {
    throw new NoAnswer(isChange, signal.aborted);
  }
  if (response.ok) return json as Answer;
  if (response.status === 401) lostSignIn.value = "revoked";
  if (response.status === 403) lostSignIn.value = "replaced";
  throw new Refused(response.status, json as RefusalJson);
}

export function query<Name extends keyof Queries>(
  name: Name,
  input: Queries[Name][0],
  timeout?: number,
): Promise<Queries[Name][1]> {
  return request(`${SERVICE_ROUTES.app}/${name}?input=${encodeURIComponent(JSON.stringify(input))}`, {
    timeout,
  });
}

export function act<Name extends keyof Actions>(
  name: Name,
  input: Actions[Name][0],
): Promise<Actions[Name][1]> {
  return request(`${SERVICE_ROUTES.app}/${name}`, { body: JSON.stringify(input) });
}
