import { describe, expect, it } from "vitest";
import { HAS_APP, useTown } from "../support/app.js";
import { accessibilityFaults } from "../support/browser.js";
import { objectAt } from "../support/peer.js";
import { noise } from "../support/photos.js";
import { startPushEndpoint } from "../support/push-endpoint.js";
import { git } from "../support/sandbox.js";
import { pairedPhone } from "../support/writing-page.js";

describe.skipIf(!HAS_APP)("the app's Settings", () => {
  let site, note, peer, followed, phone, page;
  useTown((given) => ({ site, note, peer, followed, phone, page } = given), { isFresh: true });
  const siteJson = () => JSON.parse(git(site.bare, "show", "live:site.json"));

  it("edit the profile, and keep what another device has changed meanwhile", async () => {
    await phone.visit("Settings", "Edit your profile");
    await page.getByLabel("Name", { exact: true }).fill("Ann's <notes>");
    const buffer = await noise(1600, 900).jpeg().toBuffer();
    for (const label of ["Change the avatar", "Change the header picture"])
      await page.getByLabel(label).setInputFiles({ name: "me.jpg", mimeType: "image/jpeg", buffer });
    await page.getByLabel("Address").first().fill("no address");
    await page.getByRole("group", { name: "Fields" }).getByLabel("Label").first().fill("Lives");
    await page.getByLabel("Text").first().fill("By the sea");
    site.push({ "site.json": JSON.stringify({ ...siteJson(), description: "From the laptop" }) });
    await phone.button("Save").click();
    expect(await page.getByRole("alert").innerText()).toContain('"no address" is not a whole address');
    await page.getByLabel("Address").first().fill("https://ann.example/");
    expect(await accessibilityFaults(page)).toEqual([]);
    await phone.button("Save").click();
    await phone.toast.getByText("Saved.").waitFor();
    expect(siteJson()).toMatchObject({
      title: "Ann's <notes>",
      description: "From the laptop",
      fields: [{ name: "Lives", value: "By the sea" }],
      links: [{ url: "https://ann.example/" }],
    });
    await expect
      .poll(() => page.locator("form img").evaluateAll((all) => all.map((it) => it.naturalWidth)))
      .toEqual([400, 1500]);
    expect(await objectAt(site.actor.id)).toMatchObject({ icon: {}, image: {} });
  });

  it("list whom the owner follows, is followed by, trusts, mutes and blocks, and end each", async () => {
    const [bob, cat] = [await followed("bob"), await peer.person("cat").follow()];
    await site.ask("responses", "trust", bob.id);
    await site.ask("block", "spam.example");
    await phone.visit("Settings", "Following");
    await phone.button("Unfollow", phone.card(bob.handle)).click();
    await peer.gets("Undo", bob.id);
    await phone.visit("Settings", "Followers");
    await phone.button("Remove", phone.card(cat.handle)).click();
    await peer.gets("Reject", cat.id);

    await phone.visit("Settings", "Trusted, muted and blocked");
    await page.locator("#muted input").fill("loud.example");
    await page.keyboard.press("Enter");
    await phone.button("Unmute").waitFor();
    expect([await page.locator("li bdi").allInnerTexts(), await accessibilityFaults(page)]).toEqual([
      [bob.handle, "loud.example", "spam.example"],
      [],
    ]);
    for (const name of ["Unmute", "Unblock", "Stop trusting"]) {
      await phone.button(name).click();
      await phone.button(name).waitFor({ state: "detached" });
    }
    expect([await site.ask("responses", "rules"), await site.ask("mute")]).toEqual(["", ""]);
    await phone.button("Undo").click();
    await phone.button("Stop trusting").waitFor();
  });

  it("revoke an app and another browser", async () => {
    const tablet = await pairedPhone(site);
    await phone.visit("Settings", "Signed-in browsers and apps");
    expect([await page.getByText("This browser").count(), await accessibilityFaults(page)]).toEqual([1, []]);
    for (const left of [1, 0]) {
      await phone.button("Revoke").first().click();
      await expect.poll(() => phone.button("Revoke").count()).toBe(left);
    }
    expect((await site.query({ q: "config" })).status).toBe(401);
    await tablet.page.getByRole("link", { name: "Home" }).click();
    await tablet.page.getByText("status-git pair").waitFor();
  });

  it("name a server that does not take deliveries", async () => {
    await peer.person("cat").follow();
    await phone.visit("Settings", "Health");
    expect(await page.getByRole("main").innerText()).toMatch(/Publishing works[^]*Nothing waits/);
    peer.answer = () => 503;
    await site.create({ content: ["Undeliverable"] });
    await expect
      .poll(async () => (await phone.comeBack(), page.getByRole("main").innerText()), { timeout: 30_000 })
      .toContain(`${new URL(peer.origin).host} has not taken what was sent`);
    await phone.visit("Settings");
    await page.getByText("Needs a look").waitFor();
  });

  it("turn on Web Push, whose payload the worker shows, and turn it off", async () => {
    const endpoint = await startPushEndpoint();
    let browser;
    // Chromium would subscribe at Google's push service, so ours stands in for that one step.
    await page.exposeFunction(
      "subscribeOnLoopback",
      (key) => (browser = endpoint.subscribe(key)).subscription,
    );
    await phone.installed();
    await page.evaluate(() => {
      let present = null;
      Notification.requestPermission = async () => "granted";
      PushManager.prototype.getSubscription = async () => present;
      PushManager.prototype.subscribe = async ({ applicationServerKey }) => {
        const json = await window.subscribeOnLoopback(applicationServerKey);
        return (present = {
          endpoint: json.endpoint,
          toJSON: () => json,
          unsubscribe: async () => (present = null),
        });
      };
    });
    await phone.visit("Settings");
    const toggle = () =>
      Promise.all([page.waitForResponse("**/setPush"), page.getByLabel("Notify me").click()]);
    await toggle();
    const bob = peer.person("bob");
    await bob.post("Pushed <b>words</b>", { to: [site.actor.id] });
    const message = await browser.gets("Pushed");

    const [worker] = page.context().serviceWorkers();
    const shown = await worker.evaluate(
      (data) =>
        new Promise((resolve) => {
          // The headless browser has neither notifications nor badges.
          navigator.setAppBadge = async () => {};
          self.registration.showNotification = async (title, { body }) => resolve([title, body]);
          self.dispatchEvent(Object.assign(new self.PushEvent("push", { data }), { waitUntil() {} }));
        }),
      JSON.stringify(message),
    );
    expect(shown).toEqual([`Private message from ${bob.handle}`, "Pushed words"]);
    await page.getByRole("link", { name: "Inbox 1 unread" }).waitFor();
    await toggle();
    await bob.post("Not pushed", { inReplyTo: note.id });
    await site.settle();
    expect(browser.messages).toHaveLength(1);
  });
});
