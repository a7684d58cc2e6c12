import { createHash } from "node:crypto";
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

type Variables = (profile: SiteProfile) => { heading: string } & Record<string, unknown>;

export interface Page {
  html: string;
  headers: Record<string, string>;
}

/** A hash, unlike a nonce, leaves the page the same from one request to the next, so a browser can keep it. */
function sourceFor(inline: string | undefined): string {
  return inline ? `'sha256-${createHash("sha256").update(inline).digest("base64")}'` : "'none'";
}

function policyFor(site: LiveSite, name: PageName, script: string | undefined, stylesheet: string): string {
  const directives = [
    "default-src 'none'",
    `script-src ${sourceFor(script)}`,
    `style-src ${sourceFor(stylesheet)}`,
    "img-src 'self' blob:",
    "media-src 'self' blob:",
    "connect-src 'self'",
    "manifest-src 'self'",
    `worker-src ${site.url.replaceAll(";", "%3B").replaceAll(",", "%2C")}${SERVICE_ROUTES.worker}`,
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ];
  // The forms of the other pages can end at an app that asks for consent.
  return [...directives, ...(name === "write" ? ["form-action 'self'"] : [])].join("; ");
}

/** Draws one of the service's own pages. No template, script or style of the owner's gets into it. */
export async function drawPage(site: LiveSite, name: PageName, variablesOf: Variables): Promise<Page> {
  const [profile, basePath] = [await readProfile(site), basePathOf(site.url)];
  const { templates, scripts } = servicePages;
  const stylesheet = servicePages.stylesheet + (name === "write" ? servicePages.appStylesheet : "");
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
    basePath,
    isApp: name === "write",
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
  const headers = {
    "Content-Type": "text/html; charset=utf-8",
    "Content-Security-Policy": policyFor(site, name, scripts[name], stylesheet),
    // A page of the owner's that opens this one loses its hold on the window.
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
  };
  return { html, headers };
}

export async function showPage(
  site: LiveSite,
  context: Context,
  name: PageName,
  variablesOf: Variables,
  status: ContentfulStatusCode = 200,
): Promise<Response> {
  const { html, headers } = await drawPage(site, name, variablesOf);
  return context.body(html, status, headers);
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
