import { Hono, type Context } from "hono";
import { cors } from "hono/cors";
import { version } from "../../package.json";
import { GitFailure } from "../git/repository";
import { messageOf, UserError } from "../model/problem";
import { SERVICE_ROUTES } from "../model/service-routes";
import { basePathOf } from "../model/site";
import { addActivityPub } from "./activitypub/routes";
import { addAuthorization } from "./indieauth/authorization";
import { addTokens } from "./indieauth/tokens";
import { log } from "./log";
import { addMicropub } from "./micropub/endpoint";
import { addMedia } from "./micropub/media";
import { addSigningIn } from "./pages/signing-in";
import { addWritingPage } from "./pages/writing";
import { Refusal } from "./refusal";
import { addResponses } from "./responses/endpoint";
import type { Service } from "./service";
import { DamagedState } from "./state";
import { addWebmention } from "./webmention/receive";

/** Apps on other origins may call these with a token. No cookie counts there, and the proof's header is not allowed. */
const OPEN_ROUTES = (["micropub", "media", "metadata", "token", "introspect", "revoke"] as const).map(
  (name) => SERVICE_ROUTES[name],
);

function refusalFor(error: Error): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof UserError && !(error instanceof GitFailure || error instanceof DamagedState))
    return new Refusal(400, "invalid_request", error.message);
  log(`error: ${messageOf(error)}`);
  return new Refusal(500, "server_error", "the server failed. Its log says why.");
}

function answerTo(failure: Error, context: Context): Response {
  const { error, message, status, headers, details } = refusalFor(failure);
  return context.json({ error, error_description: message, ...details }, status, headers);
}

export function createApp(service: Service): Hono {
  const basePath = basePathOf(service.site.url);
  const app = new Hono({
    getPath: ({ url }) => {
      const { pathname } = new URL(url);
      return pathname.startsWith(`${basePath}/`) ? pathname.slice(basePath.length) : pathname;
    },
  });
  app.use(async (context, next) => {
    await next();
    const { res, req } = context;
    res.headers.set("X-Content-Type-Options", "nosniff");
    res.headers.set("Cache-Control", "no-store");
    res.headers.set("X-Frame-Options", "DENY");
    if (req.method === "POST") log(`POST ${req.path} ${res.status}`);
  });
  const allowHeaders = ["Authorization", "Content-Type", "Idempotency-Key", "If-Match"];
  for (const route of OPEN_ROUTES)
    app.use(route, cors({ allowMethods: ["GET", "POST"], allowHeaders, exposeHeaders: ["Location"] }));

  app.get(SERVICE_ROUTES.health, (context) => {
    const isPublishing = service.site.hook.failure === undefined;
    return context.json(
      { status: isPublishing ? "ok" : "the last publish failed", version },
      isPublishing ? 200 : 503,
    );
  });
  const forOwner = [
    addSigningIn,
    addWritingPage,
    addResponses,
    addMicropub,
    addMedia,
    addAuthorization,
    addTokens,
  ];
  for (const add of [...forOwner, addWebmention, addActivityPub]) add(app, service);
  app.notFound((context) =>
    answerTo(new Refusal(404, "not_found", "there is nothing at this address."), context),
  );
  app.onError(answerTo);
  return app;
}
