import type { Context, Hono } from "hono";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { Access } from "../../core/access";
import type { Grant } from "../../store/grants";
import { fieldOf, readForm } from "../../http/body";
import type { Authenticator } from "../auth/authenticator";
import { checkVerifier } from "../auth/pkce";
import { HttpError } from "../../http/http-error";
import { canonicalAddress } from "./client";

interface Needs {
  siteUrl: string;
  auth: Authenticator;
  access: Access;
}

function invalidGrant(description: string): never {
  throw new HttpError(400, "invalid_grant", description);
}

/** A code is spent by any try, right or wrong. */
async function redeem(auth: Authenticator, context: Context, form: FormData): Promise<Grant> {
  if (!["authorization_code", ""].includes(fieldOf(form, "grant_type")))
    throw new HttpError(400, "unsupported_grant_type", "grant_type must be authorization_code.");
  const grant =
    (await auth.check(context, "code", fieldOf(form, "code"), "use")) ??
    invalidGrant("the code is unknown, used or too old.");
  const matches = (asked: string | undefined, name: string): boolean =>
    canonicalAddress(asked) === canonicalAddress(fieldOf(form, name));
  if (!matches(grant.clientId, "client_id") || !matches(grant.redirectUri, "redirect_uri"))
    invalidGrant("client_id and redirect_uri must be those that the code was asked for with.");
  checkVerifier(grant, fieldOf(form, "code_verifier"));
  return grant;
}

export function addTokens(app: Hono, { siteUrl, auth, access }: Needs): void {
  const me = `${siteUrl}/`;
  const describe = ({ clientId, name, scopes }: Grant): object => ({
    me,
    client_id: clientId ?? name,
    scope: scopes.join(" "),
  });
  const revoke = async (context: Context, form: FormData): Promise<Response> => {
    await auth.check(context, "token", fieldOf(form, "token"), "use");
    return context.json({});
  };

  // For a site that only wants to know who is signing in.
  app.post(SERVICE_ROUTES.authorize, async (context) => {
    await redeem(auth, context, await readForm(context));
    return context.json({ me });
  });

  app.post(SERVICE_ROUTES.token, async (context) => {
    const form = await readForm(context);
    if (fieldOf(form, "action") === "revoke") return revoke(context, form);
    const { name, scopes, clientId } = await redeem(auth, context, form);
    if (scopes.length === 0) invalidGrant("the owner allowed no scope, so there is no token.");
    const token = access.issue({ kind: "token", name, scopes, clientId });
    return context.json({ access_token: token, token_type: "Bearer", scope: scopes.join(" "), me });
  });
  app.post(SERVICE_ROUTES.revoke, async (context) => revoke(context, await readForm(context)));

  // How apps checked a token before there was introspection.
  app.get(SERVICE_ROUTES.token, async (context) => context.json(describe(await auth.requireCaller(context))));
  app.post(SERVICE_ROUTES.introspect, async (context) => {
    await auth.requireCaller(context);
    const grant = await auth.check(context, "token", fieldOf(await readForm(context), "token"));
    return context.json(grant ? { active: true, ...describe(grant) } : { active: false });
  });
}
