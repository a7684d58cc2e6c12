import { beforeAll, describe, expect, it } from "vitest";
import { accessibilityFaults, HAS_BROWSER, newPage } from "../support/browser.js";
import { png } from "../support/images.js";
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

  it("takes Chinese and Arabic quotation marks for a phrase", async () => {
    const [origin, page] = [await startPreview(site.publicDirectory), await newPage()];
    const expected = { "今天「书店」": ["d"], "「cafe a」": [], "»a cafe«": ["c"], "”a cafe“": ["c"] };
    for (const [query, hits] of Object.entries(expected)) {
      await page.goto(`${origin}/search?q=${encodeURIComponent(query)}`);
      expect(await hitsOf(page), query).toEqual(hits);
    }
  });
});

describe.skipIf(!HAS_BROWSER)("the match in a hit", () => {
  const FILLER = "Nothing to see in this paragraph, which only takes up room.\n\n".repeat(40);
  const DAY = "2026-01-01T00:00:00Z";
  let origin, page;
  beforeAll(async () => {
    const site = createSite();
    site.push({
      ...FILES,
      ...status("markdown", DAY, {
        text: "The oﬃce **is\nvery** far\n\n- away `<img src=x onerror=alert(1)>`",
        files: { x_status_git_markup: "markdown" },
      }),
      ...status("long", DAY, { text: `${FILLER}At last a heron and an egret.\n\n${FILLER}A stork.` }),
      ...status("warned", DAY, {
        text: `${FILLER}The Butler did it.`,
        files: { x_status_git_summary: "Spoilers" },
      }),
      ...status("picture", DAY, {
        text: "Look.",
        files: {
          "x_status_git_media_1.png": png(8, 8),
          "x_status_git_media_1.alt": `${"Reeds and water. ".repeat(30)}A kingfisher.`,
        },
      }),
      ...status("january", DAY, { text: "In January." }),
    });
    origin = await startPreview(site.publicDirectory);
    page = await newPage({ viewport: { width: 360, height: 740 } });
  });

  async function find(query) {
    await page.goto(`${origin}/search?q=${encodeURIComponent(query)}`);
    return hitsOf(page);
  }
  const visible = (selector) => page.locator(`${selector} >> visible=true`).allTextContents();

  it.each([
    ["cafe", ["cafe\u0301", "cafe", "CAFÉ"]],
    ["strasse rem", ["rèm", "Straße"]],
    ["stra rasse", ["Straße"]],
    ["书店", ["书店"]],
    ['"fice is very far away"', ["ﬃce", "is", "very", "far", "away"]],
    ['"<img src=x"', ["<img", "src=x"]],
    ["january", ["January"]],
    ["spoilers", ["Spoilers"]],
  ])("is marked for %s", async (query, expected) => {
    await find(query);
    const marked = (await visible("mark")).join(" ").trim().normalize().split(/\s+/);
    expect([marked, await visible(".excerpt, .match-inside"), page.faults]).toEqual([
      expected.map((it) => it.normalize()),
      [],
      [],
    ]);
  });

  it("leaves the text of the status as it is", async () => {
    await find('"fice is very" <img a');
    const marked = await page.locator(".e-content").innerText();
    await page.locator(".u-url").click();
    await page.waitForURL(/markdown$/);
    expect(marked).toBe(await page.locator(".e-content").innerText());
  });

  it("is repeated at the top of a long status", async () => {
    await find("stork egret heron");
    expect([await visible(".excerpt mark"), await visible(".e-content mark")]).toEqual([
      ["heron", "egret", "stork"],
      ["heron", "egret", "stork"],
    ]);
    expect((await page.locator(".excerpt").last().boundingBox()).y).toBeLessThan(600);
    expect(await accessibilityFaults(page)).toEqual([]);
  });

  it("opens a long description", async () => {
    await find("kingfisher");
    expect(await visible("figcaption mark")).toEqual(["kingfisher"]);
  });

  it("stays behind a warning, which says so, until the reader opens it", async () => {
    await find("butler");
    expect(await visible("summary .match-inside mark")).toEqual(["Butler"]);
    expect(await page.locator("#search-results").innerText()).not.toMatch(/did it|Nothing/);
    await page.locator("summary").click();
    expect(await visible(".excerpt")).toEqual([expect.stringContaining("The Butler did it.")]);
    await page.reload();
    await hitsOf(page);
    expect(await visible(".e-content mark")).toEqual(["Butler"]);
  });
});

