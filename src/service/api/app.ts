import { Hono, type Context } from "hono";
import { cors } from "hono/cors";
import { version } from "../../../package.json";
import { BranchLost } from "../../build/lost-branch";
import { hasSpace, isOutOfSpace } from "../../files/space";
import { RefLocked } from "../../git/ref-locks";
import { GitFailure } from "../../git/repository";
import { messageOf, UserError } from "../../model/problem";
import { SERVICE_ROUTES } from "../../model/service-routes";
import { basePathOf } from "../../model/site";
import { addActivityPub } from "../activitypub/routes";
import { healthCheck } from "../site/health";
import { addAuthorization } from "./indieauth/authorization";
import { addTokens } from "./indieauth/tokens";
import { log } from "../shared/log";
import { addMicropub } from "./micropub/endpoint";
import { addMedia } from "./micropub/media";
import { addSigningIn } from "./pages/signing-in";
import { addWritingPage } from "./pages/writing";
import { Refusal, unavailable } from "../http/http-error";
import { addResponses } from "./pages/responses";
import type { Service } from "../service";
import { DamagedState } from "../state";
import { addWebmention } from "../channels/webmention/receive";

/** Apps on other origins may call these with a token. No cookie counts there, and the proof's header is not allowed. */
const OPEN_ROUTES = (["micropub", "media", "metadata", "token", "introspect", "revoke"] as const).map(
  (name) => SERVICE_ROUTES[name],
);

function refusalFor(error: Error, gitDirectory: string): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof UserError && !(error instanceof GitFailure || error instanceof DamagedState))
    return new Refusal(400, "invalid_request", error.message);
  log(`error: ${messageOf(error)}`);
  if (error instanceof BranchLost || error instanceof RefLocked) return unavailable(error.message);
  // Git does not always give the cause of a failed write, nor in English.
  if (isOutOfSpace(error.message) || !hasSpace(gitDirectory))
    return unavailable("the server's disk is full. Free some space there, and send this again.");
  return new Refusal(500, "server_error", "the server failed. Its log says why.");
}

function answerWith({ error, message, status, headers, details }: Refusal, context: Context): Response {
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

  const findTrouble = healthCheck(service.site);
  app.get(SERVICE_ROUTES.health, async (context) => {
    const trouble = await findTrouble();
    return context.json({ status: trouble ?? "ok", version }, trouble ? 503 : 200);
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
    answerWith(new Refusal(404, "not_found", "there is nothing at this address."), context),
  );
  app.onError((error, context) => answerWith(refusalFor(error, service.site.gitDirectory), context));
  return app;
}
