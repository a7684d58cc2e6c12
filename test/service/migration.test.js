import { createPublicKey } from "node:crypto";
import { mkdirSync, readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { createKillPlan, KILL_TIMEOUT, stepsToTry } from "../support/kill-plan.js";
import { objectAt, startFederatedSite, startPeer } from "../support/peer.js";
import {
  installFolders,
  newPrivateKey,
  RELEASED_TOKEN,
  releasedFolders,
} from "../support/released-folders.js";
import { QUICK_START, readFiles, start, writeFiles } from "../support/sandbox.js";
import { startHttp } from "../support/servers.js";
import { answerOf, formOf, HAS_CADDY, SERVICE, until } from "../support/service.js";
import { createSite, PUBLIC_URL } from "../support/site.js";
import { tablesOf, withStore } from "../support/store.js";

const DAY = 86_400_000;
const foldersIn = (path) =>
  readdirSync(path, { withFileTypes: true }).flatMap((it) =>
    it.isDirectory() && !it.name.endsWith(".lock") ? it.name : [],
  );

describe.skipIf(!HAS_CADDY)("after the upgrade from folders", () => {
  const [key, retiredKey] = [newPrivateKey(), newPrivateKey()];
  let site, near, far, files, target, arrived;
  const listed = async (state) => JSON.parse(await site.ask("responses", state, "--json"));
  const page = () => site.read("statuses/2026-01/one.page.html");

  beforeAll(async () => {
    site = await startFederatedSite({ files: releasedFolders().branch });
    [near, far, target] = [await startPeer(site), await startPeer(site), `${site.url}/statuses/2026-01/one`];
    let endOutage;
    const outage = new Promise((resolve) => (endOutage = resolve));
    const blog = await startHttp((_, response) => outage.then(() => response.writeHead(503).end()));
    files = releasedFolders({
      "http://SITE": site.url,
      "http://blog.example": blog,
      "near.example": new URL(near.origin).host,
      "far.example": new URL(far.origin).host,
      '"KEY"': JSON.stringify(key),
      '"RETIRED KEY"': JSON.stringify(retiredKey),
    });
    // Three weeks have passed since the page of the Webmention first failed to answer.
    for (const [path, json] of Object.entries(files.state))
      if (path.startsWith("unreachable/") || json.includes('"kind":"verification"'))
        files.state[path] = String(json).replace(/\d{13}/, Date.now() - 21 * DAY);
    await site.stop();
    installFolders(site.bare, files);
    site.token = RELEASED_TOKEN;
    // The peers take only what is signed with this.
    site.actor.publicKey.publicKeyPem = createPublicKey(key).export({ format: "pem", type: "spki" });
    await site.start();
    await until(() => page().includes("Approved words"));
    arrived = { page: page(), waiting: await listed("waiting"), approved: await listed("approved") };
    endOutage();
    await site.settle(1);
    // The profile differs from the stored one, as its addresses do.
    arrived.sent = [near, far].map(({ received }) =>
      received
        .filter(({ object }) => object.type !== "Person")
        .map(({ type, object }) => `${type} ${object.content}`),
    );
  });

  it("the folders are gone, and an older release cannot start afresh in their place", () => {
    expect(() => mkdirSync(join(site.bare, "status-git-service/access"), { recursive: true })).toThrow(
      "EEXIST",
    );
    expect(new Set(Object.keys(files.state).map((path) => path.split("/")[0])).size).toBe(14);
    expect(foldersIn(join(site.bare, "status-git-service"))).toEqual([]);
  });

  it("the account has its keys, its move and its followers", async () => {
    expect(await objectAt(site.actor.id)).toMatchObject({
      publicKey: site.actor.publicKey,
      movedTo: `${near.origin}/ann`,
    });
    const { records } = JSON.parse(await site.ask("account", "save"));
    expect(Object.values(records.key).map((it) => it.privateKey)).toEqual([retiredKey, key]);
    expect(Object.values(records.followers)).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ account: `${near.origin}/bob`, follow: `${near.origin}/bob/follow` }),
        expect.objectContaining({ account: `${far.origin}/cat`, inbox: `${far.origin}/inbox` }),
      ]),
    );
    expect((await site.counts()).followers).toBe(2);
    // Only a profile that was stored before is sent as changed.
    await far.gets("Update", "movedTo");
  });

  it("what was owed is sent once, and nothing else", () => {
    const created = (...names) => names.map((name) => `Create <p>Status ${name}.</p>`);
    expect(arrived.sent).toEqual([created("planned", "unplanned"), created("half", "planned", "unplanned")]);
  });

  it("a held deletion waits for the owner", async () => {
    expect(await site.ask("account")).toContain("the deletion of 1 status waits");
    await site.ask("account", "send-deletions");
    for (const peer of [near, far])
      await peer.gets("Delete", Buffer.from("urn:test:held").toString("base64url"));
  });

  it("a deleted status is still gone, and an announced one is updated", async () => {
    const note = (name) => site.at(`notes/_${Buffer.from(`urn:test:${name}`).toString("base64url")}`);
    expect((await answerOf(note("gone"), { headers: { Accept: "application/activity+json" } })).status).toBe(
      410,
    );
    await site.send({
      action: "update",
      url: `${site.url}/statuses/2026-01/half`,
      replace: { content: ["Mended"] },
    });
    expect((await near.gets("Update", "Mended")).object.id).toBe(note("half"));
  });

  it("responses wait or are published, as before", () => {
    expect(arrived.waiting.toSorted((a, b) => a.text.localeCompare(b.text))).toMatchObject([
      { kind: "like", author: { account: `${far.origin}/cat` }, about: { url: target } },
      { text: "Private words", isPublic: false, canBePublished: false },
      { text: "Waiting words", summary: "Whales", author: { name: "Bob Boatwright" }, canBePublished: true },
    ]);
    expect(arrived.approved.map(({ text }) => text).sort()).toEqual(["Approved words", "Fading words"]);
    expect(arrived.page.match(/\w+ words/g).sort()).toEqual(["Approved words", "Fading words"]);
  });

  it("a Webmention that has been out of reach for weeks is removed", async () => {
    expect((await listed("approved")).map(({ text }) => text)).not.toContain("Fading words");
  });

  it("rules and rejections hold", async () => {
    const [bob, tess] = [near.person("bob"), near.person("tess")];
    await bob.post("Rejected words", { id: `${bob.id}/notes/rejected`, inReplyTo: target });
    await tess.post("Trusted", { inReplyTo: target });
    expect(await listed("waiting")).toEqual(arrived.waiting);
    expect((await listed("approved")).map(({ text }) => text)).toContain("Trusted");
    expect(await site.ask("responses", "rules")).toContain("block  spam.example");
    expect(await site.ask("responses", "is-private", `${bob.id}/notes/private`)).toBe("true\n");
  });

  it("a token works, and a request that is sent again makes no second status", async () => {
    const { status, location } = await site.send(formOf({ content: "Keyed" }), {
      headers: { "Idempotency-Key": "k" },
    });
    expect([status, location]).toEqual([201, expect.stringMatching(/38f33c14b1e1$/)]);
    expect(site.texts().filter((it) => it === "Keyed")).toHaveLength(1);
  });

  it("an upload has its smaller versions", async () => {
    const upload = Object.keys(files.state).find((path) => /^uploads\/[^.]+$/.test(path));
    await site.create({ photo: [site.at(`${upload.replace("uploads", "media")}.png`)] });
    site.pull();
    const committed = Object.values(readFiles(site.work, "latin1"));
    for (const suffix of ["", ".0", ".1"])
      expect(committed).toContain(files.state[upload + suffix].toString("latin1"));
  });
});

