// What the Caddyfile and nginx.conf do with the routes of Mastodon's apps.
import { beforeAll, describe, expect, it } from "vitest";
import { png, pngChunk } from "../support/images.js";
import { startFederatedSite } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { ask, startCaddy, startNginx } from "../support/servers.js";
import { answerOf, formOf, HAS_CADDY, multipartOf } from "../support/service.js";

const XHTML =
  '<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"><head><title>Mine</title></head><body/></html>';
const OWN_FILES = {
  "static/api/index.html": "<p>Mine</p>",
  "static/api/notes.txt": "Mine",
  "static/api/v1/notes.json": '"Mine"',
  "static/api/v1/guide/index.html": "<p>Mine</p>",
  "static/oauth/index.html": "<p>Mine</p>",
  "static/oauth/token.txt": "Mine",
  "sources/api/v2/made/index.xhtml": XHTML,
  "sources/api/v2/bare": XHTML,
  "sources/api/v2/now.md": "#!md\n# Mine",
};
const OWN_TYPES = {
  "/api": "text/html;charset=UTF-8",
  "/api/notes.txt": "text/plain; charset=utf-8",
  "/api/v1/notes.json": "application/json",
  "/api/v1/guide": "text/html;charset=UTF-8",
  "/oauth": "text/html;charset=UTF-8",
  "/oauth/token.txt": "text/plain; charset=utf-8",
  "/api/v2/made": "application/xhtml+xml",
  "/api/v2/bare": "application/xhtml+xml",
  "/api/v2/now": "application/xhtml+xml",
};
const FROM_A_PAGE = { Origin: "https://app.example" };

describe.each([
  ["caddy", startCaddy],
  ["nginx", startNginx],
])("behind %s", (program, startServer) => {
  describe.skipIf(!findProgram(program))("with the service", () => {
    let site, headers, plain;
    beforeAll(async () => {
      site = await startFederatedSite({ files: OWN_FILES, startServer });
      headers = { Authorization: `Bearer ${(await site.ask("app-token", "test")).trim()}` };
      plain = await startServer(site.publicDirectory);
    });

    it("forwards every method", async () => {
      const send = (method, path, fields) =>
        answerOf(site.url + path, { method, headers, body: formOf(fields) });
      const { json: posted } = await send("POST", "/api/v1/statuses", {
        status: "One",
        visibility: "private",
      });
      const answers = [
        await send("PUT", `/api/v1/statuses/${posted.id}`, { status: "Two" }),
        await send("DELETE", `/api/v1/statuses/${posted.id}`, {}),
        await send("PATCH", "/api/v1/accounts/update_credentials", { "source[privacy]": "unlisted" }),
      ];
      expect(answers.map(({ json }) => json)).toMatchObject([
        { content: expect.stringContaining("Two") },
        { text: "Two" },
        { source: { privacy: "unlisted" } },
      ]);
    });

    it("takes an upload of several megabytes", async () => {
      const picture = png(4, 3, [pngChunk("fiLl", Buffer.alloc(6 << 20))]);
      const body = multipartOf({ file: new File([picture], "large.png", { type: "image/png" }) });
      const { json } = await answerOf(`${site.url}/api/v2/media`, { method: "POST", headers, body });
      expect(json).toMatchObject({ type: "image", meta: { original: { size: "4x3" } } });
    });

    it("lets a web app in, with one Allow-Origin header", async () => {
      const asking = {
        ...FROM_A_PAGE,
        "Access-Control-Request-Method": "PATCH",
        "Access-Control-Request-Headers": "authorization,idempotency-key",
      };
      const answers = await Promise.all([
        ask(site.url, "/api/v1/accounts/update_credentials", { method: "OPTIONS", headers: asking }),
        ask(site.url, "/api/v1/timelines/home", { headers: { ...FROM_A_PAGE, ...headers } }),
        ask(site.url, "/api/v1/timelines/home", { headers: FROM_A_PAGE }),
        ask(site.url, "/api/v1/unheard-of", { headers: FROM_A_PAGE }),
        ask(site.url, "/oauth/token", { method: "POST", headers: FROM_A_PAGE }),
      ]);
      expect(answers.map((it) => [it.status, it.headers["access-control-allow-origin"]])).toEqual(
        [204, 200, 401, 404, 400].map((status) => [status, "*"]),
      );
      expect(answers[0].headers["access-control-allow-methods"]).toContain("PATCH");
      expect(answers[0].headers["access-control-allow-headers"]).toMatch(/authorization, ?idempotency-key/);
      expect(answers[1].headers["access-control-expose-headers"]).toBe("Link");
      const consent = await ask(site.url, "/oauth/authorize", { headers: FROM_A_PAGE });
      expect(consent.headers["access-control-allow-origin"]).toBeUndefined();
    });

    it("does not redirect a final slash, which would turn a POST into a GET", async () => {
      const body = formOf({ client_name: "App", redirect_uris: "app://back" });
      const registered = await answerOf(`${site.url}/api/v1/apps/`, { method: "POST", body });
      expect(registered).toMatchObject({ status: 200, json: { name: "App" } });
      expect(await answerOf(`${site.url}/api/v1/instance/?a=b`)).toMatchObject({ json: { title: "Notes" } });
      const query = formOf({ client_id: registered.json.client_id, response_type: "code" });
      expect((await answerOf(`${site.url}/oauth/authorize/?${query}`)).text).toContain("status-git pair");
    });

    it.each(Object.entries(OWN_TYPES))(
      "serves the owner's %s as it does without the service",
      async (path, type) => {
        const [served, before] = await Promise.all([ask(site.url, path), ask(plain, path)]);
        expect(served).toMatchObject({ status: 200, body: expect.stringContaining("Mine") });
        expect(served.headers["content-type"]).toBe(type);
        expect({ ...served.headers, date: "" }).toEqual({ ...before.headers, date: "" });
      },
    );

    it("still redirects a final slash after the owner's page", async () => {
      expect(await answerOf(`${site.url}/api/v1/guide/`)).toMatchObject({ location: "/api/v1/guide" });
    });

    it("answers with the site's own 404 page where no service is set", async () => {
      const missing = await ask(plain, "/nowhere");
      for (const path of ["/api/v1/instance", "/oauth/authorize", "/oauth/token"])
        expect(await ask(plain, path)).toMatchObject({ status: 404, body: missing.body });
      expect((await ask(plain, "/api/v1/instance/")).headers.location).toBe("/api/v1/instance");
    });
  });
});

it.skipIf(!HAS_CADDY)("a site below a base path says that it cannot offer apps", async () => {
  const site = await startFederatedSite({ basePath: "/notes" });
  const [{ origin }, why] = [new URL(site.url), "at the top of its host"];
  for (const path of ["/api/v1/instance", "/oauth/authorize"])
    expect(await answerOf(origin + path)).toMatchObject({ status: 404, text: expect.stringContaining(why) });
  expect(await site.ask("app-token", "test").catch(({ message }) => message)).toContain(why);
});
