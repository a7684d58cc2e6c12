// Asks the old and the new address from outside, as readers and other servers will. Each check returns its fault, if any.
import { jsonOf, request } from "../doctor/request";
import { wholeHandle } from "../model/account";
import { SERVICE_ROUTES } from "../model/service-routes";
import type { DomainState } from "../service/wire/domain";

export type Fault = string | undefined;
type Account = NonNullable<DomainState["account"]>;

interface Answer {
  /** What happened, as the end of a sentence. */
  outcome: string;
  status?: number;
  location?: string;
  json: Record<string, unknown>;
}

async function ask(url: string, init: RequestInit = {}): Promise<Answer> {
  const answer = await request(url, init);
  if ("cause" in answer) return { outcome: `it cannot be reached (${answer.cause})`, json: {} };
  const { status, location, body } = answer;
  const outcome = location ? `it redirects to ${location} with ${status}` : `it answers ${status}`;
  return { outcome, status, location, json: { ...jsonOf<object>(body) } };
}

function actorAt(siteUrl: string): string {
  return `${siteUrl}${SERVICE_ROUTES.actors}/site`;
}

/** `knownAs` are the addresses by which the published site may call itself. */
export async function checkSite(siteUrl: string, knownAs: readonly string[]): Promise<Fault> {
  const url = `${siteUrl}/about/index.jsonld`;
  const { json, outcome } = await ask(url);
  return knownAs.includes(String(json["@id"]))
    ? undefined
    : `${siteUrl} does not serve this site: asked for ${url}, ${outcome}.`;
}

export async function checkRedirect(formerUrl: string, publicUrl: string): Promise<Fault> {
  const route = "/statuses/2000-01/example";
  const { status, location, outcome } = await ask(formerUrl + route);
  return (status === 301 || status === 308) && location === publicUrl + route
    ? undefined
    : `${formerUrl} does not redirect permanently to ${publicUrl}: asked for a permalink, ${outcome}.`;
}

/** Before the move, the service does not know the new address's path. Its own kind of 404 shows that it was reached. */
export async function checkService(siteUrl: string): Promise<Fault> {
  const url = siteUrl + SERVICE_ROUTES.health;
  const { json, outcome } = await ask(url);
  return json.version || json.error_description
    ? undefined
    : `${siteUrl} does not reach the service: asked for ${url}, ${outcome}.`;
}

/** What a server needs before it believes a Move: the actor with our key, its WebFinger, its inbox and any `alias`. */
export async function checkAccount(
  siteUrl: string,
  { handle, publicKeyPem }: Account,
  alias?: string,
): Promise<Fault> {
  const [id, name] = [actorAt(siteUrl), wholeHandle(handle, siteUrl)];
  const actor = await ask(id, { headers: { Accept: "application/activity+json" } });
  if (actor.status !== 200)
    return `${siteUrl} does not reach the service: asked for ${id}, ${actor.outcome}.`;
  if ((actor.json.publicKey as Partial<Account> | undefined)?.publicKeyPem !== publicKeyPem)
    return `${id} is not this site's account, as it has another key.`;
  if (actor.json.id !== id)
    return `${id} answers as another address. The web server must pass the Host header to the service.`;
  if (alias && ![actor.json.alsoKnownAs].flat().includes(actorAt(alias)))
    return `${id} does not name the old account as its own.`;

  const query = new URLSearchParams({ resource: `acct:${name.slice(1)}` }).toString();
  const finger = await ask(`${new URL(siteUrl).origin}/.well-known/webfinger?${query}`);
  if (!JSON.stringify(finger.json.links ?? "").includes(JSON.stringify(id)))
    return `WebFinger does not find ${name}: ${finger.outcome}.`;
  // The service refuses an empty activity in words of its own.
  const inbox = await ask(siteUrl + SERVICE_ROUTES.inbox, { method: "POST", body: "{}" });
  return inbox.json.error_description
    ? undefined
    : `the inbox of ${name} does not reach the service: ${inbox.outcome}.`;
}
