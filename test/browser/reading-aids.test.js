import { beforeAll, describe, expect, it } from "vitest";
import { HAS_BROWSER, newPage } from "../support/browser.js";
import { png } from "../support/images.js";
import { startFileHost, startPreview } from "../support/servers.js";
import { createSite, status } from "../support/site.js";

const PROSE = "The ferry waits for the tide and then for the pilot";
const TABLE = `| A | B | C | D | E |\n|---|---|---|---|---|\n| 1 | ${PROSE} | ${PROSE} | grey | heron |`;
const FILES = {
  ...status("quiet", "2026-02-01T00:00:00Z", { files: { visibility: "unlisted" } }),
  ...status("table", "2026-01-01T00:00:00Z", { text: TABLE, files: { x_status_git_markup: "markdown" } }),
  ...status("covered", "2026-01-02T00:00:00Z", {
    text: TABLE,
    files: { x_status_git_markup: "markdown", x_status_git_summary: "Birds" },
  }),
  ...status("drawing", "2026-01-03T00:00:00Z", {
    text: "#café",
    files: { "x_status_git_media_1.png": png(3, 2) },
  }),
};

describe.skipIf(!HAS_BROWSER)("on a phone in dark mode", () => {
  let site, origin;
  const open = async (url) => {
    const page = await newPage({ viewport: { width: 390, height: 800 }, colorScheme: "dark" });
    await page.goto(url);
    return page;
  };
  beforeAll(async () => {
    site = createSite();
    site.push(FILES);
    origin = await startPreview(site.publicDirectory);
  });

  it("Back puts the earlier query in the search box", async () => {
    const page = await open(`${origin}/search?q=ferry`);
    await page.getByRole("searchbox").fill("heron");
    await page.keyboard.press("Enter");
    await page.waitForURL(/heron/);
    await page.goBack();
    await page.locator("mark").first().waitFor({ state: "attached" });
    await expect.poll(() => page.getByRole("searchbox").inputValue()).toBe("ferry");
  });

  it("a phrase across cells is marked and in view, also behind a warning", async () => {
    const page = await open(`${origin}/search?q="grey heron"`);
    await page.locator("#search-results summary").click();
    await expect
      .poll(() => page.locator("table mark").allInnerTexts())
      .toEqual(["grey", "heron", "grey", "heron"]);
    for (const table of await page.locator("table").all())
      await expect.poll(async () => (await table.locator("mark").first().boundingBox()).x).toBeLessThan(330);
  });

  it("prose in a wide table keeps its width, and a number does not get it", async () => {
    const page = await open(`${origin}/statuses/2026-01/table`);
    const [number, prose] = await page
      .locator("td")
      .evaluateAll((cells) => cells.map((it) => it.offsetWidth));
    expect([number < 100, prose >= 160]).toEqual([true, true]);
  });

  it("a PNG has a light backing", async () => {
    const page = await open(`${origin}/statuses/2026-01/drawing`);
    expect(await page.locator("figure img").evaluate((it) => getComputedStyle(it).backgroundColor)).toBe(
      "rgb(242, 239, 232)",
    );
  });

  it("the shell finds an unlisted status", async () => {
    const page = await open(`${origin}/about`);
    await page.route("**/quiet", (route) =>
      route.fulfill({ contentType: "text/html", body: site.read(".status.html") }),
    );
    await page.goto(`${origin}/statuses/2026-02/quiet`);
    await page.getByRole("article").getByText("Status quiet.").last().waitFor();
    expect(await page.locator('meta[name="robots"]').getAttribute("content")).toBe("noindex");
  });

  it("a tag's address in another case leads to its page, in either layout", async () => {
    const elsewhere = createSite({ config: { layout: "static" } });
    elsewhere.push(FILES);
    for (const host of [origin, await startFileHost(elsewhere.publicDirectory, "")]) {
      const page = await open(`${host}/tags/CAFÉ`);
      await page.waitForURL(/\/tags\/caf%C3%A9\/?$/);
      await page.locator("figure img").waitFor({ state: "attached" });
    }
  });
});
