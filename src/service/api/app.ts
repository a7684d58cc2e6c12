import { Hono, type Context } from "hono";
import { cors } from "hono/cors";
import { version } from "../../../package.json";
import type { Health } from "../../model/health";
import { SERVICE_ROUTES } from "../../model/service-routes";
import { basePathOf } from "../../model/site";
import { HttpError } from "../http/http-error";
import { askedSiteUrl } from "../http/public-url";
import { runningBuild } from "../shared/running-build";
import { log } from "../shared/log";
import { healthCheck } from "../site/health";
import type { LiveSite } from "../site/live-site";
import { httpErrorFor } from "./errors";

/** Apps on other origins may call these with a token. No cookie counts there, and the proof's header is not allowed. */
const OPEN_ROUTES = (["micropub", "media", "metadata", "token", "introspect", "revoke"] as const).map(
  (name) => SERVICE_ROUTES[name],
);

function answerWith({ error, message, status, headers, details }: HttpError, context: Context): Response {
  return context.json({ error, error_description: message, ...details }, status, headers);
}

/** An app with what all routes share, and the health check. The APIs and the channels add their routes to it. */
export function createApp(site: LiveSite): Hono {
  const app = new Hono({
    getPath: ({ url }) => {
      const basePath = basePathOf(askedSiteUrl(site.urls, url));
      // Some apps end a route of Mastodon's with a slash.
      const pathname = new URL(url).pathname.replace(/^(\/(?:api|oauth)\/.+)\/$/, "$1");
      return pathname.startsWith(`${basePath}/`) ? pathname.slice(basePath.length) : pathname;
    },
  });
  app.use(async (context, next) => {
    await next();
    const { res, req } = context;
    res.headers.set("X-Content-Type-Options", "nosniff");
    // No shared cache may keep an answer, but a route may let the owner's browser do so.
    if (!res.headers.get("Cache-Control")?.startsWith("private,"))
      res.headers.set("Cache-Control", "no-store");
    res.headers.set("X-Frame-Options", "DENY");
    if (req.method === "POST") log(`POST ${req.path} ${res.status}`);
  });
  const allowHeaders = ["Authorization", "Content-Type", "Idempotency-Key", "If-Match"];
  for (const route of OPEN_ROUTES)
    app.use(route, cors({ allowMethods: ["GET", "POST"], allowHeaders, exposeHeaders: ["Location"] }));

  const findTrouble = healthCheck(site);
  app.get(SERVICE_ROUTES.health, async (context) => {
    const trouble = await findTrouble();
    const health: Health = { status: trouble ?? "ok", version, build: runningBuild(), site: site.url };
    return context.json(health, trouble ? 503 : 200);
  });
  app.notFound((context) =>
    answerWith(new HttpError(404, "not_found", "there is nothing at this address."), context),
  );
  app.onError((error, context) => answerWith(httpErrorFor(error, site.gitDirectory), context));
  return app;
}
