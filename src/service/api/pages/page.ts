import { randomBytes } from "node:crypto";
import type { Context } from "hono";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import Mustache from "mustache";
import { servicePages } from "status-git:assets";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { basePathOf } from "../../../model/site";
import { say, type WordName } from "../../../model/words";
import { directionOfLanguage } from "../../../render/text/direction";
import { escapeHtml } from "../../../render/text/html";
import type { LiveSite } from "../../site/live-site";
import { HttpError } from "../../http/http-error";
import { readProfile, type SiteProfile } from "./site-profile";

type PageName = "write" | "signed-out" | "pair" | "consent" | "code" | "refused";

/** Draws one of the service's own pages. No template, script or style of the owner's gets into it. */
export async function showPage(
  site: LiveSite,
  context: Context,
  name: PageName,
  variablesOf: (profile: SiteProfile) => { heading: string } & Record<string, unknown>,
  status: ContentfulStatusCode = 200,
): Promise<Response> {
  const [profile, nonce, basePath] = [
    await readProfile(site),
    randomBytes(16).toString("hex"),
    basePathOf(site.url),
  ];
  const { templates, stylesheet, scripts } = servicePages;
  const view = {
    words: Object.fromEntries(
      Object.keys(profile.words).map((word) => [word, say(profile, word as WordName)]),
    ),
    routes: Object.fromEntries(Object.entries(SERVICE_ROUTES).map(([key, route]) => [key, basePath + route])),
    site: {
      title: profile.title,
      home: `${basePath}/`,
      language: profile.wordsLanguage,
      direction: directionOfLanguage(profile.wordsLanguage),
    },
    nonce,
    stylesheet,
    script: scripts[name],
    ...variablesOf(profile),
  };
  const html = Mustache.render(
    templates.frame ?? "",
    view,
    { page: templates[name] ?? "" },
    { escape: (value) => escapeHtml(String(value)) },
  );
  const own = `'nonce-${nonce}'`;
  return context.html(html, status, {
    // The consent form ends at the app, so forms are not confined.
    "Content-Security-Policy": `default-src 'none'; script-src ${own}; style-src ${own}; img-src 'self' blob:; connect-src 'self'; manifest-src 'self'; base-uri 'none'; frame-ancestors 'none'`,
    // A page of the owner's that opens this one loses its hold on the window.
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
  });
}

/** For a route that a person opens, who is better served by a page than by JSON. */
export function showingErrors<Needs extends { site: LiveSite }>(
  needs: Needs,
  answer: (needs: Needs, context: Context) => Promise<Response>,
): (context: Context) => Promise<Response> {
  return (context) =>
    answer(needs, context).catch((error: unknown) => {
      if (!(error instanceof HttpError)) throw error;
      for (const [name, value] of Object.entries(error.headers)) context.header(name, value);
      return showPage(
        needs.site,
        context,
        "refused",
        (profile) => ({ heading: say(profile, "refused"), cause: error.message }),
        error.status,
      );
    });
}
