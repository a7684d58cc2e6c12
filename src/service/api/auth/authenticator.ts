// Who is asking. An app shows a token. A browser shows a cookie, which any page could make it send, and so
// must also show a proof that only our own pages hold.
import { createHmac } from "node:crypto";
import type { Context } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import { basePathOf } from "../../../model/site";
import { PROOF_HEADER } from "../../wire/headers";
import type { Access } from "../../core/access";
import { clientAddressOf } from "../../http/rate-limit";
import { hashOf } from "../../shared/hash";
import type { Grant } from "../../store/grants";
import { HttpError } from "../../http/http-error";
import { Throttle } from "./throttle";

/** The longest that browsers allow. Each visit starts it again. */
const COOKIE_SECONDS = 400 * 86_400;

export interface Caller extends Grant {
  /** Tells one caller from another, and is no secret. */
  hash: string;
}

export interface Browser extends Caller {
  proof: string;
}

export function requireScope(caller: Caller, scopes: readonly string[]): void {
  if (scopes.some((scope) => caller.scopes.includes(scope))) return;
  // Micropub's own test suite wants 401 here, where OAuth has 403.
  const challenge = `Bearer error="insufficient_scope", scope="${scopes[0]}"`;
  throw new HttpError(401, "insufficient_scope", `this token lacks the scope ${scopes[0]}.`, {
    "WWW-Authenticate": challenge,
  });
}

export function bearerTokenOf(context: Context): string | undefined {
  return /^Bearer\s+(\S+)\s*$/i.exec(context.req.header("Authorization") ?? "")?.[1];
}

function unauthorized(description: string): never {
  throw new HttpError(401, "unauthorized", description, { "WWW-Authenticate": "Bearer" });
}

export class Authenticator {
  private readonly throttle = new Throttle();
  private readonly isSecure: boolean;
  private readonly cookie: string;

  constructor(
    private readonly access: Access,
    private readonly siteUrl: string,
  ) {
    this.isSecure = siteUrl.startsWith("https:");
    // With that prefix, no neighbouring host can set it. The hash keeps apart two sites on one host.
    this.cookie = `${this.isSecure ? "__Host-" : ""}status-git-${hashOf(siteUrl).slice(0, 8)}`;
  }

  /** Every secret is looked up through here, so that guesses are slowed. */
  async check(
    context: Context,
    kind: Grant["kind"],
    secret: string,
    how: "find" | "use" = "find",
  ): Promise<Caller | undefined> {
    const hash = hashOf(secret);
    const grant = await this.throttle.attempt(clientAddressOf(context), hash, () =>
      this.access[how](kind, secret),
    );
    return grant && { ...grant, hash };
  }

  async browser(context: Context): Promise<Browser | undefined> {
    const secret = getCookie(context, this.cookie) ?? "";
    const caller = secret ? await this.check(context, "browser", secret) : undefined;
    return caller && { ...caller, proof: createHmac("sha256", secret).update("proof").digest("hex") };
  }

  /** For a page that is to hold the proof. A script in one of the owner's own pages cannot fetch or frame that. */
  async visitor(context: Context): Promise<Browser | undefined> {
    if ((context.req.header("Sec-Fetch-Dest") ?? "document") !== "document")
      throw new HttpError(403, "forbidden", "open this page in a window of its own.");
    const browser = await this.browser(context);
    if (browser) this.setSecret(context, getCookie(context, this.cookie) ?? "");
    return browser;
  }

  requireOwnOrigin(context: Context): void {
    const [origin, site] = [context.req.header("Origin"), context.req.header("Sec-Fetch-Site")];
    if (
      (origin !== undefined && origin !== new URL(this.siteUrl).origin) ||
      (site ?? "same-origin") !== "same-origin"
    )
      throw new HttpError(403, "forbidden", `this must come from a page at ${this.siteUrl}.`);
  }

  /** For a request that one of our own pages has made. */
  async provenBrowser(context: Context, proof: unknown): Promise<Browser> {
    this.requireOwnOrigin(context);
    const browser =
      (await this.browser(context)) ?? unauthorized("this browser is not signed in. Run status-git pair.");
    if (typeof proof !== "string" || hashOf(proof) !== hashOf(browser.proof))
      throw new HttpError(403, "forbidden", "this page is out of date. Load it again.");
    return browser;
  }

  /** Nothing if the headers name nobody, when a token may still come in the body. */
  async callerInHeaders(context: Context): Promise<Caller | undefined> {
    const token = bearerTokenOf(context);
    if (token) return this.bearerOf(context, token);
    const proof = context.req.header(PROOF_HEADER);
    return proof === undefined ? undefined : this.provenBrowser(context, proof);
  }

  async requireCaller(context: Context, otherToken?: unknown): Promise<Caller> {
    return (await this.callerInHeaders(context)) ?? this.bearerOf(context, otherToken);
  }

  async bearerOf(context: Context, token: unknown): Promise<Caller> {
    if (typeof token !== "string" || token === "")
      return unauthorized("no token was given. Make one with status-git token NAME.");
    return (
      (await this.check(context, "token", token)) ?? unauthorized("the token is unknown, or was revoked.")
    );
  }

  hasSecret(context: Context): boolean {
    return Boolean(getCookie(context, this.cookie));
  }

  /** An empty secret signs the browser out. */
  setSecret(context: Context, secret: string): void {
    setCookie(context, this.cookie, secret, {
      path: this.isSecure ? "/" : basePathOf(this.siteUrl) || "/",
      secure: this.isSecure,
      httpOnly: true,
      // An app's link to the consent page must find the owner signed in.
      sameSite: "Lax",
      maxAge: secret ? COOKIE_SECONDS : 0,
    });
  }
}
