import type { Context, Hono } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { basePathOf } from "../../../model/site";
import { say } from "../../../model/words";
import { fieldOf, readForm } from "../../http/body";
import type { LiveSite } from "../../site/live-site";
import { ONE_TIME_MINUTES, type Access } from "../../core/access";
import type { Authenticator } from "../auth/authenticator";
import { showingErrors, showPage } from "./page";

interface Needs {
  site: LiveSite;
  auth: Authenticator;
  access: Access;
}

/** The route of the app, which is the short one unless the owner has a page there. */
export function writingRoute(site: LiveSite): string {
  return ["write", "write/index.html", "write/index.xhtml"].some((path) => site.hasFile(path))
    ? SERVICE_ROUTES.write
    : SERVICE_ROUTES.shortWrite;
}

/** Remembers the app that waits, as the pairing link may be opened in another tab. */
const ASKING_COOKIE = "status-git-asking";

function rememberAsking(site: LiveSite, context: Context, asking: string): void {
  const [path, maxAge] = [basePathOf(site.url) + SERVICE_ROUTES.pair, asking ? ONE_TIME_MINUTES * 60 : 0];
  setCookie(context, ASKING_COOKIE, asking, { path, maxAge, httpOnly: true, sameSite: "Lax" });
}

/** The consent page that `asking` names. Any other address is refused, as a stranger can choose it. */
function consentRouteIn(asking: string): string | undefined {
  const route = [SERVICE_ROUTES.authorize, SERVICE_ROUTES.appConsent].find((it) =>
    asking.startsWith(`${it}?`),
  );
  return route && `${route}?${new URLSearchParams(asking.slice(route.length)).toString()}`;
}

/** `asking` is the route and the query with which an app waits for the owner's consent. */
export function showSignedOut(
  site: LiveSite,
  context: Context,
  asking = "",
  hasFailed = false,
): Promise<Response> {
  if (asking) rememberAsking(site, context, asking);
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
    fieldOf(form, "asking") || (getCookie(context, ASKING_COOKIE) ?? ""),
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
  if (getCookie(context, ASKING_COOKIE)) rememberAsking(site, context, "");
  return context.redirect(basePathOf(site.url) + (consentRouteIn(asking) ?? writingRoute(site)), 303);
}

/** Removes the cookie, and the pictures that the browser has cached. The signed-out page's script removes the rest. */
export function forgetBrowser(auth: Authenticator, context: Context): void {
  auth.setSecret(context, "");
  context.header("Clear-Site-Data", '"cache"');
}

async function signOut({ site, auth, access }: Needs, context: Context): Promise<Response> {
  access.revoke((await auth.provenBrowser(context, (await readForm(context)).get("proof"))).hash);
  forgetBrowser(auth, context);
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
