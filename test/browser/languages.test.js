import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { accessibilityFaults, HAS_BROWSER, newPage } from "../support/browser.js";
import { png } from "../support/images.js";
import { readFiles, ROOT, scratch } from "../support/sandbox.js";
import { startOriginalServer, startPreview } from "../support/servers.js";
import { createSite, manyStatuses, PUBLIC_URL, status } from "../support/site.js";

/** A site with something of everything, whose own words are all `word`. */
function siteIn(language, word, files) {
  const site = createSite();
  const fields = {
    title: word,
    description: word,
    language,
    author: word,
    avatar: "me.png",
    pinned: "a",
    links: [{ name: word, url: "https://me.example/" }],
  };
  const said = site.push({
    "site.json": JSON.stringify(fields),
    "static/me.png": png(8, 8),
    ...status("a", "2026-03-01T00:00:00Z", { text: word, files: { x_status_git_edited: "2026-03-02" } }),
    ...status("b", "2026-03-02T00:00:00Z", {
      text: "",
      files: { x_status_git_reply: "urn:test:a", "x_status_git_media_1.png": png(8, 8) },
    }),
    ...status("c", "2026-03-03T00:00:00Z", {
      topic: word,
      text: `@bob ${word} ${word}`,
      files: { x_status_git_reply: "urn:test:b" },
    }),
    ...files,
  });
  return Object.assign(site, { said });
}

describe.skipIf(!HAS_BROWSER)("in Chromium", () => {
  it("leaves no English on a Japanese site: not in pages, search, shells or the 404 page", async () => {
    const site = siteIn("ja", "庭");
    const [origin, shells, page] = [
      await startPreview(site.publicDirectory),
      await startOriginalServer(site.publicDirectory),
      await newPage(),
    ];
    const routes = [
      "/",
      "/about",
      "/follow",
      "/statuses",
      "/statuses/2026-03",
      "/statuses/2026-03/b",
      "/topics",
      "/missing",
      "/search?q=庭",
      "/urn:0",
    ];
    for (const url of [
      ...routes.map((it) => origin + it),
      `${shells}/statuses/2026-03/none`,
      `${shells}/statuses`,
    ]) {
      await page.goto(url);
      if (url.includes("?q")) await page.getByText("2件の投稿が見つかりました。").waitFor();
      await expect.poll(() => page.locator("main").innerText(), { timeout: 30_000 }).not.toMatch(/…/);
      const words = await page.evaluate(() =>
        [
          document.title,
          document.body.innerText,
          ...[...document.querySelectorAll("*")].flatMap((it) =>
            ["aria-label", "alt", "placeholder", "title"].map((name) => it.getAttribute(name) ?? ""),
          ),
        ].join(" "),
      );
      expect(
        words
          .replace(/https:\S+|urn:\S+|@bob|Atom|RSS|JSON Feed|UTC|NetNewsWire|Feeder|Thunderbird/g, "")
          .match(/[a-z]+/gi),
        url,
      ).toBeNull();
    }
    expect(site.read("all.atom")).toMatch(/返信先.*2026-03-02の投稿/s);
    expect(page.faults).toEqual([]);
  });

  it("mirrors an Arabic site, runs a post that starts with a mention from the right, and passes axe", async () => {
    const origin = await startPreview(siteIn("ar", "حديقة").publicDirectory);
    const page = await newPage({ viewport: { width: 375, height: 700 }, colorScheme: "dark" });
    for (const route of ["/follow", "/statuses/2026-03/b", "/"]) {
      await page.goto(origin + route);
      expect(await accessibilityFaults(page), route).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    }
    for (const selector of [".site-title", ".profile img", ".text bdi"]) {
      const { x, width } = await page.locator(selector).boundingBox();
      expect(x + width, selector).toBeCloseTo(355, 0);
    }
  });
});

