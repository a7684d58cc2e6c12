import type { Context, Hono } from "hono";
import { servicePages } from "status-git:assets";
import { topicsOf } from "../../../author/statuses/topics";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { basePathOf } from "../../../model/site";
import { say } from "../../../model/words";
import type { WritingData } from "../../wire/writing-data";
import type { LiveSite } from "../../site/live-site";
import type { Authenticator } from "../auth/authenticator";
import { showingErrors, showPage } from "./page";
import { showSignedOut, writingRoute } from "./signing-in";
import { readProfile } from "./site-profile";

interface Needs {
  site: LiveSite;
  auth: Authenticator;
}

async function showWriting({ site, auth }: Needs, context: Context): Promise<Response> {
  const browser = await auth.visitor(context);
  if (!browser) return showSignedOut(site, context);
  const [topics, { proof }] = [await site.read(topicsOf), browser];
  return showPage(site, context, "write", ({ words, wordsLanguage, markup = "plain" }) => {
    const data: WritingData = { words, wordsLanguage, markup, proof, basePath: basePathOf(site.url) };
    return { heading: say(data, "write"), topics, proof, data: JSON.stringify(data) };
  });
}

export function addWritingPage(app: Hono, needs: Needs): void {
  const { site } = needs;
  const show = showingErrors(needs, showWriting);
  app.get(SERVICE_ROUTES.write, show);
  app.get(SERVICE_ROUTES.shortWrite, (context) =>
    writingRoute(site) === SERVICE_ROUTES.shortWrite ? show(context) : context.notFound(),
  );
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
