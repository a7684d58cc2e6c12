import type { Context, Hono } from "hono";
import { servicePages } from "status-git:assets";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { basePathOf } from "../../../model/site";
import { say } from "../../../model/words";
import { HttpError } from "../../http/http-error";
import type { AppData, WorkerData } from "../../wire/app-data";
import type { LiveSite } from "../../site/live-site";
import type { Authenticator, Browser } from "../auth/authenticator";
import { drawPage, showingErrors, type Page } from "./page";
import { releaseOf } from "./release";
import { forgetBrowser, showSignedOut, writingRoute } from "./signing-in";
import { readProfile } from "./site-profile";

interface Needs {
  site: LiveSite;
  auth: Authenticator;
}

function drawApp(site: LiveSite, { proof }: Browser): Promise<Page> {
  return drawPage(site, "write", (profile) => {
    const { words, wordsLanguage, markup = "plain", title } = profile;
    const [basePath, release] = [basePathOf(site.url), releaseOf(profile)];
    const data: AppData = { words, wordsLanguage, markup, title, basePath, release };
    return { heading: say(data, "write"), proof, data: JSON.stringify(data) };
  });
}

async function showWriting({ site, auth }: Needs, context: Context): Promise<Response> {
  const browser = await auth.visitor(context);
  if (!browser) {
    // It was revoked, and may hold the pictures of private messages.
    if (auth.hasSecret(context)) forgetBrowser(auth, context);
    return showSignedOut(site, context);
  }
  const { html, headers } = await drawApp(site, browser);
  return context.body(html, 200, headers);
}

/**
 * The service worker holds the app's page, to open it with no connection. That page has the proof, so it must not lie in
 * any cache that the owner's own scripts could read or change. Only the browser itself can ask for a worker's script.
 */
async function serveWorker({ site, auth }: Needs, context: Context): Promise<Response> {
  if (context.req.header("Sec-Fetch-Dest") !== "serviceworker")
    throw new HttpError(403, "forbidden", "only a browser may load this, as a service worker.");
  const [browser, profile, basePath] = [
    await auth.browser(context),
    await readProfile(site),
    basePathOf(site.url),
  ];
  const scope =
    basePath + (context.req.query("short") === undefined ? SERVICE_ROUTES.write : SERVICE_ROUTES.shortWrite);
  const isWanted =
    browser && (scope.endsWith(SERVICE_ROUTES.write) || writingRoute(site) === SERVICE_ROUTES.shortWrite);
  const data: WorkerData = {
    basePath,
    page: isWanted ? await drawApp(site, browser) : undefined,
    headings: {
      reply: say(profile, "pushReply"),
      mention: say(profile, "pushMention"),
      message: say(profile, "pushMessage"),
    },
  };
  return context.body(`const WORKER_DATA = ${JSON.stringify(data)};\n${servicePages.scripts.worker}`, 200, {
    "Content-Type": "text/javascript; charset=utf-8",
    "Service-Worker-Allowed": scope,
  });
}

export function addWritingPage(app: Hono, needs: Needs): void {
  const { site } = needs;
  const show = showingErrors(needs, showWriting);
  app.get(SERVICE_ROUTES.write, show);
  app.get(SERVICE_ROUTES.shortWrite, (context) =>
    writingRoute(site) === SERVICE_ROUTES.shortWrite ? show(context) : context.notFound(),
  );
  app.get(SERVICE_ROUTES.worker, (context) => serveWorker(needs, context));
  // A draft's address leads to where it is listed.
  app.get(`${SERVICE_ROUTES.drafts}/:id`, (context) =>
    context.redirect(basePathOf(site.url) + writingRoute(site)),
  );

  app.get(SERVICE_ROUTES.icon, (context) =>
    context.body(new Uint8Array(Buffer.from(servicePages.icon, "base64")), 200, {
      "Content-Type": "image/png",
    }),
  );
  app.get(SERVICE_ROUTES.manifest, async (context) => {
    const [profile, basePath] = [await readProfile(site), basePathOf(site.url)];
    const manifest = {
      name: `${say(profile, "write")} · ${profile.title}`,
      short_name: profile.title,
      lang: profile.wordsLanguage,
      start_url: basePath + writingRoute(site),
      scope: `${basePath}/`,
      display: "standalone",
      background_color: "#fcfbf8",
      icons: [
        { src: basePath + SERVICE_ROUTES.icon, sizes: "512x512", type: "image/png", purpose: "any maskable" },
      ],
    };
    return context.body(JSON.stringify(manifest), 200, { "Content-Type": "application/manifest+json" });
  });
}
