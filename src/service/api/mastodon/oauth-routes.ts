import { isWebAddress } from "../../../model/links";
import type { Access } from "../../core/access";
import { HttpError } from "../../http/http-error";
import { hashOf } from "../../shared/hash";
import { bearerTokenOf, type Authenticator } from "../auth/authenticator";
import { checkVerifier } from "../auth/pkce";
import type { Client, Clients } from "./clients";
import { numberFor } from "./ids";
import { route, type Call, type Route } from "./route";
import { knownScopesIn } from "./scopes";

interface Needs {
  auth: Authenticator;
  access: Access;
  clients: Clients;
}

function applicationEntity({ name, website, scopes, redirectUris }: Client): object {
  const redirects = { redirect_uri: redirectUris.join("\n"), redirect_uris: redirectUris };
  return { name, website: website ?? null, scopes, ...redirects, vapid_key: "" };
}

function register({ clients }: Needs, { given }: Call): object {
  const scopes = knownScopesIn(given.list("scopes").join(" "));
  const client = {
    name: given.text("client_name"),
    redirectUris: given.list("redirect_uris").flatMap((it) => it.trim().split(/\s+/)),
    scopes: scopes.length > 0 ? scopes : ["read"],
    website: isWebAddress(given.text("website")) ? given.text("website") : undefined,
  };
  const id = clients.register(client);
  const credentials = { client_id: id, client_secret: clients.secretOf(id), client_secret_expires_at: 0 };
  return { id: String(numberFor(id)), ...applicationEntity(client), ...credentials };
}

/** Returns the app's id. With PKCE it needs no secret, as an app in a browser cannot keep one. */
function identify({ clients }: Needs, { context, given }: Call, mayLackSecret = false): string {
  const basic = /^Basic\s+(\S+)/i.exec(context.req.header("Authorization") ?? "")?.[1];
  const [id = "", secret = ""] = basic
    ? Buffer.from(basic, "base64").toString().split(":")
    : [given.text("client_id"), given.text("client_secret")];
  if (clients.find(id) && (clients.hasSecret(id, secret) || (mayLackSecret && secret === ""))) return id;
  throw new HttpError(401, "invalid_client", "client_id or client_secret is wrong. Register the app again.");
}

function tokenEntity(token: string, scopes: readonly string[]): object {
  return {
    access_token: token,
    token_type: "Bearer",
    scope: scopes.join(" "),
    created_at: Math.floor(Date.now() / 1000),
  };
}

/** A code is spent by any try of its app's, right or wrong. */
async function issueToken(needs: Needs, call: Call): Promise<object> {
  const [{ auth, access, clients }, { context, given }] = [needs, call];
  const [type, verifier] = [given.text("grant_type"), given.text("code_verifier")];
  if (type === "client_credentials")
    return tokenEntity(clients.tokenOf(identify(needs, call)), knownScopesIn(given.text("scope") || "read"));
  if (type !== "authorization_code")
    throw new HttpError(
      400,
      "unsupported_grant_type",
      "this site has no password. Sign in through the browser.",
    );
  const clientId = identify(needs, call, verifier !== "");
  const grant = await auth.check(context, "app code", given.text("code"), "use");
  if (grant?.clientId !== clientId || grant.redirectUri !== (given.text("redirect_uri") || grant.redirectUri))
    throw new HttpError(
      400,
      "invalid_grant",
      "the code is unknown, used or too old, or is for another app or redirect_uri.",
    );
  checkVerifier(grant, verifier);
  const { name, scopes } = grant;
  return tokenEntity(access.issue({ kind: "app", name, scopes, clientId }), scopes);
}

/** Whoever holds a token may end it. */
async function revoke({ auth, access }: Needs, { context, given }: Call): Promise<object> {
  const token = given.text("token") || (bearerTokenOf(context) ?? "");
  if (await auth.check(context, "app", token)) access.revoke(hashOf(token));
  return {};
}

async function describeApp({ auth, clients }: Needs, { context }: Call): Promise<object> {
  const token = bearerTokenOf(context) ?? "";
  const own = clients.withToken(token);
  const grant = own || !token ? undefined : await auth.check(context, "app", token);
  const client = own ?? (grant && (clients.find(grant.clientId ?? "") ?? { ...grant, redirectUris: [] }));
  if (client) return applicationEntity(client);
  throw new HttpError(401, "unauthorized", "The access token is invalid");
}

export function oauthRoutes(needs: Needs): Route[] {
  return [
    route("POST /api/v1/apps", "public", (call) => register(needs, call)),
    route("GET /api/v1/apps/verify_credentials", "public", (call) => describeApp(needs, call)),
    route("POST /oauth/token", "public", (call) => issueToken(needs, call)),
    route("POST /oauth/revoke", "public", (call) => revoke(needs, call)),
  ].flat();
}