describe.skipIf(!HAS_BROWSER)("a search that fails", () => {
  const WORDS = {
    searchFailed: "失敗（{cause}）",
    loadFailedText: "不着（{cause}）",
    tryAgain: "再試行",
    networkError: "接続なし",
    serverError: "エラー{status}",
    badData: "読めません",
  };
  let origin;
  beforeAll(async () => {
    const site = createSite();
    site.push({
      ...FILES,
      "site.json": JSON.stringify({ language: "ja" }),
      "languages/ja.json": JSON.stringify(WORDS),
      "templates/search.html":
        '<input id="search-query"><p id="search-state"></p><div id="search-results"></div><button id="search-more" hidden>+</button>',
    });
    origin = await startPreview(site.publicDirectory);
  });

  const FAILURES = [
    ["接続なし", (route) => route.abort()],
    ["エラー503", (route) => route.fulfill({ status: 503 })],
    ["読めません", (route) => route.fulfill({ body: "<html>" })],
  ];

  it.each(FAILURES)("says %s, and can be tried again, in an owner's template too", async (cause, fail) => {
    const page = await newPage();
    await page.route(/\.json|\/lookup\//, fail);
    await page.goto(`${origin}/search?q=cafe`);
    const retry = page.getByRole("button", { name: "再試行" });
    await retry.click();
    await retry.waitFor();
    expect(await page.locator("#search-state").innerText()).toBe(`失敗（${cause}）`);
    await page.unrouteAll();
    await retry.click();
    await page.locator(".h-entry").nth(2).waitFor();
    expect([await page.locator(".h-entry").count(), await retry.count(), page.faults]).toEqual([3, 0, []]);
  });

  it.each(FAILURES)("says %s on the lookup page as well", async (cause, fail) => {
    const page = await newPage();
    await page.route(/\.json|\/lookup\//, fail);
    await page.goto(`${origin}/urn:test:a`);
    expect(await page.locator("#status-git-view").getByText("不着").innerText()).toBe(`不着（${cause}）`);
  });
});

describe.skipIf(!HAS_BROWSER)("search among many statuses", () => {
  const COUNT = 1500;
  const DATA = /\/lookup\/search\//;
  const newest = (count, step = 1) =>
    Array.from({ length: count }, (_, index) => `n${COUNT - 1 - index * step}`);
  let origin;
  beforeAll(async () => {
    const large = createSite();
    const commands = Array.from({ length: COUNT }, (_, index) => {
      const created = new Date(Date.UTC(2023, 0, 1, index * 3)).toISOString();
      const text = `common ${index % 10 === 9 ? "tenth" : ""} ${index % (COUNT - 1) === 0 ? "rare" : ""}`;
      return Object.entries(status(`n${index}`, created, { text }))
        .map(([path, content]) => `M 100644 inline ${path}\ndata ${content.length}\n${content}\n`)
        .join("");
    });
    run("git", ["fast-import", "--quiet"], {
      cwd: large.bare,
      input: `commit refs/heads/live\ncommitter <> 0 +0000\ndata 0\n${commands.join("")}`,
    });
    expect(large.byHand().stdout).toContain("1,500 new statuses");
    origin = await startPreview(large.publicDirectory);
  });

  /** A page that hands each block of statuses to `handle`, with the ids in it. */
  async function pageWatchingBlocks(handle) {
    const page = await newPage();
    await page.route(DATA, async (route) => {
      const ids = (await (await route.fetch()).text()).match(/(?<=\/)n\d+\b/g);
      await (ids ? handle(route, ids) : route.continue());
    });
    return page;
  }
  const showOlder = (page) => page.getByRole("button", { name: "Show older matches" }).click();

  it("loads no more than the first 50 hits need", async () => {
    const loaded = [];
    const page = await pageWatchingBlocks((route, ids) => (loaded.push(ids), route.continue()));
    await page.goto(`${origin}/search?q=common`);
    const hits = await hitsOf(page);
    expect(hits).toEqual(newest(50));
    expect(loaded.filter((ids) => ids.some((id) => hits.includes(id)))).not.toEqual([]);
    expect(loaded.length).toBeLessThanOrEqual(3);
  });

  it("shows recent hits before older blocks have arrived", async () => {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    const page = await pageWatchingBlocks(async (route, ids) => {
      if (ids.includes("n0")) await held;
      await route.continue();
    });
    await page.goto(`${origin}/search?q=rare`);
    await page.locator('[href$="/n1499"]').waitFor();
    expect(await page.locator("#search-state").innerText()).toBe("Searching…");
    release();
    expect(await hitsOf(page)).toEqual(["n1499", "n0"]);
  });

  it.each([503, 404])("keeps its hits when a block answers %i, and carries on from there", async (code) => {
    let isBroken = true;
    const page = await pageWatchingBlocks((route, ids) =>
      isBroken && ids.includes("n709") ? route.fulfill({ status: code }) : route.continue(),
    );
    await page.goto(`${origin}/search?q=tenth`);
    await hitsOf(page);
    await showOlder(page);
    await expect.poll(() => page.locator("#search-retry p").innerText()).toContain(`error ${code}`);
    expect(await page.locator(".h-entry").count()).toBeGreaterThanOrEqual(50);
    expect(await accessibilityFaults(page)).toEqual([]);
    isBroken = false;
    await page.getByRole("button", { name: "Try again" }).press("Enter");
    expect(await hitsOf(page)).toEqual(newest(100, 10));
    expect(await page.locator("#search-results > :focus").count()).toBe(1);
    await showOlder(page);
    expect([await hitsOf(page), page.faults]).toEqual([newest(150, 10), []]);
  });

  it("keeps older hits and the reader's place over a reload and Back, but not for a new search", async () => {
    const page = await newPage();
    await page.goto(`${origin}/search?q=tenth`);
    await hitsOf(page);
    await showOlder(page);
    await hitsOf(page);
    const link = page.locator('[href$="/n709"]');
    await link.evaluate((it) => it.scrollIntoView({ block: "center" }));
    const { y } = await link.boundingBox();
    const expectSamePlace = async () => {
      expect(await hitsOf(page)).toEqual(newest(100, 10));
      expect(Math.abs((await link.boundingBox()).y - y)).toBeLessThan(2);
    };

    await page.reload();
    await expectSamePlace();
    await link.click();
    await page.waitForURL(/n709$/);
    await page.goBack();
    await expectSamePlace();

    await page.route(DATA, (route) => route.abort());
    await page.reload();
    await page.getByRole("button", { name: "Try again" }).waitFor();
    await page.unrouteAll();
    await page.reload();
    await expectSamePlace();

    await page.goto(origin);
    await page.goto(`${origin}/search?q=tenth`);
    expect([await hitsOf(page), await page.evaluate(() => window.scrollY)]).toEqual([newest(50, 10), 0]);
  });

  it("works where the browser refuses storage", async () => {
    const page = await newPage();
    await page.addInitScript(() =>
      Object.defineProperty(window, "sessionStorage", {
        get() {
          throw new Error("refused");
        },
      }),
    );
    await page.goto(`${origin}/search?q=rare`);
    await page.reload();
    expect([await hitsOf(page), page.faults]).toEqual([["n1499", "n0"], []]);
  });
});
