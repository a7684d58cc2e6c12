import type { Context, Hono } from "hono";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { basePathOf } from "../../../model/site";
import { say } from "../../../model/words";
import { fieldOf, readForm } from "../../http/body";
import type { LiveSite } from "../../site/live-site";
import type { Access } from "../../core/access";
import type { Authenticator } from "../auth/authenticator";
import { showingErrors, showPage } from "./page";

interface Needs {
  site: LiveSite;
  auth: Authenticator;
  access: Access;
}

/** The route of the writing page, which is the short one unless the owner has a page there. */
export function writingRoute(site: LiveSite): string {
  return ["write", "write/index.html", "write/index.xhtml"].some((path) => site.hasFile(path))
    ? SERVICE_ROUTES.write
    : SERVICE_ROUTES.shortWrite;
}

/** `asking` is the query of an app that waits for the owner's consent. */
export function showSignedOut(
  site: LiveSite,
  context: Context,
  asking = "",
  hasFailed = false,
): Promise<Response> {
  return showPage(
    site,
    context,
    "signed-out",
    (profile) => ({ heading: say(profile, "signIn"), hasFailed, asking }),
    hasFailed ? 403 : 200,
  );
}

/** Such as "Safari on iPhone", for `token --list`. */
function nameOfBrowser(agent: string): string {
  const first = (...names: string[]): string | undefined => names.find((name) => agent.includes(name));
  return [
    first("Firefox", "Edg", "Chrome", "Safari") ?? "a browser",
    first("iPhone", "iPad", "Android", "Windows", "Mac", "Linux"),
  ]
    .filter(Boolean)
    .join(" on ")
    .replace("Edg", "Edge");
}

async function pair({ site, auth, access }: Needs, context: Context): Promise<Response> {
  auth.requireOwnOrigin(context);
  const form = await readForm(context);
  // The whole link may be pasted, as an app on a home screen has no address bar.
  const [code, asking] = [
    fieldOf(form, "code")
      .trim()
      .replace(/^.*code=/s, ""),
    fieldOf(form, "asking"),
  ];
  const earlier = await auth.browser(context);
  const pairing = await auth.check(context, "pairing", code, "use");
  if (!pairing && !earlier) return showSignedOut(site, context, asking, true);
  if (pairing) {
    const name = pairing.name || nameOfBrowser(context.req.header("User-Agent") ?? "");
    auth.setSecret(context, access.issue({ kind: "browser", name, scopes: pairing.scopes }));
    // Its cookie has just been replaced, so the browser could never sign that one out.
    if (earlier) access.revoke(earlier.hash);
  }
  const route = asking
    ? `${SERVICE_ROUTES.authorize}?${new URLSearchParams(asking).toString()}`
    : writingRoute(site);
  return context.redirect(basePathOf(site.url) + route, 303);
}

async function signOut({ site, auth, access }: Needs, context: Context): Promise<Response> {
  access.revoke((await auth.provenBrowser(context, (await readForm(context)).get("proof"))).hash);
  auth.setSecret(context, "");
  return context.redirect(basePathOf(site.url) + writingRoute(site), 303);
}

/** Opening the link spends nothing, since messengers and cameras open links to preview them. Its page posts the code. */
function showPairing({ site }: Needs, context: Context): Promise<Response> {
  return showPage(site, context, "pair", (profile) => ({
    heading: say(profile, "signIn"),
    code: context.req.query("code"),
  }));
}

export function addSigningIn(app: Hono, needs: Needs): void {
  app.get(SERVICE_ROUTES.pair, showingErrors(needs, showPairing));
  app.post(SERVICE_ROUTES.pair, showingErrors(needs, pair));
  app.post(SERVICE_ROUTES.signOut, showingErrors(needs, signOut));
}
