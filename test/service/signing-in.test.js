import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { join } from "node:path";
import jsQR from "jsqr";
import { afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { Access } from "../../src/service/core/access";
import { Throttle } from "../../src/service/api/auth/throttle";
import { accessibilityFaults, HAS_BROWSER, newPage } from "../support/browser.js";
import { readFiles } from "../support/sandbox.js";
import { startHttp } from "../support/servers.js";
import { answerOf, formOf, HAS_CADDY, startServedSite } from "../support/service.js";
import { newStore } from "../support/store.js";

afterEach(() => void vi.useRealTimers());

/** Reads a code that is drawn in half blocks, light on a dark terminal. */
function scan(drawing) {
  const lines = drawing.split("\n").filter((line) => /^[█▀▄ ]{20,}$/.test(line));
  const [scale, side] = [4, lines[0].length * 4];
  const isLight = (x, y) => (y % 2 ? "█▄" : "█▀").includes(lines[y >> 1][x]);
  const pixels = Uint8ClampedArray.from({ length: side * side * 4 }, (_, at) =>
    isLight(Math.floor(((at >> 2) % side) / scale), Math.floor((at >> 2) / side / scale)) ? 255 : 0,
  );
  return jsQR(pixels, side, side)?.data;
}

it("lets a pairing link run out", () => {
  const access = new Access(newStore().grants);
  const code = access.issue({ kind: "pairing", name: "", scopes: [] });
  expect([access.find("pairing", code)?.kind, access.find("token", code)]).toEqual(["pairing", undefined]);
  vi.useFakeTimers({ now: Date.now() + 11 * 60_000, toFake: ["Date"] });
  expect(access.use("pairing", code)).toBeUndefined();
});

it("slows guesses from one address, and not what has worked from there, nor another address", async () => {
  const throttle = new Throttle();
  const order = [];
  const attempt = (address, hash, found) => throttle.attempt(address, hash, () => (order.push(hash), found));
  await attempt("a", "known", true);
  for (let count = 0; count < 10; count++) await attempt("a", "free");
  order.length = 0;
  const guesses = Array.from({ length: 12 }, () => attempt("a", "guess").catch(({ status }) => status));
  await Promise.all([attempt("a", "known", true), attempt("b", "other"), guesses[0]]);
  expect([order, await guesses.at(-1)]).toEqual([["known", "other", "guess"], 429]);
});

describe.skipIf(!HAS_CADDY)("signing in", () => {
  let site, cookie, proof;
  const redeem = (link, headers) =>
    answerOf(site.at("pair"), { method: "POST", headers, body: formOf({ code: link }) });
  const cookieOf = ({ headers }) => headers.get("Set-Cookie").split(";")[0];
  const proofFor = async (Cookie) =>
    /name="proof" value="(\w+)"/.exec(
      (await answerOf(`${site.url}/write`, { headers: { Cookie } })).text,
    )?.[1];

  beforeAll(async () => {
    const files = { "static/own.html": "<!doctype html><title>The owner's own</title>" };
    site = await startServedSite({ files, flags: ["--allow-private-addresses"] });
    cookie = cookieOf(await redeem(site.pairingLink()));
    proof = await proofFor(cookie);
  });

  it("pair shows a link and its QR code, which work once", async () => {
    const { stdout, stderr } = site.command(["pair", "my phone"]);
    const link = stdout.trim();
    expect([link, scan(stderr)]).toEqual([expect.stringContaining(site.at("pair?code=")), link]);
    expect((await answerOf(link)).headers.has("Set-Cookie")).toBe(false);
    const answers = await Promise.all([redeem(link), redeem(link)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([303, 403]);
    const signedIn = answers.find(({ status }) => status === 303);
    expect([signedIn.location, signedIn.headers.get("Set-Cookie")]).toEqual([
      "/write",
      expect.stringMatching(/HttpOnly; SameSite=Lax/),
    ]);
    expect(await proofFor(cookieOf(signedIn))).toBeDefined();
    expect(site.command(["token", "--list"]).stdout).toMatch(/browser +my phone/);
    site.command(["token", "--revoke", "my phone"]);
    expect(await proofFor(cookieOf(signedIn))).toBeUndefined();
  });

  it("token prints a token alone, stores only its hash, and revokes it", async () => {
    const { stdout } = site.command(["token", "it's a $script", "--scope", "create"]);
    expect(stdout).toMatch(/^\w{64}\n$/);
    const token = stdout.trim();
    expect((await site.query({ q: "config" }, token)).status).toBe(200);
    const state = join(site.bare, "status-git-service");
    expect(JSON.stringify(readFiles(state))).not.toMatch(new RegExp(`${token}|${cookie.split("=")[1]}`));
    expect(statSync(state).mode & 0o777).toBe(0o700);
    const [, id] = /^(\w+) .* token +it's a \$script +\(create\)$/m.exec(
      site.command(["token", "--list"]).stdout,
    );
    expect(site.command(["token", "--revoke", id]).status).toBe(0);
    expect((await site.query({ q: "config" }, token)).status).toBe(401);
    for (const [args, words] of [
      [["--revoke", id], "no token or browser is"],
      [["x", "--scope", "fly"], '"fly" is no scope'],
      [[], "give one of these"],
    ])
      expect(site.command(["token", ...args])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(words),
      });
  });

  it("takes a cookie only with its proof, and from the site's origin", async () => {
    const post = (headers) => site.send(formOf({ content: "Forged?" }), { token: "", headers });
    const [tip, own] = [site.tip(), { Cookie: cookie, "X-Status-Git-Proof": proof }];
    expect((await post({ Cookie: cookie })).status).toBe(401);
    expect((await post({ "X-Status-Git-Proof": proof })).status).toBe(401);
    expect((await post({ ...own, "X-Status-Git-Proof": "guess" })).status).toBe(403);
    expect((await post({ ...own, Origin: "http://localhost" })).status).toBe(403);
    expect((await redeem(site.pairingLink(), { Origin: "null" })).status).toBe(403);
    expect(site.tip()).toBe(tip);
    expect((await post({ ...own, Origin: site.url })).status).toBe(201);
  });

  it.skipIf(!HAS_BROWSER)(
    "gives no page a hold in the app: not the owner's, nor another origin's",
    async () => {
      const page = await newPage();
      await page.goto(site.pairingLink());
      await page.waitForSelector("#compose");
      const [tip, elsewhere] = [site.tip(), await startHttp((_, response) => response.end("Another origin"))];
      for (const from of [`${site.url}/own.html`, elsewhere]) {
        await page.goto(from);
        const learned = await page.evaluate(async (url) => {
          const attempt = (step) =>
            Promise.resolve()
              .then(step)
              .catch(() => "");
          const frame = Object.assign(document.createElement("iframe"), { src: `${url}/write` });
          await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve));
          const opened = window.open(`${url}/write`);
          while (!opened.closed) await new Promise((resolve) => setTimeout(resolve, 20));
          const body = new URLSearchParams({ content: "Forged" });
          const ask = async (path, init) =>
            (await fetch(url + path, { credentials: "include", ...init })).text();
          return [
            await attempt(() => frame.contentDocument.body.innerHTML),
            await attempt(() => opened.document.body.innerHTML),
            await attempt(() => ask("/write")),
            await attempt(() => ask("/.status-git/micropub?q=source")),
            await attempt(() => ask("/.status-git/micropub", { method: "POST", body })),
          ].join();
        }, site.url);
        expect(learned).not.toMatch(/name="proof"|"items"/);
      }
      expect(site.tip()).toBe(tip);
    },
  );

  describe("an app, by IndieAuth", () => {
    const verifier = "v".repeat(50);
    const PKCE = {
      code_challenge: createHash("sha256").update(verifier).digest("base64url"),
      code_challenge_method: "S256",
    };
    let app, client;
    beforeAll(async () => {
      app = await startHttp(({ url }, response) => {
        const listed = JSON.stringify({ client_id: `${app}/new`, redirect_uris: ["phone-app://back"] });
        response.setHeader("Content-Type", url === "/new" ? "application/json" : "text/html");
        response.end(url === "/new" ? listed : '<link rel="redirect_uri" href="phone-app://back">');
      });
      client = { client_id: `${app}/`, redirect_uri: `${app}/back?mine=1` };
    });
    const consent = (fields) =>
      answerOf(site.at("consent"), {
        method: "POST",
        headers: { Cookie: cookie },
        body: formOf({ ...client, proof, scope: "create", ...fields }),
      });
    const codeFor = async (fields) => new URL((await consent(fields)).location).searchParams.get("code");
    const exchange = (fields, to = "token") =>
      site.send(formOf({ grant_type: "authorization_code", ...client, ...fields }), { to, token: "" });

    it.skipIf(!HAS_BROWSER)("from metadata through pairing and consent to a token, and its end", async () => {
      const metadata = (await answerOf(site.at("metadata"))).json;
      const page = await newPage({ viewport: { width: 375, height: 667 } });
      const asking = { ...client, ...PKCE, response_type: "code", state: "a&b", scope: "create update fly" };
      await page.goto(`${metadata.authorization_endpoint}?${formOf(asking)}`);
      expect(await accessibilityFaults(page)).toEqual([]);
      await page.getByLabel("Or paste the link here").fill(site.pairingLink());
      await page.getByRole("button").click();
      await page.getByLabel("Edit statuses").uncheck();
      expect(await accessibilityFaults(page)).toEqual([]);
      await page.getByRole("button", { name: "Allow" }).click();
      await page.waitForURL(/\/back/);
      const { code, ...rest } = Object.fromEntries(new URL(page.url()).searchParams);
      expect(rest).toEqual({ mine: "1", state: "a&b", iss: metadata.issuer });

      const { access_token: token, ...granted } = (await exchange({ code, code_verifier: verifier })).json;
      expect(granted).toEqual({ token_type: "Bearer", scope: "create", me: `${site.url}/` });
      expect((await exchange({ code, code_verifier: verifier })).json.error).toBe("invalid_grant");
      expect((await site.send(formOf({ content: "From an app" }), { token })).status).toBe(201);
      const introspect = async () => (await site.send(formOf({ token }), { to: "introspect" })).json;
      expect(await introspect()).toMatchObject({ active: true, client_id: client.client_id });
      await answerOf(metadata.revocation_endpoint, { method: "POST", body: formOf({ token }) });
      expect([await introspect(), (await site.query({}, token)).status]).toEqual([{ active: false }, 401]);
    });

    it("is told on the consent page of all that each scope allows", async () => {
      const asking = formOf({ ...client, scope: "create draft delete" });
      const { text } = await answerOf(site.at(`authorize?${asking}`), { headers: { Cookie: cookie } });
      expect([...text.matchAll(/<span>(.*) <small/g)].map(([, label]) => label)).toEqual([
        "Post statuses · Upload photos · Read statuses and drafts",
        "Save drafts · Upload photos",
        "Delete and restore statuses",
      ]);
    });

    it("is the same app with and without the final slash of its address", async () => {
      expect((await exchange({ code: await codeFor(), client_id: app })).json.scope).toBe("create");
      const code = await codeFor({ client_id: `${app}/app` });
      expect((await exchange({ code, client_id: `${app}/app/` })).json.scope).toBe("create");
    });

    it("without PKCE, or only to learn who is there", async () => {
      expect((await exchange({ code: await codeFor() })).json.scope).toBe("create");
      expect((await exchange({ code: await codeFor({ scope: [] }) }, "authorize")).json).toEqual({
        me: `${site.url}/`,
      });
    });

    it.each([
      ["a wrong verifier", PKCE, { code_verifier: "w".repeat(50) }],
      ["no verifier", PKCE, {}],
      ["a verifier that nobody asked for", {}, { code_verifier: verifier }],
      ["another client", {}, { client_id: "http://localhost/" }],
      ["another redirect", {}, { redirect_uri: "http://localhost/" }],
      ["no scope", { scope: [] }, {}],
    ])("gets no token with %s", async (_, asked, given) => {
      expect((await exchange({ code: await codeFor(asked), ...given })).json.error).toBe("invalid_grant");
    });

    it("is sent back only to its own addresses, and only by the owner", async () => {
      for (const client_id of [`${app}/new`, `${app}/old`])
        expect((await consent({ client_id, redirect_uri: "phone-app://back" })).location).toMatch(
          /^phone-app:\/\/back\?code=/,
        );
      expect((await consent({ deny: "yes" })).location).toMatch(/error=access_denied&iss=[^&]*$/);
      for (const fields of [
        { redirect_uri: "http://localhost/steal" },
        { redirect_uri: "javascript:alert(1)" },
        { ...PKCE, code_challenge_method: "plain" },
        { proof: "" },
      ])
        expect([fields, (await consent(fields)).location]).toEqual([fields, null]);
    });
  });
});
