import { beforeAll, describe, expect, it } from "vitest";
import { HAS_BROWSER, newPage } from "../support/browser.js";
import { run } from "../support/sandbox.js";
import { ROUTED_SERVERS, startFileHost, startPreview } from "../support/servers.js";
import { createSite, status } from "../support/site.js";

const FILES = {
  ...status("a", "2025-01-01T00:00:00Z", { text: "Un CAFÉ crème, Straße." }),
  ...status("b", "2026-01-01T00:00:00Z", { text: "No match here.", files: { "2=t": "The cafe\u0301" } }),
  ...status("c", "2025-06-01T00:00:00Z", { text: "A cafe, in a topic. R&D <b>", topic: "food" }),
  ...status("d", "2026-02-01T00:00:00Z", { text: "今天我们去书店买书。Ёлка ΟΔΌΣ" }),
};

async function hitsOf(page) {
  await expect
    .poll(() => page.locator("#search-state").innerText(), { timeout: 30_000 })
    .toMatch(/^(Found|No status matches|Showing)/);
  return page
    .locator("#search-results .u-url")
    .evaluateAll((links) => links.map((it) => it.href.replace(/\/$/, "").split("/").pop()));
}

async function searchFrom(home, words) {
  const page = await newPage();
  await page.goto(home);
  await page.getByRole("link", { name: "Search" }).click();
  await page.getByRole("searchbox").fill(words);
  await page.keyboard.press("Enter");
  await page.waitForURL(/\?q=/);
  return page;
}

describe.skipIf(!HAS_BROWSER)("search", () => {
  let site;
  beforeAll(() => {
    site = createSite();
    site.push(FILES);
  });

  it.each(ROUTED_SERVERS.filter(([, , isInstalled]) => isInstalled))(
    "works on %s, newest first, with the query in the address",
    async (_, startServer) => {
      const origin = await startServer(site.publicDirectory);
      const page = await searchFrom(origin, "café");
      expect([page.url(), await hitsOf(page), page.faults]).toEqual([
        `${origin}/search?q=caf%C3%A9`,
        ["b", "c", "a"],
        [],
      ]);
    },
  );

  it("keeps what is typed before the page has loaded, and shows the query in the box", async () => {
    const [origin, page] = [await startPreview(site.publicDirectory), await newPage()];
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route("**/*.css*", (route) => held.then(() => route.continue()));
    await page.goto(`${origin}/search`, { waitUntil: "commit" });
    const box = page.locator("#search-query");
    await box.evaluate((it) => (it.value = "crème"));
    release();
    await page.waitForLoadState();
    expect(await box.inputValue()).toBe("crème");
    await box.press("Enter");
    await page.waitForURL(/\?q=/);
    expect([await hitsOf(page), await box.inputValue()]).toEqual([["a"], "crème"]);
  });

  it("works in the static layout below a path, as do lookup and old routes", async () => {
    const plain = createSite({ config: { layout: "static", publicUrl: "https://status.example/notes" } });
    plain.push(FILES);
    const base = `${await startFileHost(plain.publicDirectory, "/notes")}/notes`;
    const page = await searchFrom(`${base}/`, "cafe");
    expect(await hitsOf(page)).toEqual(["b", "c", "a"]);
    for (const path of ["/urn:test:b", "/2026-01/b"]) {
      await page.goto(base + path, { waitUntil: "commit" });
      await page.waitForURL(`${base}/statuses/2026-01/b/`);
    }
  });

  it("ignores case and accents in any script, and never matches markup", async () => {
    const [origin, page] = [await startPreview(site.publicDirectory), await newPage()];
    const expected = {
      "CREME cafe": ["a"],
      strasse: ["a"],
      书店: ["d"],
      елка: ["d"],
      οδος: ["d"],
      "r&d <b>": ["c"],
      '"a cafe"': ["c"],
      xhtml: [],
      amp: [],
    };
    for (const [query, hits] of Object.entries(expected)) {
      await page.goto(`${origin}/search?q=${encodeURIComponent(query)}`);
      expect(await hitsOf(page), query).toEqual(hits);
    }
  });

  it("shows recent hits among 10,000 before the rest of the archive has loaded", async () => {
    const large = createSite();
    const commands = Array.from({ length: 10_000 }, (_, index) => {
      const created = new Date(Date.UTC(2023, 0, 1, index * 3)).toISOString();
      const files = status(`n${index}`, created, { text: index % 9999 === 0 ? "rare" : "common" });
      return Object.entries(files)
        .map(([path, content]) => `M 100644 inline ${path}\ndata ${content.length}\n${content}\n`)
        .join("");
    });
    run("git", ["fast-import", "--quiet"], {
      cwd: large.bare,
      input: `commit refs/heads/live\ncommitter <> 0 +0000\ndata 0\n${commands.join("")}`,
    });
    expect(large.byHand().stdout).toContain("10,000 new statuses");
    const [origin, page] = [await startPreview(large.publicDirectory), await newPage()];

    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route(/202[345]-\d\d\.jsonld/, (route) => held.then(() => route.continue()));
    await page.goto(`${origin}/search?q=common`);
    expect((await hitsOf(page)).slice(48)).toEqual(["n9950", "n9949"]);
    await page.getByRole("button", { name: "Show older matches" }).click();
    await expect.poll(() => page.locator(".h-entry").count(), { timeout: 30_000 }).toBe(100);

    await page.goto(`${origin}/search?q=rare`);
    await page.locator('[href$="/n9999"]').waitFor();
    expect(await page.locator("#search-state").innerText()).toBe("Searching…");
    release();
    expect(await hitsOf(page)).toEqual(["n9999", "n0"]);
  });
});
