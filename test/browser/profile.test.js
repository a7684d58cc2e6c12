import { beforeAll, describe, expect, it } from "vitest";
import { accessibilityFaults, HAS_BROWSER, newPage } from "../support/browser.js";
import { quarters } from "../support/photos.js";
import { startFileHost } from "../support/servers.js";
import { createSite, status } from "../support/site.js";

const FIELDS = {
  Web: `https://ann.example/${"a-long-path/".repeat(6)}`,
  "A rather long name for one field": "Heron (1987)",
};
const PROFILES = {
  en: { author: "Ann", description: "Notes from the harbour.", fields: { Pronouns: "she/her", ...FIELDS } },
  ar: { author: "ليلى", description: "ملاحظات من الميناء.", fields: { المدينة: "الإسكندرية", ...FIELDS } },
};

describe.skipIf(!HAS_BROWSER).each(["en", "ar"])("a profile in %s", (language) => {
  let origin;
  beforeAll(async () => {
    const site = createSite({ config: { layout: "static" } });
    const profile = { language, avatar: "a.png", header: "a.png", links: ["https://code.example/ann"] };
    site.push({
      "site.json": JSON.stringify({ ...profile, ...PROFILES[language] }),
      "static/a.png": await quarters(400, 400).png().toBuffer(),
      ...status("1", "2023-01-05T00:00:00Z"),
    });
    origin = await startFileHost(site.publicDirectory, "");
  });

  it.each([
    [360, "dark"],
    [1100, "light"],
  ])("fits %i pixels in %s, with each name before its value", async (width, colorScheme) => {
    const page = await newPage({ viewport: { width, height: 620 }, colorScheme });
    await page.goto(origin);
    const boxOf = (selector) => page.locator(selector).first().boundingBox();
    const [banner, name, value] = await Promise.all([".profile-banner", "dt", "dd"].map(boxOf));
    expect(banner.width / banner.height).toBeCloseTo(3, 1);
    expect([name.y, name.x < value.x]).toEqual([value.y, language === "en"]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    expect([await accessibilityFaults(page), page.faults]).toEqual([[], []]);
  });
});
