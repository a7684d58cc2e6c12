// What an owner does in the app. Tests that go through this know nothing of how the page is built.
import { newPage, newTab } from "./browser.js";

const PHONE = { viewport: { width: 375, height: 667 }, isMobile: true, hasTouch: true };

function drive(site, page) {
  const answer = (how) => page.removeAllListeners("dialog").on("dialog", how);
  answer((dialog) => dialog.accept());
  const button = (name, within = page) => within.getByRole("button", { name, exact: true });
  const entries = page.locator("#recent article");
  const box = page.getByRole("textbox", { name: "What is new?" });
  const loaded = async () => {
    await page.locator("main .list").first().waitFor({ state: "attached" });
    await page.waitForFunction(() => !document.querySelector('.list[aria-busy="true"], .loading'));
  };
  const writer = {
    page,
    box,
    button,
    async open(url = `${site.url}/write`) {
      await page.goto("about:blank");
      await page.goto(url);
      await page.locator("#compose, h1").first().waitFor();
      await loaded();
      return writer;
    },
    /** Taps a tab, and then links of its view. Returns once any list there is up to date. */
    async visit(tab, ...links) {
      await page.getByRole("navigation", { name: "App" }).getByRole("link", { name: tab }).click();
      for (const name of links) await page.getByRole("main").getByRole("link", { name }).first().click();
      await writer.settled();
      return writer;
    },
    async settled() {
      // A view starts to load in the frame after it is drawn.
      await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done, 40))));
      await page.waitForFunction(() => !document.querySelector('.list[aria-busy="true"], .loading'));
    },
    /** As when the owner comes back from another app. */
    async comeBack() {
      await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
      await writer.settled();
    },
    card: (hasText) => page.locator("main article", { hasText }),
    toast: page.locator("#toast"),
    outbox: () => page.locator("#outbox .words").allTextContents(),
    /** Returns once the app could open with no connection. */
    installed: () => page.waitForFunction(() => navigator.serviceWorker.controller),
    newTab: async () => drive(site, await newTab(page.context())).open(),
    /** The texts in its list of statuses and drafts, as it last loaded that. */
    listed: () => entries.locator(".words").allTextContents(),
    unsent: () => page.locator("#unsent .words").allTextContents(),
    /** What each of those is an edit of, or a reply to. */
    unsentPurposes: () => page.locator("#unsent .byline:visible").allTextContents(),
    /** What the page says that the text in the box is an edit of, or a reply to. */
    purposes: () => page.locator("#compose .purpose:visible span").allTextContents(),
    responses: page.locator("#responses"),
    response: (hasText) => page.locator("#responses article", { hasText }),
    pick: (file) => page.locator("#pick").setInputFiles(file),
    /** Says no to what the page asks during `step`, and returns the question. At other times the answer is yes. */
    async decline(step) {
      let question;
      answer((dialog) => ((question = dialog.message()), dialog.dismiss()));
      await step();
      answer((dialog) => dialog.accept());
      return question;
    },
    /** Presses a button of the listed status with these words. */
    press: (name, words) => button(name, entries.filter({ hasText: words })).click(),
    async option(label) {
      if (!(await page.getByLabel(label).isVisible())) await page.getByText("More", { exact: true }).click();
      return page.getByLabel(label);
    },
    /** Returns what the page says once it is done. */
    async outcome() {
      const told = page
        .locator("#toast, #outcome")
        .filter({ hasText: /^(?!Sending)./ })
        .last();
      await told.waitFor();
      await page.locator("#send:disabled").waitFor({ state: "detached" });
      return (await told.textContent()).trim();
    },
    async send(text) {
      if (text !== undefined) await box.fill(text);
      await page.locator("#send").click();
      return writer.outcome();
    },
    async choose(name) {
      await button(name).click();
      return writer.outcome();
    },
    /** The next request is carried out, and its answer never arrives. */
    loseNextAnswer: () =>
      page.route("**/micropub", async (route) => (await route.fetch(), route.abort()), { times: 1 }),
    loseNextRequest: () => page.route("**/micropub", (route) => route.abort(), { times: 1 }),
  };
  return writer;
}

/** A phone that is paired, with the page open. */
export async function pairedPhone(site, options) {
  return drive(site, await newPage({ ...PHONE, ...options })).open(site.pairingLink());
}
