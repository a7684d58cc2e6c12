import { beforeAll, describe, expect, it } from "vitest";
import { accessibilityFaults, HAS_BROWSER, newPage } from "../support/browser.js";
import { png } from "../support/images.js";
import { startOriginalServer, startPreview } from "../support/servers.js";
import { createSite, status } from "../support/site.js";

const HOSTILE = '"><img src=x onerror=alert(1)></script><script>alert(1)</script>]]>';
const IRI = "tag:status.example,2026:書/a?b#c";
const MEDIA = {
  "x_status_git_media_1.png": png(1600, 900),
  "x_status_git_media_1.alt": HOSTILE,
  "x_status_git_media_2.mp3": "x",
};
const ROUTES = [
  "/about",
  "/statuses",
  "/statuses/2026-03",
  "/statuses/2026-03/a%20%23%3F",
  "/statuses/2026-03/warned",
  "/topics",
  "/topics/garden",
  "/topics/garden/leaf",
];

describe.skipIf(!HAS_BROWSER)("in Chromium", () => {
  let site, origin;
  beforeAll(async () => {
    site = createSite();
    site.push({
      "site.json": JSON.stringify({
        title: HOSTILE,
        description: HOSTILE,
        author: { name: HOSTILE, url: "https://me.example/" },
      }),
      "pages/now.txt": HOSTILE,
      ...status("old", "2026-01-02T10:15:00Z", { text: "שלום עולם.\n\nHello." }),
      ...status("first", "2026-03-01T10:15:00Z", { text: `<https://l.example/${"long".repeat(60)}>` }),
      ...status("a #?", "2026-03-02T10:15:00Z", {
        text: HOSTILE,
        identifier: IRI,
        files: { "2=t": HOSTILE, x_status_git_reply: "https://r.example/", ...MEDIA },
      }),
      ...status("warned", "2026-03-03T10:15:00Z", {
        text: "Spoiler.",
        files: { x_status_git_summary: HOSTILE },
      }),
      ...status("last", "2026-03-04T10:15:00Z"),
      ...status("leaf", "2026-03-02T10:15:00Z", { topic: "garden", files: { "2=t": "Leaf" } }),
    });
    origin = await startPreview(site.publicDirectory);
  });

  describe("finished pages", () => {
    it("lead from home through the archive to a status and its neighbours, with JavaScript off", async () => {
      const page = await newPage({ javaScriptEnabled: false });
      await page.goto(origin);
      expect(await page.locator(".h-entry").count()).toBe(6);
      await page.getByRole("link", { name: "Archive" }).click();
      expect(await page.locator(".months li").allInnerTexts()).toEqual([
        expect.stringMatching(/^March\s+2026\s+4$/),
        expect.stringMatching(/^January\s+2026\s+1$/),
      ]);
      await page.getByRole("link", { name: "January" }).click();
      await page.locator(".h-entry .u-url").click();
      await page.locator("[rel=next]").click();
      await page.locator("[rel=next]").click();
      expect(page.url()).toBe(`${origin}/statuses/2026-03/a%20%23%3F`);
      expect([await page.locator("h1").innerText(), await page.locator(".e-content").innerText()]).toEqual([
        HOSTILE,
        HOSTILE,
      ]);
      const image = await page
        .locator("img")
        .evaluate((it) => [it.loading, it.getAttribute("width"), it.getAttribute("height"), it.alt]);
      expect(image).toEqual(["lazy", "1600", "900", HOSTILE]);
      expect(page.faults).toEqual([]);
    });

    it("fold a status behind its warning, which the keyboard opens", async () => {
      const page = await newPage({ javaScriptEnabled: false });
      await page.goto(`${origin}/statuses/2026-03/warned`);
      expect(await page.getByText("Spoiler.").isVisible()).toBe(false);
      for (const key of ["Tab", "Enter", "Tab", "Enter"]) await page.keyboard.press(key);
      expect(await page.getByText("Spoiler.").isVisible()).toBe(true);
    });

    it("start each paragraph on the side of its own script", async () => {
      const page = await newPage();
      await page.goto(`${origin}/statuses/2026-01/old`);
      const startsAtLeft = await page.locator(".e-content p").evaluateAll((paragraphs) =>
        paragraphs.map((paragraph) => {
          const range = document.createRange();
          range.selectNodeContents(paragraph);
          return range.getBoundingClientRect().left - paragraph.getBoundingClientRect().left < 2;
        }),
      );
      expect(startsAtLeft).toEqual([false, true]);
    });

    it.each([
      ["light", 1100],
      ["dark", 320],
    ])("pass axe-core and fit the screen, %s at %i pixels", async (colorScheme, width) => {
      const page = await newPage({ colorScheme, viewport: { width, height: 800 } });
      for (const route of ["/", ...ROUTES, "/now", "/search?q=l", "/missing", "/urn:test:none"]) {
        await page.goto(origin + route);
        if (route.includes("?q")) await page.getByText(/^Found/).waitFor();
        if (route.includes("urn:")) await page.getByText("identifier urn:test:none").waitFor();
        expect(await accessibilityFaults(page), route).toEqual([]);
        expect(await page.evaluate(() => document.documentElement.scrollWidth), route).toBeLessThanOrEqual(
          width,
        );
      }
      expect(page.faults).toEqual([]);
    });
  });

  describe("shells, behind a server that knows only the original's routes", () => {
    let original, page;
    const textOf = async (url) => {
      await page.goto(url);
      await page.getByText("Loading…").first().waitFor({ state: "detached" });
      return page.locator("main").innerText();
    };
    beforeAll(async () => {
      original = await startOriginalServer(site.publicDirectory);
      page = await newPage();
    });

    it.each(ROUTES)("draw %s as its finished page", async (route) => {
      const finished = [await textOf(origin + route), await page.title()];
      expect([await textOf(original + route), await page.title()]).toEqual(finished);
      expect([...page.faults, ...(await accessibilityFaults(page))]).toEqual([]);
    });

    it("work with the routes of the original's first releases", async () => {
      const oldest = await startOriginalServer(site.publicDirectory, "");
      expect(await textOf(`${oldest}/2026-03/last`)).toContain("Status last.");
      await page.getByRole("link", { name: "March 2026", exact: true }).click();
      await page.getByRole("heading", { name: "March 2026" }).waitFor();
      expect(page.url()).toBe(`${oldest}/2026-03`);
    });

    it("say when a status does not exist, or the data cannot be loaded", async () => {
      expect(await textOf(`${original}/statuses/2026-03/none`)).toContain("This status does not exist");
      expect(await textOf(`${original}/topics/none`)).toContain("This month or topic does not exist");
      await page.route("**/*.jsonld", (route) => route.fulfill({ status: 500 }), { times: 1 });
      expect(await textOf(`${original}/statuses/2026-03`)).toContain("could not be loaded");
    });

    it("look a status up by its identifier, with the index or without", async () => {
      for (const server of [origin, original]) {
        await page.goto(`${server}/${encodeURIComponent(IRI)}`, { waitUntil: "commit" });
        await page.waitForURL(`${server}/statuses/2026-03/a%20%23%3F`);
        await page.goto(`${server}/urn:test:leaf`, { waitUntil: "commit" });
        await page.waitForURL(`${server}/topics/garden/leaf`);
        await page.goto(`${server}/urn:test:none`);
        await page.getByText("There is no status with the identifier urn:test:none.").waitFor();
      }
      expect(page.faults).toEqual([]);
    });
  });
});
