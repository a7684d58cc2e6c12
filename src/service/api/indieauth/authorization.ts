import type { Context, Hono } from "hono";
import { SERVICE_PREFIX, SERVICE_ROUTES } from "../../../model/service-routes";
import { basePathOf } from "../../../model/site";
import { say } from "../../../model/words";
import { fieldOf, readForm } from "../../http/body";
import { showingErrors, showPage } from "../pages/page";
import { showSignedOut } from "../pages/signing-in";
import { invalid } from "../../http/http-error";
import { SCOPES, wordsForScope } from "../auth/scopes";
import type { NetworkPolicy } from "../../../network/guarded-fetch";
import type { Access } from "../../core/access";
import type { LiveSite } from "../../site/live-site";
import type { Authenticator } from "../auth/authenticator";
import { checkChallenge } from "../auth/pkce";
import { verifyClient } from "./client";

interface Needs {
  site: LiveSite;
  auth: Authenticator;
  access: Access;
  network: NetworkPolicy;
}

const CARRIED = [
  "client_id",
  "redirect_uri",
  "state",
  "response_type",
  "code_challenge",
  "code_challenge_method",
] as const;
type AuthorizationRequest = Record<(typeof CARRIED)[number], string>;

function issuerOf({ site }: Needs): string {
  return `${site.url}${SERVICE_PREFIX}/`;
}

async function readAuthorizationRequest(
  needs: Needs,
  valueOf: (name: string) => string,
): Promise<AuthorizationRequest> {
  const request = Object.fromEntries(CARRIED.map((name) => [name, valueOf(name)])) as AuthorizationRequest;
  if (!["code", "id", ""].includes(request.response_type)) invalid("response_type must be code.");
  checkChallenge(request);
  await verifyClient(needs.network, request.client_id, request.redirect_uri);
  return request;
}

/** `post` is the old name of `create`. */
function knownScopes(names: readonly unknown[]): string[] {
  return [...SCOPES.keys()].filter(
    (scope) => names.includes(scope) || (scope === "create" && names.includes("post")),
  );
}

async function askOwner(needs: Needs, context: Context): Promise<Response> {
  const browser = await needs.auth.visitor(context);
  // Nothing is fetched for a stranger.
  if (!browser)
    return showSignedOut(needs.site, context, SERVICE_ROUTES.authorize + new URL(context.req.url).search);
  const request = await readAuthorizationRequest(needs, (name) => context.req.query(name) ?? "");
  const scopes = knownScopes((context.req.queries("scope") ?? []).join(" ").split(/[\s,]+/));
  return showPage(needs.site, context, "consent", (profile) => ({
    heading: say(profile, "signIn"),
    action: basePathOf(needs.site.url) + SERVICE_ROUTES.consent,
    question: say(profile, "consent", {
      client: new URL(request.client_id).href,
      site: `${needs.site.url}/`,
    }),
    wayBack: say(profile, "consentReturn", { address: new URL(request.redirect_uri).href }),
    scopes: scopes.map((name) => ({
      name,
      label: wordsForScope(name)
        .map((word) => say(profile, word))
        .join(" · "),
    })),
    fields: Object.entries({ ...request, proof: browser.proof }).map(([name, value]) => ({ name, value })),
  }));
}

async function answerApp(needs: Needs, context: Context): Promise<Response> {
  const form = await readForm(context);
  await needs.auth.provenBrowser(context, form.get("proof"));
  const request = await readAuthorizationRequest(needs, (name) => fieldOf(form, name));
  const { client_id: clientId, redirect_uri: redirectUri, code_challenge: codeChallenge, state } = request;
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
    : { code: needs.access.issue(grant) };
  const added = new URLSearchParams({ ...outcome, ...(state && { state }), iss: issuerOf(needs) });
  const back = new URL(redirectUri);
  back.search += `${back.search ? "&" : ""}${added.toString()}`;
  return context.redirect(back.href, 303);
}

export function addAuthorization(app: Hono, needs: Needs): void {
  const at = (name: keyof typeof SERVICE_ROUTES): string => needs.site.url + SERVICE_ROUTES[name];
  app.get(SERVICE_ROUTES.metadata, (context) =>
    context.json({
      issuer: issuerOf(needs),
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
  app.get(SERVICE_ROUTES.authorize, showingErrors(needs, askOwner));
  app.post(SERVICE_ROUTES.consent, showingErrors(needs, answerApp));
}
