import { readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { accessibilityFaults, HAS_BROWSER } from "../support/browser.js";
import { noise } from "../support/photos.js";
import { git } from "../support/sandbox.js";
import { answerOf, HAS_CADDY, startServedSite } from "../support/service.js";
import { pairedPhone } from "../support/writing-page.js";

describe.skipIf(!HAS_CADDY || !HAS_BROWSER)("the app, on a phone", () => {
  let site, phone, page;
  const text = () => page.getByRole("textbox", { name: "What is new?" });
  const button = (name, within = page) => within.getByRole("button", { name, exact: true });
  const entry = (words) => page.locator("article", { hasText: words });
  const told = (words) => page.locator("#outcome, #toast").filter({ hasText: words }).waitFor();
  const timesPublished = (words) =>
    site.json("all.json").items.filter((it) => it.content_html.includes(words)).length;

  /** Returns the address that the page then shows. */
  async function send(label = "Post") {
    await button(label).click();
    await told("Published.");
    await page.locator("#send:enabled").waitFor();
    return page.locator("#outcome a").getAttribute("href");
  }

  beforeAll(async () => {
    site = await startServedSite();
  });
  beforeEach(async () => {
    phone = await pairedPhone(site, { timezoneId: "Asia/Tokyo" });
    page = phone.page;
    return () => page.context().close();
  });

  it("posts once on a double tap, in the phone's zone", async () => {
    await text().fill("Tapped <b>twice</b>");
    await button("Post").dblclick();
    await entry("Tapped <b>twice</b>").waitFor();
    expect([timesPublished("Tapped &lt;b&gt;"), await text().inputValue()]).toEqual([1, ""]);
    const url = await page.locator("#outcome a").getAttribute("href");
    expect((await site.source(url)).published[0]).toMatch(/\+09:00$/);
  });

  it("keeps every field and photo over a reload, and posts them all", async () => {
    const buffer = await noise(2400, 1600, { grain: 40 })
      .withExif({ IFD3: { GPSLatitudeRef: "N", GPSLatitude: "48/1 51/1 0/1" }, IFD0: { Artist: "Hometown" } })
      .withMetadata({ orientation: 6 })
      .jpeg()
      .toBuffer();
    await site.create({ content: ["Listed below"] });
    await text().fill("A *fine* day");
    await page.locator("#pick").setInputFiles({ name: "IMG_1.jpg", mimeType: "image/jpeg", buffer });
    await page.getByLabel("Description").fill("Coloured squares");
    await page.getByText("More", { exact: true }).click();
    await page.getByLabel("Markdown").check();
    await page.getByLabel("Topic").fill("weather");
    await page.getByLabel("Content warning").fill("Bright");
    await page.getByLabel("In reply to").fill("https://other.example/1");
    await page.reload();
    await entry("Listed below").waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);

    const url = await send();
    expect(await site.source(url)).toMatchObject({
      category: ["weather"],
      summary: ["Bright"],
      "in-reply-to": ["https://other.example/1"],
      photo: [{ alt: "Coloured squares" }],
    });
    const html = (await answerOf(url)).text;
    expect(html).toContain("<em>fine</em>");
    const files = new Set(html.match(/\/attachments\/[^\s"]+/g));
    const pictures = [...files].map((path) => readFileSync(join(site.publicDirectory, path)));
    const sizes = await Promise.all(pictures.map(async (it) => (await sharp(it).metadata()).autoOrient));
    expect(sizes.map(({ width, height }) => `${width}×${height}`).sort()).toEqual([
      "1200×1800",
      "1600×2400",
      "720×1080",
    ]);
    expect([buffer, ...pictures].map((it) => it.includes("Hometown"))).toEqual([true, false, false, false]);
  });

  it("keeps the text, and posts once, when only the answer was lost", async () => {
    await text().fill("In a tunnel");
    await page.route("**/micropub", async (route) => (await route.fetch(), route.abort()), { times: 1 });
    await button("Post").click();
    await expect.poll(() => timesPublished("In a tunnel"), { timeout: 30_000 }).toBe(1);
    await told("may have arrived");
    await page.reload();
    expect(await text().inputValue()).toBe("In a tunnel");
    await text().fill("In a tunnel, and out");
    await send();
    expect([timesPublished("In a tunnel"), timesPublished("and out")]).toEqual([1, 1]);
  });

  it("edits without costing a new post, answers, deletes and undoes", async () => {
    await phone.pick({ name: "a.png", mimeType: "image/png", buffer: await noise(8, 8).png().toBuffer() });
    await page.getByLabel("Description").fill("Coloured squares");
    await phone.send("A *dull* day");
    await text().fill("Half a thought");
    await button("Edit", entry("A *dull* day")).click();
    await text().fill("A *grey* day");
    const url = await send("Save");
    expect(await site.source(url)).toMatchObject({
      content: ["A *grey* day"],
      photo: [{ alt: "Coloured squares" }],
    });
    await button("Reply", entry("A *grey* day")).click();
    const answer = await send();
    expect(await site.source(answer)).toMatchObject({ content: ["Half a thought"], "in-reply-to": [url] });

    await button("Delete", entry("Half a thought")).click();
    await told("Deleted.");
    expect((await answerOf(answer)).status).toBe(404);
    await entry("Half a thought").waitFor({ state: "detached" });
    await button("Undo").click();
    await entry("Half a thought").waitFor();
    expect((await answerOf(answer)).status).toBe(200);
  });

  it("keeps a draft, gives it a time, and publishes it", async () => {
    await text().fill("Not yet");
    await page.getByText("More", { exact: true }).click();
    await page.getByLabel("Keep as a draft").check();
    await button("Save").click();
    await told("Saved as a draft.");
    await button("Edit", entry("Not yet")).click();
    await page.getByLabel("Keep as a draft").uncheck();
    await page.getByLabel("Time, if not now").fill("2099-01-02T09:00");
    await button("Post").click();
    await told("Scheduled.");
    expect(git(site.bare, "grep", "-h", "", "live", "--", "*/draft.due")).toBe("2099-01-02T09:00:00+09:00");
    expect(timesPublished("Not yet")).toBe(0);
    await button("Edit", entry(/Scheduled draft[^]*Not yet/)).click();
    await page.getByLabel("Time, if not now").fill("");
    await send();
    expect(timesPublished("Not yet")).toBe(1);
  });

  it("calls a refused picture by its own name", async () => {
    for (const [name, mimeType] of [
      ["Holiday.jpg", "image/jpeg"],
      ["Plan.xcf", "image/x-xcf"],
    ]) {
      await phone.pick({ name, mimeType, buffer: Buffer.from("no picture") });
      expect(await phone.send("Broken")).toContain(`is kept. Cannot attach ${name}:`);
      await button("Remove").click();
    }
  });

  it("keeps one sign-in when it is paired again, and opens from a used link", async () => {
    const signIns = () => site.command(["token", "--list"]).stdout.match(/ browser /g).length;
    const [before, link] = [signIns(), site.pairingLink()];
    await phone.open(link);
    await phone.open(link);
    expect([signIns(), page.url()]).toEqual([before, `${site.url}/write`]);
    expect(await phone.send("Still signed in")).toMatch(/^Published/);
  });

  it("can be put on a home screen, takes the site's language, and signs out", async () => {
    const site = await startServedSite();
    await site.create({ content: ["Not yet"] });
    const { page } = await pairedPhone(site);
    const session = await page.context().newCDPSession(page);
    const { errors, data } = await session.send("Page.getAppManifest");
    expect([errors, JSON.parse(data)]).toMatchObject([[], { start_url: "/write", display: "standalone" }]);
    site.pull();
    site.push({ "site.json": '{"title": "Notes", "language": "ar"}' });
    await page.emulateMedia({ colorScheme: "dark" });
    await page.reload();
    await entry("Not yet").waitFor();
    expect(await page.locator("html[lang=ar][dir=rtl] #send").textContent()).toMatch(/^\p{Script=Arabic}+$/u);
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.locator(".tab-settings").click();
    await page.locator(".sign-out button").click();
    await page.getByText("status-git pair").waitFor();
    expect([site.command(["token", "--list"]).stdout.includes("browser"), page.faults]).toEqual([false, []]);
  });
});
