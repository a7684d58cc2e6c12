import { beforeAll, describe, expect, it } from "vitest";
import { accessibilityFaults, HAS_BROWSER, newPage } from "../support/browser.js";
import { png } from "../support/images.js";
import { ask, ROUTED_SERVERS, startFileHost, startPreview } from "../support/servers.js";
import { createSite, PUBLIC_URL, status } from "../support/site.js";
import { elementsOf, sources, xml } from "../support/sources.js";

const WIDE = `${"| Heading ".repeat(12)}|\n${"| --: ".repeat(12)}|\n${"| 1 ".repeat(12)}|`;
const NOW = `#!md page="Now"\n# Now\n\n[Beds](#beds) ![A dot](dot.png)\n\n${WIDE}\n\n## Beds`;
const attributesOf = (site, path, element, name) =>
  elementsOf(site, path, element).map(({ attributes }) => attributes[name]);

describe("Markdown pages", () => {
  let site;
  beforeAll(() => {
    site = createSite();
    site.push({
      ...status("a", "2026-03-01T00:00:00Z", { text: WIDE, files: { x_status_git_markup: "markdown" } }),
      "pages/uses.txt": "The owner's page",
      "static/file": "The owner's file",
      ...sources({
        "now.md": NOW,
        "dot.png": png(2, 2),
        "plain.md": `# Plain\n\n${WIDE}`,
        "styled.md": "![](about:shushe?include=own.css)",
        "includes/own.css": "p { color: red }",
        "garden/index.md": "# Garden",
        "garden/café.md": ["Raised *beds*!", "Raised beds", "Raised beds-1", "Main", "Ça, `a_b`", "?", "花壇"]
          .map((it) => `## ${it}`)
          .join("\n"),
        "moved.md": "#!md destination=elsewhere.xhtml\n# Moved",
        "second.xml": xml("The owner's source", "p", 's:destination="first.xhtml second/index.xhtml"'),
        ...Object.fromEntries(
          "about follow search statuses write index uses file second"
            .split(" ")
            .map((it) => [`${it}.md`, "Loser"]),
        ),
      }),
    });
  });

  it("have an id for each heading", () => {
    expect(attributesOf(site, "garden/café.md", "h2", "id")).toEqual(
      "raised-beds raised-beds-1 raised-beds-1-1 main-1 ça-a_b section 花壇".split(" "),
    );
  });

  it("have the site's stylesheet, unless they embed one", () => {
    expect(["plain.md", "styled.md"].map((path) => attributesOf(site, path, "link", "href"))).toEqual([
      ["/status-git.css"],
      [],
    ]);
  });

  it.for(ROUTED_SERVERS)(
    "are served at a free short address by %s",
    async ([, start, isInstalled], { skip }) => {
      if (!isInstalled) skip();
      const origin = await start(site.publicDirectory);
      for (const [route, file] of [
        ["/now", "now.md"],
        ["/now.md", "now.md"],
        ["/garden", "garden/index.md"],
        ["/garden/caf%C3%A9", "garden/café.md"],
        ["/about.md", "about.md"],
      ]) {
        const { headers, body } = await ask(origin, route);
        expect([headers["content-type"], body], route).toEqual(["application/xhtml+xml", site.read(file)]);
      }
      for (const route of "/ /about /follow /search /statuses /uses /file /second".split(" "))
        expect(await ask(origin, route), route).toMatchObject({
          status: 200,
          body: expect.not.stringContaining("Loser"),
        });
      for (const route of ["/write", "/index", "/moved"])
        expect((await ask(origin, route)).status, route).toBe(404);
    },
  );

  it.skipIf(!HAS_BROWSER).each(["/now", "/plain", "/"])(
    "scroll a wide table by keyboard on a phone, at %s",
    async (route) => {
      const page = await newPage({ viewport: { width: 375, height: 667 } });
      await page.goto((await startPreview(site.publicDirectory)) + route);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
      expect(await accessibilityFaults(page)).toEqual([]);
      const table = page.locator("table");
      await table.press("ArrowRight");
      await expect.poll(() => table.evaluate((it) => it.scrollLeft), { timeout: 30_000 }).toBeGreaterThan(0);
      expect(
        await page
          .locator("th")
          .first()
          .evaluate((it) => getComputedStyle(it).textAlign),
      ).toMatch(/right/);
    },
  );
});

it.each([
  ["routed", "/now", ".status-git-typed/now/.as.xhtml"],
  ["static", "/now/", "now/index.html"],
])(
  "gives up a short address in the %s layout, and takes it back, as a fresh build would",
  (layout, route, file) => {
    const site = createSite({ config: { layout } });
    site.push(sources({ "now.md": NOW, "then.md": "[Now](now.md)" }));
    expect(site.read(file)).toBe(site.read("now.md"));
    expect(site.read(file)).toContain(`<a href="${route}" aria-current="page">Now</a>`);
    expect(site.read(file)).toContain(`rel="canonical" href="${PUBLIC_URL}${route}"`);
    for (const [name, href] of [
      ["then", route],
      ["now", "/now.md"],
    ])
      for (const content of ["Mine", null]) {
        site.push({ [`static/${name}`]: content });
        expect(site.read("index.html")).toContain(`<a href="${content ? href : route}">Now</a>`);
        expect(site.files()).toEqual(site.freshFiles());
      }
  },
);

it("starts Markdown's addresses at the site's base path, and leaves those of XML", () => {
  const site = createSite({ config: { publicUrl: `${PUBLIC_URL}/notes` } });
  const written = ["/about", "/", "/notes/about", "/notes", "/notesy", "//a.example/b", "next.md", "#top"];
  site.push(
    sources({
      "a.md": `${written.map((it) => `[x](${it})`).join(" ")} ![y](/dot.png)\n\n![](about:shushe?include=b.xml)`,
      "includes/b.xml": xml('<a href="/host">x</a>'),
    }),
  );
  expect([...attributesOf(site, "a.md", "a", "href"), ...attributesOf(site, "a.md", "img", "src")]).toEqual([
    ...[
      "/notes/about",
      "/notes/",
      "/notes/about",
      "/notes",
      "/notes/notesy",
      "//a.example/b",
      "next.md",
      "#top",
    ],
    ...["/host", "/notes/dot.png"],
  ]);
});

it.skipIf(!HAS_BROWSER)("works at its short address on a file host, below a path", async () => {
  const site = createSite({ config: { layout: "static", publicUrl: `${PUBLIC_URL}/notes` } });
  site.push(sources({ "now.md": NOW, "dot.png": png(2, 2) }));
  const page = await newPage();
  await page.goto(`${await startFileHost(site.publicDirectory, "/notes")}/notes/now`);
  await page.getByRole("link", { name: "Beds" }).click();
  expect(await page.locator("h2:target").innerText()).toBe("Beds");
  expect(await page.locator("main img").evaluate((it) => it.naturalWidth)).toBe(2);
});
