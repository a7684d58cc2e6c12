import { beforeAll, describe, expect, it } from "vitest";
import { allRoutes } from "../../src/service/api/mastodon/routes";
import { appWith, newApp, newAppToken } from "../support/mastodon.js";
import { startFederatedSite } from "../support/peer.js";
import { formOf, HAS_CADDY } from "../support/service.js";

const ROUTES = allRoutes({}).map(({ method, path, scope }) => ({ scope, request: `${method} ${path}` }));
const GUARDED = ROUTES.filter(({ scope }) => scope !== "public");
const SCOPES = [...new Set(GUARDED.map(({ scope }) => scope))];

it("has only these public routes", () => {
  const open = ROUTES.filter(({ scope }) => scope === "public").map(({ request }) => request);
  expect(open.sort()).toEqual([
    "GET /api/v1/apps/verify_credentials",
    "GET /api/v1/custom_emojis",
    "GET /api/v1/directory",
    "GET /api/v1/instance",
    "GET /api/v1/instance/activity",
    "GET /api/v1/instance/domain_blocks",
    "GET /api/v1/instance/extended_description",
    "GET /api/v1/instance/peers",
    "GET /api/v1/instance/rules",
    "GET /api/v1/instance/translation_languages",
    "GET /api/v1/trends",
    "GET /api/v1/trends/links",
    "GET /api/v1/trends/statuses",
    "GET /api/v1/trends/tags",
    "GET /api/v2/instance",
    "POST /api/v1/apps",
    "POST /oauth/revoke",
    "POST /oauth/token",
  ]);
});

it("lets no scope for reading change anything", () => {
  const changes = GUARDED.filter(({ request }) => !/^GET |push\/subscription/.test(request));
  expect(changes.length).toBeGreaterThan(40);
  expect(changes.filter(({ scope }) => !scope.startsWith("write:"))).toEqual([]);
});

describe.skipIf(!HAS_CADDY)("the guarded routes of Mastodon's API", () => {
  let site;
  beforeAll(async () => void (site = await startFederatedSite()));

  /** The routes whose answer's status fails `isRight`, with that status. */
  async function exceptions(appFor, isRight) {
    const found = [];
    for (const { request, scope } of GUARDED) {
      const { status } = await appFor(scope).send(request.replace(":id", "1"));
      if (!isRight(status)) found.push(`${request} ${status}`);
    }
    return found;
  }
  const appsBy = async (scopesFor) =>
    new Map(await Promise.all(SCOPES.map(async (it) => [it, await newApp(site, scopesFor(it).join(" "))])));

  it("refuse a request with no token", async () => {
    expect(
      await exceptions(
        () => appWith(site),
        (it) => it === 401,
      ),
    ).toEqual([]);
  });

  it("refuse a token that has every scope but theirs", async () => {
    const opens = (held, needed) => held === needed || (needed === "profile" && held === "read:accounts");
    const apps = await appsBy((needed) => ["push", ...SCOPES.filter((it) => !opens(it, needed))]);
    expect(
      await exceptions(
        (scope) => apps.get(scope),
        (it) => it === 403,
      ),
    ).toEqual([]);
  });

  it("take a token with their scope alone, and bear a request that says nothing", async () => {
    const apps = await appsBy((needed) => [needed]);
    expect(
      await exceptions(
        (scope) => apps.get(scope),
        (it) => [200, 404, 422].includes(it),
      ),
    ).toEqual([]);
  });

  it("keep reading, writing and following apart", async () => {
    const requests = ["GET v1/timelines/home", "POST v1/markers", "GET v1/mutes"];
    const statusesWith = async (scope) => {
      const app = await newApp(site, scope);
      return Promise.all(requests.map(async (it) => (await app.send(it)).status));
    };
    expect(await Promise.all(["read", "write", "follow"].map(statusesWith))).toEqual([
      [200, 403, 200],
      [403, 200, 403],
      [403, 403, 200],
    ]);
  });

  it("have tokens that open nothing of Micropub", async () => {
    const [token, tip] = [await newAppToken(site), site.tip()];
    const answers = [
      await site.query({ q: "source" }, token),
      await site.send(formOf({ h: "entry", content: "No" }), { token }),
    ];
    expect([...answers.map(({ status }) => status), site.tip()]).toEqual([401, 401, tip]);
  });

  // Last, as so many refusals slow every token that has not worked yet.
  it("refuse a Micropub token, even one that may read", async () => {
    const token = (await site.ask("token", "reader", "read create update delete media")).trim();
    expect((await site.query({ q: "source" }, token)).status).toBe(200);
    expect(
      await exceptions(
        () => appWith(site, token),
        (it) => it === 401,
      ),
    ).toEqual([]);
  });
});
