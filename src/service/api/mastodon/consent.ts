// The page on which the owner lets an app in.
import type { Context, Hono } from "hono";
import { quoted } from "../../../model/problem";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { say } from "../../../model/words";
import type { Access } from "../../core/access";
import { fieldOf, readForm } from "../../http/body";
import { invalid } from "../../http/http-error";
import type { LiveSite } from "../../site/live-site";
import type { Authenticator } from "../auth/authenticator";
import { checkChallenge } from "../auth/pkce";
import { showingErrors, showPage } from "../pages/page";
import { showSignedOut } from "../pages/signing-in";
import { OUT_OF_BAND, type Client, type Clients } from "./clients";
import { covers, knownScopesIn, wordForScope } from "./scopes";

export interface ConsentNeeds {
  site: LiveSite;
  auth: Authenticator;
  access: Access;
  clients: Clients;
}

const CARRIED = [
  "client_id",
  "redirect_uri",
  "state",
  "response_type",
  "code_challenge",
  "code_challenge_method",
] as const;
type Request = Record<(typeof CARRIED)[number], string>;

function readRequest({ clients }: ConsentNeeds, valueOf: (name: string) => string): [Request, Client] {
  const request = Object.fromEntries(CARRIED.map((name) => [name, valueOf(name)])) as Request;
  const client =
    clients.find(request.client_id) ??
    invalid("this app is not registered here. Remove the site from the app, and add it again.");
  if (request.response_type !== "code") invalid("response_type must be code.");
  request.redirect_uri ||= client.redirectUris[0] ?? "";
  if (!client.redirectUris.includes(request.redirect_uri))
    invalid(`${quoted(client.name)} has not registered ${quoted(request.redirect_uri)} as its own.`);
  checkChallenge(request);
  return [request, client];
}

function scopesFor({ name, scopes }: Client, asked: string): string[] {
  const known = knownScopesIn(asked);
  const further = known.find((it) => !covers(scopes, it));
  return further ? invalid(`${quoted(name)} has not registered for the scope ${further}.`) : known;
}

async function askOwner(needs: ConsentNeeds, context: Context): Promise<Response> {
  const [{ site, auth }, { search }] = [needs, new URL(context.req.url)];
  const [request, client] = readRequest(needs, (name) => context.req.query(name) ?? "");
  const scopes = scopesFor(client, context.req.query("scope") || "read");
  const browser = await auth.visitor(context);
  if (!browser) return showSignedOut(site, context, SERVICE_ROUTES.appConsent + search);
  const unasked = scopes.filter((it) => !wordForScope(it)).map((it) => ["scope", it]);
  return showPage(site, context, "consent", (profile) => ({
    heading: say(profile, "signIn"),
    action: SERVICE_ROUTES.appConsent,
    question: say(profile, "consent", { client: quoted(client.name), site: `${site.url}/` }),
    wayBack:
      request.redirect_uri === OUT_OF_BAND
        ? ""
        : say(profile, "consentReturn", { address: request.redirect_uri }),
    scopes: scopes.flatMap((name) => {
      const word = wordForScope(name);
      return word ? { name, label: say(profile, word) } : [];
    }),
    fields: [...Object.entries({ ...request, proof: browser.proof }), ...unasked].map(([name, value]) => ({
      name,
      value,
    })),
  }));
}

async function answerApp(needs: ConsentNeeds, context: Context): Promise<Response> {
  const form = await readForm(context);
  await needs.auth.provenBrowser(context, form.get("proof"));
  const [request, client] = readRequest(needs, (name) => fieldOf(form, name));
  const { client_id: clientId, redirect_uri: redirectUri, code_challenge: codeChallenge, state } = request;
  const scopes = scopesFor(
    client,
    form
      .getAll("scope")
      .filter((it) => typeof it === "string")
      .join(" "),
  );
  const isAllowed = !form.has("deny") && scopes.some(wordForScope);
  const code =
    isAllowed &&
    needs.access.issue({ kind: "app code", name: client.name, scopes, clientId, redirectUri, codeChallenge });
  if (redirectUri === OUT_OF_BAND)
    return showPage(needs.site, context, "code", (profile) => ({
      heading: say(profile, code ? "signIn" : "refused"),
      code,
    }));
  const added = new URLSearchParams({
    ...(code ? { code } : { error: "access_denied" }),
    ...(state && { state }),
  });
  return context.redirect(`${redirectUri}${redirectUri.includes("?") ? "&" : "?"}${added.toString()}`, 303);
}

/** `requireUsable` throws if the site cannot be used from an app. */
export function addConsent(app: Hono, needs: ConsentNeeds, requireUsable: () => unknown): void {
  const page = (answer: typeof askOwner): ((context: Context) => Promise<Response>) =>
    showingErrors(needs, async (_, context) => (requireUsable(), await answer(needs, context)));
  app.get(SERVICE_ROUTES.appConsent, page(askOwner));
  app.post(SERVICE_ROUTES.appConsent, page(answerApp));
}