describe("the move into the database", () => {
  const files = releasedFolders({ "http://SITE": PUBLIC_URL });
  let site, folder;
  beforeAll(() => {
    site = createSite();
    folder = join(site.bare, "status-git-service");
    installFolders(site.bare, files);
  });

  function putFoldersBack(changes) {
    writeFiles(site.bare, { "status-git-service": null });
    writeFiles(folder, { ...files.state, ...changes });
    for (const path of Object.keys(files.state)) utimesSync(join(folder, path), 1e9, 1e9);
  }
  const listTokens = ({ nodeFlags = [], env } = {}) =>
    start(process.execPath, [...QUICK_START, ...nodeFlags, SERVICE, "--git-directory", site.bare, "tokens"], {
      env,
    });
  const oldFiles = () =>
    Object.fromEntries(Object.entries(readFiles(folder, null)).filter(([path]) => path.includes("/")));
  const tables = () => tablesOf(join(folder, "service.sqlite"));

  it(
    "loses and doubles nothing, wherever it is killed",
    async () => {
      const plan = createKillPlan();
      putFoldersBack();
      plan.arm();
      expect((await listTokens(plan.options)).status).toBe(0);
      const [steps, whole] = [plan.disarm(), tables()];
      const firstRemoval = steps.indexOf("after a file is removed") + 1;
      expect(firstRemoval).toBeGreaterThan(3);

      // Always the three steps of the transaction that takes the records in, and the first one after it.
      const crucial = [3, 2, 1, 0].map((back) => firstRemoval - back);
      for (const step of new Set([...crucial, ...stepsToTry(steps.length, 4)])) {
        putFoldersBack();
        plan.arm(step);
        expect([step, (await listTokens(plan.options)).signal]).toEqual([step, "SIGKILL"]);
        if (step < firstRemoval) expect(oldFiles()).toEqual(files.state);
        withStore(site.bare, () => {});
        expect([step, foldersIn(folder), tables()]).toEqual([step, [], whole]);
      }
    },
    KILL_TIMEOUT,
  );

  it("stops at a damaged key, and goes on when that is put back", async () => {
    const damage = { "key/main.json": Buffer.from('{"version":1,"priv') };
    putFoldersBack(damage);
    expect(await listTokens()).toMatchObject({
      status: 1,
      stderr: `error: ${folder}/key/main.json is damaged. Put a copy back, or remove it to give the account a new key.\n`,
    });
    expect(oldFiles()).toEqual({ ...files.state, ...damage });
    writeFiles(folder, { "key/main.json": files.state["key/main.json"] });
    expect((await listTokens()).stdout).toMatch(/token +test/);
    expect(withStore(site.bare, ({ settings }) => settings.get("key"))).toBe("KEY");
  });
});
