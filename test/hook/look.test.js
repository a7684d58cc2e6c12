import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { png } from "../support/images.js";
import { createSite, status } from "../support/site.js";

const ONE = status("one", "2026-03-02T10:15:00Z", { text: "<b>bold</b>", files: { "2=t": "A & B" } });
const PAGE = "statuses/2026-03/one.page.html";

function siteWith(files) {
  const site = createSite();
  return { ...site, said: site.push({ ...ONE, ...files }) };
}

it("lets each of the owner's shells win on its routes", () => {
  const shells = {
    "index.html": ["index.html"],
    "about.html": [".about.html", "about/index.html"],
    "statuses.html": [".statuses.html", "statuses/index.html"],
    "topics.html": [".topics.html", "topics/index.html"],
    "topic.html": [".topic.html", "statuses/2026-03/index.html"],
    "status.html": [".status.html", PAGE],
    "lookup.xhtml": [".lookup.xhtml"],
  };
  const site = siteWith(Object.fromEntries(Object.keys(shells).map((name) => [name, `{{mine}} ${name}`])));
  for (const [name, paths] of Object.entries(shells))
    for (const path of paths) expect(site.read(path)).toBe(`{{mine}} ${name}`);
});

it("replaces one template, partial or stylesheet, in pages and shells alike", () => {
  const site = siteWith({
    "templates/credits.html": "{{> sign}}",
    "templates/sign.html": "[{{title}} {{{title}}} {{site.title}}]",
    "templates/style.css": "p{color:red}",
  });
  expect(site.read(PAGE)).toContain("[A &amp; B A &amp; B status.example]");
  expect(site.read("status-git.css")).toBe("p{color:red}");
  expect(site.read(".status.html")).toContain('"sign":["["');
});

it("gives a template nothing to run", () => {
  const site = siteWith({
    "templates/credits.html":
      "[{{constructor}}{{title.constructor.name}}{{#site.__proto__}}x{{/site.__proto__}}{{#toString}}x{{/toString}}]",
  });
  expect(site.read(PAGE)).toContain("</a>[]<data");
});

it.each([
  ["{{#open}}\n\n", /Unclosed section "open" on line/],
  ["{{> nowhere}}", /it includes nowhere/],
  ["{{> entry}}", /it includes itself/],
])("uses the built-in template in place of the broken %j, and says so each time", (template, cause) => {
  const site = siteWith({ "templates/entry-body.html": template });
  expect(site.said).toMatch(
    new RegExp(`^skipped templates/entry-body.html: broken template: ${cause.source}`),
  );
  expect(site.read(PAGE)).toContain("&lt;b&gt;bold&lt;/b&gt;");
  expect(site.push({})).toContain("skipped templates/entry-body.html");
});

it("keeps the site when a template would repeat without end", () => {
  const site = siteWith({});
  const files = site.files();
  expect(
    site.push({ "templates/head.html": "{{#menu}}".repeat(20) + "{{title}}" + "{{/menu}}".repeat(20) }),
  ).toMatch(/templates\/head.html repeats without end/);
  expect(site.files()).toEqual(files);
});

it("copies static/, and makes pages of pages/", () => {
  const site = siteWith({
    "static/img/a b.png": png(1, 1),
    "static/.well-known/me": "x",
    "pages/now.txt": "<https://l.example>",
    "pages/about.txt": "About <me>.",
  });
  expect(site.files()["img/a b.png"]).toBe(png(1, 1).toString("latin1"));
  expect(site.read(".well-known/me")).toBe("x");
  expect(site.read("now/index.html")).toContain('<a href="https://l.example" rel="noreferrer">');
  expect(site.read("about/index.html")).toContain("About &lt;me&gt;.");
  expect(site.read(PAGE)).toContain('<a href="/now">Now</a>');
  site.push({ static: null, pages: null });
  expect(["img", "now"].filter(site.has)).toEqual([]);
});

it("skips, by name, a file that would collide with a generated one", () => {
  const paths = [
    "static/index.html",
    "static/.status.html",
    "static/about",
    "static/statuses/x",
    "static/topics.jsonld",
    "static/2026-03/a",
    "pages/statuses.txt",
    "pages/search.txt",
  ];
  const site = siteWith(Object.fromEntries(paths.map((path) => [path, "mine"])));
  for (const path of paths) expect(site.said).toContain(`skipped ${path}: it would collide`);
  expect(site.files()).toEqual(siteWith({}).files());
});

it("writes an attachment once", () => {
  const picture = status("pic", "2026-03-03T00:00:00Z", {
    files: { "x_status_git_media_1.PNG": png(30, 20) },
  });
  const site = siteWith(picture);
  const path = join(
    site.publicDirectory,
    new URL(site.json("statuses/2026-03/index.jsonld").items[1].attachment[0].url).pathname,
  );
  const { ino, mtimeMs } = statSync(path);
  site.push({
    ...status("pic", "2026-03-03T00:00:00Z", { text: "Edited." }),
    "site.json": '{"title": "New"}',
  });
  site.byHand();
  expect(statSync(path)).toMatchObject({ ino, mtimeMs });
});
