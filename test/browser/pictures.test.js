import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { accessibilityFaults, HAS_BROWSER, newPage } from "../support/browser.js";
import { png } from "../support/images.js";
import { noise } from "../support/photos.js";
import { git, readFiles, scratch } from "../support/sandbox.js";
import { startOriginalServer, startPreview } from "../support/servers.js";
import { createSite, status } from "../support/site.js";

const PHONE = { viewport: { width: 375, height: 700 }, deviceScaleFactor: 2 };
const LONG = "A description that goes on. ".repeat(10).trim();
const SHAPES = [png(1600, 900), png(900, 1600), png(800, 800), png(40, 30)];

const boxesOf = (page, selector) =>
  page.locator(selector).evaluateAll((all) =>
    all.map((it) => {
      const { x, y, width, height } = it.getBoundingClientRect();
      return [x, y, width, height].map(Math.round);
    }),
  );

function loadEveryPicture(page) {
  return page
    .locator("img")
    .evaluateAll((all) => Promise.all(all.map((it) => ((it.loading = "eager"), it.decode()))));
}

describe.skipIf(!HAS_BROWSER)("pictures in Chromium", () => {
  it("cost a phone under 600 kB for five statuses with 12 megapixels of noise", async () => {
    const [author, path] = [createAuthor(), join(scratch(), "noise.jpg")];
    await noise(3024, 4032, { grain: 8 }).jpeg().toFile(path);
    author.ok(["post", "--attach", path]);
    // Each month has its own addresses, so one photo is fetched five times.
    const directory = git(author.work, "ls-files", "*/text").replace(/text$/, "");
    const stored = Object.entries(readFiles(join(author.work, directory), null));
    const files = Object.fromEntries(stored.filter(([name]) => /_(?:media|small)_/.test(name)));
    author.push(
      Object.assign(
        {},
        ...[1, 2, 3, 4].map((month) => status(`s${month}`, `2025-0${month}-01T10:00:00Z`, { files })),
      ),
    );

    const page = await newPage(PHONE);
    await page.goto(await startPreview(author.publicDirectory));
    await loadEveryPicture(page);
    const loaded = await page.evaluate(() =>
      performance
        .getEntries()
        .filter((it) => it.transferSize)
        .map((it) => it.toJSON()),
    );
    expect(loaded.filter(({ name }) => name.includes("/attachments/"))).toHaveLength(5);
    expect(loaded.reduce((sum, { transferSize }) => sum + transferSize, 0)).toBeLessThan(600_000);
  });

  describe("of odd shapes", () => {
    let origin;
    beforeAll(async () => {
      const site = createSite();
      const pictures = [png(790, 8000), png(32, 32), png(600, 1500), png(40, 30)];
      const files = Object.fromEntries(
        pictures.map((it, index) => [`x_status_git_media_${index + 1}.png`, it]),
      );
      site.push(status("odd", "2026-03-01T10:00:00Z", { files }));
      origin = await startPreview(site.publicDirectory);
    });

    it.each([
      [375, 335],
      [1200, 600],
    ])(
      "fold a long one in a list at %i px, and show it whole on request and on its page",
      async (width, column) => {
        const page = await newPage({ viewport: { width, height: 700 }, javaScriptEnabled: false });
        const size = async () => (await boxesOf(page, "img"))[0].slice(2);
        const whole = [column, Math.round((column * 8000) / 790)];
        await page.goto(origin);
        expect(await size()).toEqual([column, 448]);
        await page.getByLabel("Show the whole picture").press("Space");
        expect(await size()).toEqual(whole);
        await page.goto(`${origin}/statuses/2026-03/odd`);
        expect([await size(), await page.getByRole("checkbox").count()]).toEqual([whole, 0]);
      },
    );

    it("enlarge no small one, and show the top of a tall one", async () => {
      const page = await newPage(PHONE);
      await page.goto(origin);
      const [, first, tall, small] = await page.locator("img").evaluateAll((all) =>
        all.map((it) => {
          const { objectFit, objectPosition } = getComputedStyle(it);
          return { objectFit, objectPosition, width: it.width, isSquare: it.width === it.height };
        }),
      );
      expect([first, tall, small]).toMatchObject([
        { width: 32 },
        { objectFit: "cover", objectPosition: "50% 0%", isSquare: true },
        { objectFit: "scale-down", isSquare: true },
      ]);
      expect(await accessibilityFaults(page)).toEqual([]);
    });
  });

  describe("one to four", () => {
    let site, origin;
    beforeAll(async () => {
      site = createSite();
      for (const count of [1, 2, 3, 4]) {
        const files = SHAPES.slice(0, count).flatMap((picture, index) => [
          [`x_status_git_media_${index + 1}.png`, picture],
          [`x_status_git_media_${index + 1}.alt`, index === 1 ? LONG : `Picture ${index + 1}`],
        ]);
        site.commit(status(`n${count}`, `2026-03-0${count}T10:00:00Z`, { files: Object.fromEntries(files) }));
      }
      site.push();
      origin = await startPreview(site.publicDirectory);
    });

    it.each([375, 1200])("form a grid in which nothing moves as they load, at %i px", async (width) => {
      const page = await newPage({ viewport: { width, height: 700 } });
      let release;
      const released = new Promise((resolve) => (release = resolve));
      await page.route("**/attachments/**", async (route) => (await released, route.continue()));
      await page.goto(origin, { waitUntil: "commit" });
      await page.waitForFunction(() => document.readyState !== "loading" && document.styleSheets.length > 0);
      const before = await boxesOf(page, "img, footer");
      release();
      await loadEveryPicture(page);
      expect(await boxesOf(page, "img, footer")).toEqual(before);

      const rowsOf = async (count) => {
        const tops = (await boxesOf(page, `article:has([href$="/n${count}"]) img`)).map(([, top]) => top);
        return [...new Set(tops)].map((top) => tops.filter((it) => it === top).length);
      };
      expect(await Promise.all([1, 2, 3, 4].map(rowsOf))).toEqual([[1], [2], [1, 2], [2, 2]]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      expect([...(await accessibilityFaults(page)), ...page.faults]).toEqual([]);
    });

    it("show their descriptions with JavaScript off, and fold a long one", async () => {
      const page = await newPage({ ...PHONE, javaScriptEnabled: false });
      await page.goto(`${origin}/statuses/2026-03/n2`);
      expect(await page.locator("figcaption").allInnerTexts()).toEqual(["Picture 1", "Description"]);
      await page.getByText("Description", { exact: true }).click();
      expect(await page.getByText(LONG).isVisible()).toBe(true);
    });

    it("are drawn the same by a shell", async () => {
      const drawn = [];
      for (const server of [origin, await startOriginalServer(site.publicDirectory)]) {
        const page = await newPage();
        await page.goto(`${server}/statuses/2026-03/n3`);
        drawn.push(await page.locator(".pictures").innerHTML());
      }
      expect(drawn[1]).toBe(drawn[0]);
    });
  });
});