it("takes the owner's words as text, over a shipped language or for a new one", () => {
  const words = {
    archive: "<b>Arkiv</b>",
    statuses: { one: "{count} inlägg!", other: "{count} inlägg" },
    aboutMore: "[Ämnen](topics) [x](javascript)",
    topics: 3,
    arkiv: "x",
  };
  const site = siteIn("sv-FI", "Ord", {
    "languages/sv.json": JSON.stringify(words),
    "languages/notes.txt": "Mine.",
  });
  expect(site.said.match(/"\w+" is (?:not valid|no built-in word)/g)).toEqual([
    '"topics" is not valid',
    '"arkiv" is no built-in word',
  ]);
  expect(site.read("topics/index.html")).toMatch(
    />&lt;b&gt;Arkiv&lt;\/b&gt;<.*>Topics<.*lang="sv-FI">1 inlägg!</s,
  );
  expect(site.read("about/index.html")).toContain('<a href="/topics">Ämnen</a> [x](javascript)');
  site.push({ "site.json": '{"language": "de"}', "languages/de.json": '{"archive": "Früher"}' });
  expect(site.read("index.html")).toMatch(/>Früher<.*>Themen</);
});

it("marks one status with a language, in pages, data, feeds and an export", () => {
  const author = createAuthor();
  const permalink = author.ok(["post", "--language", "pt_br", "Olá."]);
  expect(author.node(permalink)).toMatchObject({
    language: "pt-BR",
    content: expect.stringContaining('lang="pt-BR"'),
  });
  expect(author.read("index.html")).toContain('lang="pt-BR"><p>Olá.');
  expect([author.read("all.atom"), author.json("all.json").items[0].language]).toEqual([
    expect.stringContaining('<entry xml:lang="pt-BR">'),
    "pt-BR",
  ]);
  const exported = scratch();
  author.ok(["export", "timestreams", exported]);
  author.ok(["delete", "--no-push", "last"]);
  author.ok(["import", exported]);
  expect(JSON.parse(author.ok(["list", "--json"])).language).toBe("pt-BR");
  author.ok(["edit", "last", "--language", ""]);
  expect(author.node(permalink)).not.toHaveProperty("language");
  expect(author.command(["post", "--language", "plain English", "x"]).stderr).toContain(
    "Write a language tag",
  );
});

it("draws every page with an owner's copies of the templates of release 1.0", () => {
  const site = siteIn("en", "Word", readFiles(join(ROOT, "test/fixtures/released/look"), null));
  expect(site.said).toMatch(/^published 3 new/);
  expect(site.read("index.html")).toMatch(
    />Follow<.*By<.*urn:test:a.*<img class="u-photo" src="\/attachments.*<p>Word<\/p>.*latest of 1.*\/statuses.atom/s,
  );
  expect(site.read("statuses/index.html")).toContain("2 statuses, not counting");
  expect(site.read("follow/index.html")).toContain(`${PUBLIC_URL}/all.atom`);
});

it("publishes a site in Traditional Chinese", () => {
  expect(siteIn("zh_tw", "花園").read("statuses/index.html")).toMatch(/lang="zh-TW".*>彙整<.*2則貼文/s);
});

it("writes the years, counts, page numbers and captions of an Egyptian site in its own digits", () => {
  const site = siteIn("ar-EG", "حديقة", manyStatuses(301, "2026-02-20T00:00:00Z"));
  const shown = (path, part) => part.exec(site.read(path))[0].replace(/<[^>]*>/g, " ");
  expect(shown("statuses/index.html", /<main.*<\/main>/s)).toMatch(/^[^\d,]*٢٠٢٦[^\d,]*٣٠١[^\d,]*$/);
  expect(shown("statuses/2026-02/index.html", /<nav class="pages".*?<\/nav>/s)).toMatch(/^\D*١\s+٢\D*$/);
  expect(shown("statuses/2026-03/b.page.html", /<title>.*<\/title>/)).toContain("٢٠٢٦-٠٣-٠٢");
});
