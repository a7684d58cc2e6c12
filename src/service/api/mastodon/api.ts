// Mastodon's client API. Every route passes through here, so that none can forget to ask for a token.
import type { Context, Hono } from "hono";
import { cors } from "hono/cors";
import type { Account } from "../../../model/account";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { NoSuchPost } from "../../core/reading/post-finder";
import { BODY_LIMITS } from "../../http/body";
import { HttpError } from "../../http/http-error";
import { RateLimit } from "../../http/rate-limit";
import type { PublishedSite } from "../../site/published-site";
import { bearerTokenOf, type Caller } from "../auth/authenticator";
import { httpErrorFor } from "../errors";
import { Clients } from "./clients";
import { addConsent } from "./consent";
import { Entities, type EntityNeeds } from "./entities";
import { Parameters } from "./parameters";
import { notFound, type Route } from "./route";
import { allRoutes, type RouteNeeds } from "./routes";
import { covers, type Scope } from "./scopes";
import { whyNoApps } from "./usable";

type Needs = Omit<RouteNeeds, "clients" | "newEntities"> & EntityNeeds & { published: PublishedSite };

const PUBLIC_REQUESTS_A_MINUTE = 300;
/** One grey pixel, for an account with no avatar or header. Apps need an address for both. */
const MISSING_PICTURE = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGPYAAAAsgCxVQroKgAAAABJRU5ErkJggg==",
  "base64",
);

function usableAccount({ siteUrl, published }: Needs): Account {
  const obstacle = whyNoApps(siteUrl);
  if (obstacle) notFound(obstacle);
  return (
    published.account() ??
    notFound(
      "apps need a site with a handle, and site.json has none or cannot be read. See status-git check.",
    )
  );
}

async function requireCaller({ auth }: Needs, context: Context, scope: Scope): Promise<Caller> {
  const token = bearerTokenOf(context) ?? context.req.query("access_token");
  const caller = token ? await auth.check(context, "app", token) : undefined;
  if (!caller)
    throw new HttpError(401, "unauthorized", "The access token is invalid", { "WWW-Authenticate": "Bearer" });
  if (!covers(caller.scopes, scope))
    throw new HttpError(403, "forbidden", `This action is outside the authorized scopes. It needs ${scope}.`);
  return caller;
}

/** Apps show `error` to their user. Only OAuth has a code there. */
function answerFailure({ site }: Needs, context: Context, cause: Error): Response {
  const failure =
    cause instanceof NoSuchPost
      ? new HttpError(404, "not_found", cause.message)
      : httpErrorFor(cause, site.gitDirectory);
  const { status, error, message, headers } = failure;
  if (context.req.path.startsWith("/oauth/"))
    return context.json({ error, error_description: message }, status, headers);
  return context.json({ error: message }, [400, 410, 412].includes(status) ? 422 : status, headers);
}

export function addMastodonApi(app: Hono, needs: Needs): void {
  const [clients, limit] = [
    new Clients(needs.store.settings),
    new RateLimit({ perMinute: PUBLIC_REQUESTS_A_MINUTE }),
  ];
  const newEntities = async (): Promise<Entities> => {
    const settings = await needs.profile.read();
    return new Entities(needs, usableAccount(needs), settings);
  };
  const run = async ({ scope, answer }: Route, context: Context): Promise<Response> => {
    usableAccount(needs);
    const caller = scope === "public" ? undefined : await requireCaller(needs, context, scope);
    const given = await Parameters.of(context, caller ? BODY_LIMITS.files : BODY_LIMITS.small);
    if (caller) await needs.index.update();
    const call = { context, given, caller, id: context.req.param("id") ?? "", entities: await newEntities() };
    return context.json((await answer(call)) as object);
  };

  // No cookie counts on these routes, so any page may call them.
  const allowed = cors({
    allowMethods: ["GET", "POST", "PUT", "PATCH", "DELETE"],
    exposeHeaders: ["Link"],
    maxAge: 7200,
  });
  for (const path of ["/api/*", "/oauth/token", "/oauth/revoke"]) app.use(path, allowed);
  for (const it of allRoutes({ ...needs, clients, newEntities }))
    app.on(it.method, it.path, (context) =>
      (it.scope === "public" ? limit.run(context, () => run(it, context)) : run(it, context)).catch(
        (error: Error) => answerFailure(needs, context, error),
      ),
    );
  app.all("/api/*", (context) => context.json({ error: "this site does not offer that." }, 404));
  addConsent(app, { ...needs, clients }, () => usableAccount(needs));
  app.get(SERVICE_ROUTES.missingPicture, (context) =>
    context.body(MISSING_PICTURE, 200, {
      "Content-Type": "image/png",
      "Cache-Control": "private, max-age=604800",
    }),
  );
}
