import { beforeAll, describe, expect, it } from "vitest";
import { accessibilityFaults, HAS_BROWSER, newPage } from "../support/browser.js";
import { pushResponses, response } from "../support/responses.js";
import { startPreview } from "../support/servers.js";
import { createSite, manyStatuses, status } from "../support/site.js";

const TAG = `/tags/${encodeURIComponent("庭")}`;
const TABLE = "| Bed | Plant |\n| --- | --- |\n| North | Beans |";
const countdown = (count) => Array.from({ length: count }, (_, n) => `Number ${count - 1 - n}. #庭`);

describe.skipIf(!HAS_BROWSER)("streams and conversations in Chromium", () => {
  let origin;
  beforeAll(async () => {
    const site = createSite();
    site.push({
      ...manyStatuses(70, "2026-01-20T00:00:00Z", (n) => ({
        text: `Number ${n}. #庭`,
        topic: n % 7 === 0 ? "sea" : undefined,
      })),
      ...status("start", "2025-12-01T00:00:00Z", {
        text: `Ask @ann@social.example about #${"long".repeat(40)}.\n\n${TABLE}`,
        files: { x_status_git_markup: "markdown" },
      }),
      ...status("more", "2025-12-02T00:00:00Z", { files: { x_status_git_reply: "urn:test:start" } }),
      ...status("answer", "2025-12-04T00:00:00Z", {
        files: { x_status_git_reply: "https://b.example/@bob/question", "2=t": "An answer" },
      }),
    });
    const likes = Array.from({ length: 5 }, (_, n) =>
      response(`like${n}`, "start", "2025-12-03T00:00:00Z", { kind: "like", name: `Fan ${n}` }),
    );
    pushResponses(site, Object.assign(response("question", "start", "2025-12-03T00:00:00Z"), ...likes));
    origin = await startPreview(site.publicDirectory);
  });

  it.each([
    [
      "the home page",
      "/",
      [...countdown(70), "Status answer.", "Status more.", expect.stringMatching(/^Ask/)],
    ],
    ["a tag's page", TAG, countdown(70)],
  ])("Older leads from %s to each status, and Newer back, with JavaScript off", async (_, front, all) => {
    const page = await newPage({ javaScriptEnabled: false });
    const follow = async (name) => {
      const link = page.getByRole("link", { name, exact: true });
      const seen = [];
      for (;;) {
        seen.push({ url: page.url(), texts: await page.locator(".h-entry .e-content").allInnerTexts() });
        if ((await link.count()) === 0) return seen;
        await link.click();
        await page.waitForLoadState();
      }
    };
    await page.goto(origin + front);
    const pages = await follow("Older");
    expect(pages.length).toBeGreaterThan(2);
    expect(pages.flatMap(({ texts }) => texts)).toEqual(all);
    expect(await follow("Newer")).toEqual(pages.reverse());
    expect(page.faults).toEqual([]);
  });

  it.each([
    ["light", 1100],
    ["dark", 320],
  ])("pass axe-core and fit the screen, %s at %i pixels", async (colorScheme, width) => {
    const page = await newPage({ colorScheme, viewport: { width, height: 800 } });
    const expectSound = async () => {
      expect(await accessibilityFaults(page), page.url()).toEqual([]);
      const drawnWidth = await page.evaluate(() => document.documentElement.scrollWidth);
      expect(drawnWidth, page.url()).toBeLessThanOrEqual(width);
    };
    const open = async (link, words) => {
      await link.click();
      await page.getByText(words).first().waitFor();
      await page.waitForLoadState();
      await expectSound();
    };

    await page.goto(origin);
    await open(page.getByRole("link", { name: "Older", exact: true }), "Number 49.");
    await open(page.getByRole("link", { name: "#庭" }).first(), "Number 69.");
    await open(page.getByRole("link", { name: "Older", exact: true }), "Number 49.");

    await page.goto(`${origin}/statuses/2025-12/answer`);
    await expectSound();
    await open(page.locator("details.thread > summary"), "Status question.");
    await open(page.getByRole("link", { name: "Start of the conversation" }), "5 likes");
    await open(page.locator(".reactions summary"), "Fan 4");
    await open(page.getByRole("link", { name: "#long" }), "Atom feed");
    expect(page.faults).toEqual([]);
  });
});
