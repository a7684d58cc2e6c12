import type { Context, Hono } from "hono";
import { servicePages } from "status-git:assets";
import { topicsOf } from "../../../author/statuses/topics";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { basePathOf } from "../../../model/site";
import { say } from "../../../model/words";
import type { WritingData } from "../../../model/writing-data";
import type { Service } from "../../service";
import { showingRefusals, showPage } from "./page";
import { showSignedOut, writingRoute } from "./signing-in";

async function showWriting(service: Service, context: Context): Promise<Response> {
  const { site, gate } = service;
  const browser = await gate.visitor(context);
  if (!browser) return showSignedOut(service, context);
  const [topics, { proof }] = [await site.read(topicsOf), browser];
  return showPage(service, context, "write", ({ words, wordsLanguage, markup = "plain" }) => {
    const data: WritingData = { words, wordsLanguage, markup, proof, basePath: basePathOf(site.url) };
    return { heading: say(data, "write"), topics, proof, data: JSON.stringify(data) };
  });
}

export function addWritingPage(app: Hono, service: Service): void {
  const { site } = service;
  const show = showingRefusals(service, showWriting);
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
    const [profile, basePath] = [await site.profile(), basePathOf(site.url)];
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
