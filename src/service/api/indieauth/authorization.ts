import type { Context, Hono } from "hono";
import { SERVICE_PREFIX, SERVICE_ROUTES } from "../../../model/service-routes";
import { say } from "../../../model/words";
import { fieldOf, readForm } from "../../http/body";
import { showingRefusals, showPage } from "../pages/page";
import { showSignedOut } from "../pages/signing-in";
import { invalid } from "../../http/http-error";
import { SCOPES, wordsForScope } from "../auth/scopes";
import type { Service } from "../../service";
import { verifyClient } from "./client";

const CARRIED = [
  "client_id",
  "redirect_uri",
  "state",
  "response_type",
  "code_challenge",
  "code_challenge_method",
] as const;
type Asking = Record<(typeof CARRIED)[number], string>;

function issuerOf({ site }: Service): string {
  return `${site.url}${SERVICE_PREFIX}/`;
}

/** PKCE is checked where it is offered. Some apps in daily use have none. */
async function readAsking(service: Service, valueOf: (name: string) => string): Promise<Asking> {
  const asking = Object.fromEntries(CARRIED.map((name) => [name, valueOf(name)])) as Asking;
  if (!["code", "id", ""].includes(asking.response_type)) invalid("response_type must be code.");
  if (
    asking.code_challenge &&
    (asking.code_challenge_method !== "S256" || !/^[\w-]{43}=?$/.test(asking.code_challenge))
  )
    invalid("code_challenge must be made by the method S256.");
  await verifyClient(service.network, asking.client_id, asking.redirect_uri);
  return asking;
}

/** `post` is the old name of `create`. */
function knownScopes(names: readonly unknown[]): string[] {
  return [...SCOPES.keys()].filter(
    (scope) => names.includes(scope) || (scope === "create" && names.includes("post")),
  );
}

async function askOwner(service: Service, context: Context): Promise<Response> {
  const browser = await service.gate.visitor(context);
  // Nothing is fetched for a stranger.
  if (!browser) return showSignedOut(service, context, new URL(context.req.url).search);
  const asking = await readAsking(service, (name) => context.req.query(name) ?? "");
  const scopes = knownScopes((context.req.queries("scope") ?? []).join(" ").split(/[\s,]+/));
  return showPage(service, context, "consent", (profile) => ({
    heading: say(profile, "signIn"),
    question: say(profile, "consent", {
      client: new URL(asking.client_id).href,
      site: `${service.site.url}/`,
    }),
    wayBack: say(profile, "consentReturn", { address: new URL(asking.redirect_uri).href }),
    scopes: scopes.map((name) => ({
      name,
      label: wordsForScope(name)
        .map((word) => say(profile, word))
        .join(" · "),
    })),
    fields: Object.entries({ ...asking, proof: browser.proof }).map(([name, value]) => ({ name, value })),
  }));
}

async function answerApp(service: Service, context: Context): Promise<Response> {
  const form = await readForm(context);
  await service.gate.provenBrowser(context, form.get("proof"));
  const asking = await readAsking(service, (name) => fieldOf(form, name));
  const { client_id: clientId, redirect_uri: redirectUri, code_challenge: codeChallenge, state } = asking;
  const grant = {
    kind: "code",
    name: new URL(clientId).host,
    scopes: knownScopes(form.getAll("scope")),
    clientId,
    redirectUri,
    codeChallenge,
  } as const;
  const outcome: Record<string, string> = form.has("deny")
    ? { error: "access_denied" }
    : { code: service.gate.access.issue(grant) };
  const added = new URLSearchParams({ ...outcome, ...(state && { state }), iss: issuerOf(service) });
  const back = new URL(redirectUri);
  back.search += `${back.search ? "&" : ""}${added.toString()}`;
  return context.redirect(back.href, 303);
}

export function addAuthorization(app: Hono, service: Service): void {
  const at = (name: keyof typeof SERVICE_ROUTES): string => service.site.url + SERVICE_ROUTES[name];
  app.get(SERVICE_ROUTES.metadata, (context) =>
    context.json({
      issuer: issuerOf(service),
      authorization_endpoint: at("authorize"),
      token_endpoint: at("token"),
      introspection_endpoint: at("introspect"),
      revocation_endpoint: at("revoke"),
      revocation_endpoint_auth_methods_supported: ["none"],
      scopes_supported: [...SCOPES.keys()],
      response_types_supported: ["code"],
      grant_types_supported: ["authorization_code"],
      code_challenge_methods_supported: ["S256"],
      authorization_response_iss_parameter_supported: true,
    }),
  );
  app.get(SERVICE_ROUTES.authorize, showingRefusals(service, askOwner));
  app.post(SERVICE_ROUTES.consent, showingRefusals(service, answerApp));
}
