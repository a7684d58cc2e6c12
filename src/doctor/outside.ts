// The checks that are made through the site's public address, as readers and other servers see it.
import { buildIdOf } from "../files/build-id";
import { NO_HANDLE, wholeHandle } from "../model/account";
import { advice, fault, ok, type Finding } from "../model/health";
import { parseUrl } from "../model/parse-url";
import { SERVICE_ROUTES } from "../model/service-routes";
import type { Expected } from "./inside";
import { healthIn } from "./installation";
import { get, isTlsFailure, jsonOf, type Answer, type NoAnswer } from "./request";

const ACTIVITY_TYPE = "application/activity+json";
const CONFIGURE = "Run status-git setup, which writes the web server's configuration.";

function describe(answer: Answer | NoAnswer): string {
  if ("cause" in answer) return `gives no answer (${answer.cause})`;
  return answer.location ? `redirects to ${answer.location}` : `answers ${answer.status}`;
}

function fixForSilence(failure: NoAnswer, url: string): string {
  const { hostname, port } = new URL(url);
  if (/ENOTFOUND|EAI_AGAIN/.test(failure.code))
    return `Give ${hostname} a DNS record (A or AAAA) with the server's address. A new record can take an hour to be seen.`;
  if (isTlsFailure(failure))
    return `The web server has no valid certificate for ${hostname}. Caddy gets one by itself once the name leads to the server and ports 80 and 443 are open. Its log: journalctl -u caddy`;
  return `Check that the web server runs, that ${hostname} leads to its machine, and that no firewall blocks ${port ? `port ${port}` : "ports 80 and 443"}. If Caddy has stopped or has lost the site, status-git setup mends that.`;
}

export async function checkSite({ url, publicDirectory, samples }: Expected): Promise<Finding> {
  const home = await get(`${url}/`, "text/html");
  if ("cause" in home) return fault("site", `${url}/ ${describe(home)}.`, fixForSilence(home, url));
  const serve = `The web server must serve ${publicDirectory} at that address. ${CONFIGURE}`;
  if (home.status === 403) {
    const fix = `Let the web server's user read ${publicDirectory} and enter every directory above it. For Caddy, status-git setup does that.`;
    return fault("site", `${url}/ answers 403.`, fix);
  }
  if (home.status !== 200) return fault("site", `${url}/ ${describe(home)}.`, serve);
  for (const [route, digest] of samples) {
    const answer = await get(url + route);
    if ("cause" in answer || answer.status !== 200)
      return fault("site", `${url + route} ${describe(answer)}, though its file is there.`, serve);
    if (buildIdOf(answer.body) !== digest) {
      const fix = `${serve} If a cache or a CDN stands in front of it, clear that.`;
      return fault("site", `${url + route} is not the file that was last published.`, fix);
    }
  }
  return ok("site", `${url}/ ${samples.length > 0 ? "serves the published files" : "answers"}.`);
}

async function checkProxy(url: string, { port, health }: NonNullable<Expected["service"]>): Promise<Finding> {
  const address = url + SERVICE_ROUTES.health;
  const answer = await get(address);
  const seen = "body" in answer ? healthIn(answer.body) : undefined;
  if (seen && seen.build === health.build && seen.site === health.site)
    return ok("proxy", "the web server forwards requests to the service.");
  const cause = seen ? "is answered by another service" : describe(answer);
  const fix = `The web server must forward the service's paths to 127.0.0.1:${port}. ${CONFIGURE} In a Caddyfile of your own, set SERVICE_PORT to ${port}.`;
  return fault("proxy", `${address} ${cause}, so phones and other servers cannot reach the service.`, fix);
}

async function getJson<Value>(address: string, accept: string): Promise<Partial<Value> | string> {
  const answer = await get(address, accept);
  if ("cause" in answer || answer.status !== 200) return `${address} ${describe(answer)}`;
  const json = jsonOf<Value>(answer.body);
  return json && typeof json === "object" ? json : `${address} answers with no JSON object`;
}

interface WebFinger {
  links: ({ rel?: unknown; href?: unknown } | null)[];
}

interface Actor {
  id: unknown;
  inbox: unknown;
  preferredUsername: unknown;
  publicKey: { publicKeyPem?: unknown } | null;
}

async function checkAccount(url: string, handle: string | undefined): Promise<Finding> {
  if (handle === undefined)
    return advice("account", "the site has no handle, so nobody can follow it.", NO_HANDLE);
  const [name, { origin }] = [wholeHandle(handle, url), new URL(url)];
  const failing = (cause: string, path: string): Finding =>
    fault(
      "account",
      `other servers cannot find ${name}: ${cause}.`,
      `The web server must forward ${path} to the service. ${CONFIGURE}`,
    );

  const finger = "/.well-known/webfinger";
  const resource = encodeURIComponent(`acct:${name.slice(1)}`);
  const found = await getJson<WebFinger>(`${origin}${finger}?resource=${resource}`, "application/jrd+json");
  if (typeof found === "string") return failing(found, finger);
  const id = (Array.isArray(found.links) ? found.links : []).find((link) => link?.rel === "self")?.href;
  if (typeof id !== "string" || parseUrl(id)?.origin !== origin)
    return failing("WebFinger names no actor of this site", finger);
  const actor = await getJson<Actor>(id, ACTIVITY_TYPE);
  if (typeof actor === "string") return failing(actor, SERVICE_ROUTES.actors);
  if (actor.id !== id || actor.preferredUsername !== handle || !actor.inbox || !actor.publicKey?.publicKeyPem)
    return failing(`${id} is not its actor`, SERVICE_ROUTES.actors);
  return ok("account", `WebFinger and the actor resolve for ${name}.`);
}

/** A check is left out if one that it depends on has failed, so that each cause is reported once. */
export async function checkOutside(expected: Expected): Promise<Finding[]> {
  const { url, service, handle } = expected;
  const site = await checkSite(expected);
  if (site.level === "fault" || !service) return [site];
  const proxy = await checkProxy(url, service);
  return proxy.level === "fault" ? [site, proxy] : [site, proxy, await checkAccount(url, handle)];
}
