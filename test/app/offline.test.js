import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { HAS_APP, useTown } from "../support/app.js";
import { accessibilityFaults } from "../support/browser.js";
import { png } from "../support/images.js";
import { scratch } from "../support/sandbox.js";
import { startDaemon } from "../support/servers.js";
import { SERVICE } from "../support/service.js";

const OWN_PAGE = { "static/own.html": "<!doctype html><title>The owner's own</title>" };

/** All that any script of the origin can read. */
function readStorage(page) {
  return page.evaluate(async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const found = {
      entries: 0,
      text: JSON.stringify([localStorage, sessionStorage]),
      caches: await caches.keys(),
    };
    for (const { name } of await indexedDB.databases()) {
      const database = await done(indexedDB.open(name));
      for (const store of database.objectStoreNames)
        for (const value of await done(database.transaction(store).objectStore(store).getAll())) {
          found.entries++;
          found.text += JSON.stringify(value) + new TextDecoder().decode(value.bytes);
        }
      database.close();
    }
    return { ...found, scopes: (await navigator.serviceWorker.getRegistrations()).map((it) => it.scope) };
  });
}

describe.skipIf(!HAS_APP)("the app with no connection", () => {
  let site, peer, followed, phone, page;
  useTown((given) => ({ site, peer, followed, phone, page } = given), { isFresh: true, files: OWN_PAGE });
  const stored = (words) => site.texts().filter((it) => it.includes(words));
  const patiently = (read) => expect.poll(read, { timeout: 60_000 });

  async function readSecret() {
    await (await followed("bob")).post("A private word", { to: [site.actor.id] });
    await phone.visit("Inbox");
    await phone.button("Reply", phone.response("A private word")).click();
    await phone.box.fill("My own answer");
    await phone.installed();
  }

  it.each([
    ["the network is gone", () => page.context().setOffline(true), () => page.context().setOffline(false)],
    ["the service is down", () => site.stop(), () => site.start()],
  ])("opens, shows what it had, and sends its outbox in order and once, when %s", async (_, cut, mend) => {
    const bob = await followed("bob");
    await bob.post("Read before");
    await bob.post("Told before", { to: [site.actor.id] });
    for (const tab of ["Home", "Inbox", "Posts"]) await phone.visit(tab);
    await phone.installed();
    await cut();
    await phone.open();
    await page.getByText("This is what the app last had.").waitFor();
    for (const [tab, words] of [
      ["Home", "Read before"],
      ["Inbox", "Told before"],
      ["Posts", "Jan 2, 2026"],
    ])
      await (await phone.visit(tab)).card(words).waitFor();

    await phone.visit("Write");
    await phone.pick({ name: "a.png", mimeType: "image/png", buffer: png(2, 2) });
    for (const words of ["Queued 1", "Queued 2", "Queued, regretted", "Queued 3"])
      expect(await phone.send(words)).toContain("waits in the outbox");
    await phone.button("Remove", page.locator(".unsent", { hasText: "regretted" })).click();
    await phone.button("Edit", page.locator(".unsent", { hasText: "Queued 2" })).click();
    await phone.send();
    await phone.open();
    expect([await phone.outbox(), await phone.box.inputValue()]).toEqual([
      [expect.stringContaining("Queued 1"), "Queued 2", "Queued 3"],
      "",
    ]);
    expect(await accessibilityFaults(page)).toEqual([]);

    const other = await phone.newTab();
    await page
      .context()
      .route("**/micropub", async (route) => (await route.fetch(), route.abort()), { times: 1 });
    await mend();
    await patiently(async () => (await phone.comeBack(), await other.comeBack(), phone.outbox())).toEqual([]);
    expect([stored("Queued"), await phone.unsent(), await other.box.inputValue()]).toEqual([
      ["Queued 1", "Queued 2", "Queued 3"],
      [],
      "",
    ]);
    const { items } = (await site.query({ q: "source", filter: "Queued" })).json;
    expect(items.map(({ properties }) => [properties.content[0], properties.photo?.length])).toEqual([
      ["Queued 3", undefined],
      ["Queued 2", undefined],
      ["Queued 1", 1],
    ]);
  });

  it("gives a refused post back with the reason, and lets a waiting one be edited", async () => {
    await site.stop();
    await (await phone.option("Topic")).fill("a/b");
    await phone.send("Bad topic");
    await phone.send("Good, with a tpyo");
    await phone.button("Edit", page.locator(".unsent", { hasText: "tpyo" })).click();
    await phone.send("Good, with no typo");
    await site.start();
    await phone.comeBack();
    await patiently(() => stored("Good")).toEqual(["Good, with no typo"]);
    expect([await page.locator("#unsent").innerText(), stored("Bad")]).toEqual([
      expect.stringMatching(/Bad topic[^]*The topic "a\/b" cannot be used/),
      [],
    ]);
  });

  it("gives up a request that hangs, and keeps the text", async () => {
    await page.evaluate(() => {
      const timeout = AbortSignal.timeout.bind(AbortSignal);
      AbortSignal.timeout = (milliseconds) => timeout(milliseconds < 20_000 ? milliseconds : 500);
    });
    for (const hung of ["**/micropub", "**/app/home?*"]) await page.route(hung, () => {});
    expect(await phone.send("Hung")).toContain("your text is kept");
    expect(await phone.box.inputValue()).toBe("Hung");
    await phone.visit("Home");
    expect(await page.getByRole("alert").innerText()).toContain("did not answer in time");
  });

  it("keeps others' words and its proof from the owner's own scripts, and sends nothing that they have stored", async () => {
    await readSecret();
    const proof = await page.locator("[name=proof]").inputValue();
    await page.goto(`${site.url}/own.html`);
    const found = await readStorage(page);
    expect(found).toMatchObject({
      caches: [],
      scopes: [`${site.url}/write`],
      text: expect.not.stringMatching(`A private word|${proof}`),
    });
    expect(found.entries).toBeGreaterThan(2);
    const learned = await page.evaluate(async () => {
      const [key] = Object.keys(localStorage);
      const sheet = JSON.parse(localStorage[key]);
      localStorage[`${key}0`] = JSON.stringify({
        ...sheet,
        key: "forged",
        visibility: "public",
        fields: { ...sheet.fields, content: "Forged" },
        queuedAt: 1,
      });
      const ask = async (path) => (await fetch(path, { headers: { "Service-Worker": "script" } })).status;
      const opened = window.open("/write");
      while (!opened.closed) await new Promise((resolve) => setTimeout(resolve, 20));
      return [
        navigator.serviceWorker.controller,
        ...(await Promise.all(["/write", "/.status-git/worker.js?short", "/.status-git/app/inbox"].map(ask))),
      ];
    });
    expect(learned).toEqual([null, 403, 403, 403]);
    await phone.open();
    await expect.poll(phone.unsent).toContain("Forged");
    expect([stored("Forged"), peer.all("Create", "Forged")]).toEqual([[], []]);
  });

  it.each([
    ["signs out", async () => (await phone.visit("Settings"), phone.button("Sign out").click())],
    [
      "is revoked while it is open",
      async () => (
        await site.say("token", "--revoke", await browserId()),
        page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")))
      ),
    ],
    [
      "is revoked while it is closed",
      async () => (
        await page.goto("about:blank"),
        await site.say("token", "--revoke", await browserId()),
        page.goto(`${site.url}/write`)
      ),
    ],
  ])("erases what it has kept when the browser %s, but not the owner's unsent text", async (_, end) => {
    await readSecret();
    await end();
    await page.getByText("status-git pair").waitFor();
    await expect
      .poll(() => readStorage(page))
      .toMatchObject({ entries: 0, scopes: [], text: expect.not.stringContaining("A private word") });
    await phone.open(site.pairingLink());
    expect([await phone.box.inputValue(), await page.getByLabel("Who can read it").inputValue()]).toEqual([
      "My own answer",
      "direct",
    ]);
  });
  const browserId = async () => /^(\w+) .* browser /m.exec(await site.say("token", "--list"))[1];

  it("is upgraded with the service, also in the copy that opens with no connection", async () => {
    await phone.installed();
    await phone.box.fill("Typed before");
    await phone.visit("Home");
    const newer = join(scratch(), "service.js");
    writeFileSync(newer, readFileSync(SERVICE, "utf8").replace("What is new?", "What is newer?"));
    await site.stop();
    site.service = await startDaemon(site.servicePort, process.execPath, [
      newer,
      "--git-directory",
      site.bare,
    ]);
    await Promise.all([
      page.waitForEvent("load"),
      page.evaluate(() => document.dispatchEvent(new Event("visibilitychange"))),
    ]);
    const box = page.getByRole("textbox", { name: "What is newer?" });
    await phone.visit("Write");
    await box.waitFor();
    await site.stop();
    await phone.open();
    expect(await box.inputValue()).toBe("Typed before");
  });

  it("gives /write up to a page of the owner's, and goes on at its other address", async () => {
    await phone.installed();
    site.push({ "pages/write.txt": "How I write." });
    await page.reload();
    await page.getByText("How I write.").waitFor();
    await phone.open(site.at("write"));
    await page.waitForFunction(() => navigator.serviceWorker.controller?.scriptURL.endsWith("worker.js"));
    await site.stop();
    await phone.open(site.at("write"));
    await page.goto(`${site.url}/write`);
    await page.getByText("How I write.").waitFor();
  });
});
