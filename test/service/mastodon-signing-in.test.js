import { createHash } from "node:crypto";
import { beforeAll, describe, expect, it } from "vitest";
import { accessibilityFaults, HAS_BROWSER, newPage, newTab } from "../support/browser.js";
import { appWith } from "../support/mastodon.js";
import { startFederatedSite } from "../support/peer.js";
import { startHttp } from "../support/servers.js";
import { answerOf, formOf, HAS_CADDY, multipartOf } from "../support/service.js";
import { tablesOf } from "../support/store.js";

const OUT_OF_BAND = "urn:ietf:wg:oauth:2.0:oob";
const OWN_SCHEME = "tusk://signed-in";
const PHONE = { viewport: { width: 360, height: 700 } };
const VERIFIER = "v".repeat(50);
const PKCE = {
  code_challenge: createHash("sha256").update(VERIFIER).digest("base64url"),
  code_challenge_method: "S256",
};

describe.skipIf(!HAS_CADDY)("signing in from a Mastodon app", () => {
  let site, stranger, back, client;
  const register = (more) =>
    stranger.ok("POST v1/apps", {
      client_name: "Tusk",
      redirect_uris: [back, OUT_OF_BAND, OWN_SCHEME],
      scopes: "read write follow push",
      ...more,
    });
  const consentUrl = (more) =>
    `${site.url}/oauth/authorize?${formOf({
      ...{ client_id: client.client_id, response_type: "code", redirect_uri: back },
      ...{ scope: "read write follow push", state: "a&b", ...more },
    })}`;
  const redeem = (code, more) =>
    stranger.send(
      "POST /oauth/token",
      formOf({
        ...{ grant_type: "authorization_code", code, redirect_uri: back },
        ...{ client_id: client.client_id, client_secret: client.client_secret, ...more },
      }),
    );
  const whoIs = async (token) => {
    const { status, json } = await appWith(site, token).send("GET v1/accounts/verify_credentials");
    return json.acct ?? status;
  };

  beforeAll(async () => {
    site = await startFederatedSite();
    stranger = appWith(site);
    back = `${await startHttp((_, response) => response.end("Back in the app"))}/back`;
    client = await register();
  });

  it("registers by a form, multipart data or JSON, with or without a Content-Type, and stores nothing", async () => {
    const fields = { client_name: "Tusk", redirect_uris: OUT_OF_BAND };
    const bodies = [
      formOf(fields),
      multipartOf(fields),
      new Blob([JSON.stringify(fields)]),
      new Blob([`${formOf(fields)}`]),
    ];
    const rows = async () => {
      await site.stop();
      const found = tablesOf(`${site.bare}/status-git-service/service.sqlite`);
      await site.start();
      return Object.entries(found).map(([name, all]) => [name, all.length]);
    };
    await site.settle();
    const before = await rows();
    for (const body of bodies)
      expect((await answerOf(`${site.url}/api/v1/apps`, { method: "POST", body })).json).toMatchObject({
        ...{ name: "Tusk", scopes: ["read"], redirect_uri: OUT_OF_BAND },
        client_secret: expect.stringMatching(/^\w{32}$/),
      });
    expect(await rows()).toEqual(before);
  });

  it.each([
    [{ redirect_uris: "javascript:void(0)" }, "redirect_uris holds"],
    [{ redirect_uris: "/back" }, "whole address"],
    [{ redirect_uris: "" }, "give redirect_uris"],
    [{ redirect_uris: `tusk://${"a".repeat(3000)}` }, "too long"],
    [{ client_name: " " }, "client_name"],
  ])("refuses a bad registration (%#)", async (fields, words) => {
    const body = { client_name: "Tusk", redirect_uris: OWN_SCHEME, ...fields };
    expect(await stranger.refusal("POST v1/apps", body)).toMatch(new RegExp(`^422 .*${words}`));
  });

  it("gives an app a token of its own, which opens nothing of the owner's", async () => {
    const token = (await redeem("", { grant_type: "client_credentials" })).json.access_token;
    expect((await appWith(site, token).get("v1/apps/verify_credentials")).name).toBe("Tusk");
    expect(await whoIs(token)).toBe(401);
  });

  it("sends nobody to an address that the app has not registered", async () => {
    const { status, location, text } = await answerOf(consentUrl({ redirect_uri: `${back}/other` }));
    expect([status, location, text]).toEqual([400, null, expect.stringContaining("has not registered")]);
  });

  it("makes, lists and revokes a token by the command", async () => {
    const token = site.ok(["token", "bot", "--mastodon"]);
    expect(await whoIs(token)).toBe("ann");
    expect(site.ok(["token", "--list"])).toMatch(/app +bot +\(read write follow\)/);
    site.ok(["token", "--revoke", "bot"]);
    expect(await whoIs(token)).toBe(401);
    expect(site.command(["token", "bot", "--mastodon", "--scope", "create"]).stderr).toContain("is no scope");
  });

  describe.skipIf(!HAS_BROWSER)("in a browser", () => {
    let page;
    const press = (name, on = page) => on.getByRole("button", { name, exact: true }).click();
    const pairingLink = async () => (await site.ask("pair")).trim();
    async function answer(button, on = page) {
      await press(button, on);
      await on.waitForURL((url) => url.href.startsWith(back));
      return Object.fromEntries(new URL(on.url()).searchParams);
    }
    const allow = async (more) => (await page.goto(consentUrl(more)), (await answer("Allow")).code);
    const isTooWide = () => page.evaluate(() => document.documentElement.scrollWidth > window.innerWidth);

    beforeAll(async () => {
      page = await newPage(PHONE);
      await page.goto(await pairingLink());
      await page.waitForURL(/write/);
    });

    it("gives a code that works once, for a token that the app can revoke", async () => {
      await page.goto(consentUrl());
      expect([await accessibilityFaults(page), await isTooWide()]).toEqual([[], false]);
      const { code, state } = await answer("Allow");
      const { access_token: token, scope } = (await redeem(code)).json;
      expect([state, scope.split(" ").sort()]).toEqual(["a&b", ["follow", "push", "read", "write"]]);
      expect([await whoIs(token), (await redeem(code)).json.error]).toEqual(["ann", "invalid_grant"]);
      expect(await site.ask("tokens")).toMatch(/app +Tusk/);
      await stranger.ok("POST /oauth/revoke", { token });
      expect(await whoIs(token)).toBe(401);
    });

    it("tells the app of a refusal", async () => {
      await page.goto(consentUrl());
      expect(await answer("Deny")).toEqual({ error: "access_denied", state: "a&b" });
    });

    it("leaves out the scopes that are unticked", async () => {
      await page.goto(consentUrl({ scope: "read write" }));
      await page.uncheck("[value=write]");
      const { access_token: token, scope } = (await redeem((await answer("Allow")).code)).json;
      expect(scope).toBe("read");
      expect(await appWith(site, token).refusal("POST v1/statuses", { status: "No" })).toMatch(/^403/);
    });

    it("takes the right PKCE verifier in place of the secret, and no other", async () => {
      const outcome = async (more) => (await redeem(await allow(PKCE), more)).json.error;
      expect(await outcome({ code_verifier: VERIFIER, client_secret: "" })).toBeUndefined();
      expect(await outcome({ code_verifier: "w".repeat(50) })).toBe("invalid_grant");
      expect(await outcome({})).toBe("invalid_grant");
      const unchallenged = await redeem(await allow(), { code_verifier: VERIFIER, client_secret: "" });
      expect(unchallenged.json.error).toBe("invalid_grant");
    });

    it("gives no token for a wrong secret, or to another app", async () => {
      const [code, { client_id, client_secret }] = [await allow(), await register()];
      expect((await redeem(code, { client_secret })).json.error).toBe("invalid_client");
      expect((await redeem(code, { client_id, client_secret })).json.error).toBe("invalid_grant");
    });

    it("shows the code to an app that has no address", async () => {
      await page.goto(consentUrl({ redirect_uri: OUT_OF_BAND }));
      await press("Allow");
      const code = await page.getByLabel("Copy this code").inputValue();
      const isCutOff = (it) => it.scrollWidth > it.clientWidth || it.scrollHeight > it.clientHeight;
      expect(await page.$eval("#code", isCutOff)).toBe(false);
      expect([await accessibilityFaults(page), await isTooWide()]).toEqual([[], false]);
      expect(await whoIs((await redeem(code, { redirect_uri: OUT_OF_BAND })).json.access_token)).toBe("ann");
    });

    it("returns to an app's own scheme", async () => {
      await page.goto(consentUrl({ redirect_uri: OWN_SCHEME }));
      const body = new URLSearchParams(await page.$eval("form", (form) => [...new FormData(form)]));
      const Cookie = (await page.context().cookies()).map(({ name, value }) => `${name}=${value}`).join("; ");
      const submit = (headers) => answerOf(`${site.url}/oauth/authorize`, { method: "POST", headers, body });
      expect((await submit({ Cookie })).location).toMatch(/^tusk:\/\/signed-in\?code=\w+&state=a%26b$/);
      expect(await submit({})).toMatchObject({ status: 401, location: null });
    });

    it("tells a browser how to pair, and carries on when the link is pasted", async () => {
      const fresh = await newPage(PHONE);
      await fresh.goto(consentUrl());
      expect(await fresh.textContent("body")).toContain("status-git pair");
      await fresh.fill("[name=code]", await pairingLink());
      await press("Sign in", fresh);
      expect((await redeem((await answer("Allow", fresh)).code)).status).toBe(200);
    });

    it("carries on when the link is opened in another tab", async () => {
      const fresh = await newPage(PHONE);
      await fresh.goto(consentUrl());
      const tab = await newTab(fresh.context());
      await tab.goto(await pairingLink());
      expect((await redeem((await answer("Allow", tab)).code)).status).toBe(200);
    });
  });
});
