// The writing page is a Micropub app, which shows its cookie and a proof in place of a token.
import type { Decision, ListedResponse } from "../../service/wire/listed-response";
import { SERVICE_ROUTES } from "../../model/service-routes";
import { PROOF_HEADER, REFUSED_HEADER } from "../../service/wire/headers";
import type { Markup, StatusFields } from "../../model/status";
import { data, word } from "./page";

export type Photo = string | { value: string; alt: string };
export type Properties = Partial<Record<string, Photo[]>>;

export interface Item {
  properties: Properties;
  "status-git": {
    markup: Markup;
    draft: StatusFields["draft"];
    hasChosenTime: boolean;
    revision: string;
    previews: Record<string, string>;
  };
}

interface RefusalJson {
  error?: string;
  error_description?: string;
  url?: string;
  revision?: string;
}

/** The service has answered, and not done it. */
export class Refused extends Error {
  constructor(readonly details: RefusalJson) {
    // The service's messages are written to follow "error:", and here they follow a full stop.
    super(details.error_description?.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()));
  }
}

/** A change was sent and no answer came, so it may or may not have been made. */
export class NoAnswer extends Error {}

export function valueOf(value: Photo | undefined): string {
  return typeof value === "object" ? value.value : (value ?? "");
}

async function ask(
  route: string,
  { headers, ...init }: RequestInit & { headers?: Record<string, string> } = {},
): Promise<Response> {
  // An upload alone changes nothing on the site.
  const Failure = init.method === "POST" && route !== SERVICE_ROUTES.media ? NoAnswer : Error;
  const response = await fetch(data.basePath + route, {
    ...init,
    headers: { ...headers, [PROOF_HEADER]: data.proof },
  }).catch(() => {
    throw new Failure(word("noConnection"));
  });
  if (response.ok) return response;
  // The web server answers for a service that is down, and not in JSON.
  const refusal = (await response.json().catch(() => ({}))) as RefusalJson;
  throw refusal.error ? new Refused(refusal) : new Failure(`${word("noConnection")} (${response.status})`);
}

/** With a `revision`, the status is changed only if it is still at that one. */
export function send(
  request: object,
  { key, revision }: { key?: string; revision?: string } = {},
): Promise<Response> {
  const headers = {
    "Content-Type": "application/json",
    ...(key && { "Idempotency-Key": key }),
    ...(revision !== undefined && { "If-Match": `"${revision}"` }),
  };
  return ask(SERVICE_ROUTES.micropub, { method: "POST", headers, body: JSON.stringify(request) });
}

export async function urlIn(response: Response): Promise<string> {
  const answer = (await response.json().catch(() => {
    throw new NoAnswer(word("noConnection"));
  })) as { url: string };
  return answer.url;
}

export async function upload(file: Blob, versions: readonly Blob[], name = "photo"): Promise<string> {
  const body = new FormData();
  body.append("file", file, name);
  for (const version of versions) body.append("version", version, "version");
  return urlIn(await ask(SERVICE_ROUTES.media, { method: "POST", body }));
}

export async function itemAt(url: string): Promise<Item> {
  const query = new URLSearchParams({ q: "source", url }).toString();
  return (await (await ask(`${SERVICE_ROUTES.micropub}?${query}`)).json()) as Item;
}

export async function recentItems(): Promise<Item[]> {
  const list = async (state: string): Promise<Item[]> =>
    (
      (await (await ask(`${SERVICE_ROUTES.micropub}?q=source&post-status=${state}`)).json()) as {
        items: Item[];
      }
    ).items;
  return (await Promise.all(["draft", "published"].map(list))).flat();
}

export async function waitingResponses(): Promise<{ waiting: ListedResponse[]; refusedCount: number }> {
  const response = await ask(SERVICE_ROUTES.responses);
  const refusedCount = Number(response.headers.get(REFUSED_HEADER));
  return { waiting: (await response.json()) as ListedResponse[], refusedCount };
}

export async function decide(decision: Decision, id: string): Promise<void> {
  await ask(SERVICE_ROUTES.responses, { method: "POST", body: new URLSearchParams({ decision, id }) });
}
