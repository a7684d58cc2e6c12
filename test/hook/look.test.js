import { lstatSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { png } from "../support/images.js";
import { readFiles, scratch, writeFiles } from "../support/sandbox.js";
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

it.each(["", "<html>{{title}}</html>"])("does not let the layout %j blank every page", (layout) => {
  const site = siteWith({ "templates/layout.html": layout });
  expect(site.said).toContain("skipped templates/layout.html: broken template: it has no {{content}}");
  expect(site.files()).toEqual(siteWith({}).files());
  site.push({ "templates/layout.html": "{{> frame}}", "templates/frame.html": "[{{{content}}}]" });
  expect(site.read(PAGE)).toMatch(/^\[.*bold.*\]$/s);
});

it("keeps the site when a template would repeat without end", () => {
  // Cold, as reaching the limit takes seconds without the optimising compiler.
  const site = createSite({ cold: true });
  site.push(ONE);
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
    "static/.well-known",
    "pages/statuses.txt",
    "pages/search.txt",
  ];
  const site = siteWith(Object.fromEntries(paths.map((path) => [path, "mine"])));
  for (const path of paths) expect(site.said).toContain(`skipped ${path}: it would collide`);
  expect(site.files()).toEqual(siteWith({}).files());
});

it("takes About.txt for the about page", () => {
  expect(siteWith({ "pages/About.txt": "Me." }).files()).toEqual(
    siteWith({ "pages/about.txt": "Me." }).files(),
  );
});

it("skips a static file whose path could be too long for the system", () => {
  const path = `static/${"long-name/".repeat(80)}a`;
  expect(siteWith({ [path]: "x" }).said).toContain(`skipped ${path}: its path is longer than 700 bytes`);
});

describe(".well-known, which the server shares", () => {
  const THEIRS = { ".well-known/acme-challenge/token": "theirs", ".well-known/security.txt": "theirs" };

  it("loses a file that left the branch, even in a full rebuild", () => {
    const site = siteWith({ "static/.well-known/a/me": "x", "static/.well-known/b": "x" });
    writeFiles(site.publicDirectory, THEIRS);
    site.push({ "static/.well-known/a": null, "site.json": '{"title": "New"}' });
    expect(site.files()).toEqual({ ...site.freshFiles(), ...THEIRS });
    site.push({ "static/.well-known/b": null, "static/.well-known/b/c": "y" });
    expect(site.files()).toEqual({ ...site.freshFiles(), ...THEIRS });
    site.push({ static: null, "site.json": null });
    expect(site.files()).toEqual({ ...siteWith({}).files(), ...THEIRS });
  });

  it("never loses a file that another program put there", () => {
    const site = siteWith({});
    writeFiles(site.publicDirectory, THEIRS);
    const files = site.files();
    const paths = ["static/.well-known/acme-challenge", "static/.well-known/security.txt"];
    const said = site.push(Object.fromEntries(paths.map((path) => [path, "mine"])));
    for (const path of paths) expect(said).toContain(`skipped ${path}: it would replace /.well-known/`);
    site.push({ static: null });
    expect(site.files()).toEqual(files);
  });

  it("stays a link if it is one", () => {
    const site = siteWith({});
    const [link, target] = [join(site.publicDirectory, ".well-known"), scratch()];
    symlinkSync(target, link);
    expect(site.push({ "static/.well-known/me": "x" })).toContain("it would replace /.well-known,");
    expect([lstatSync(link).isSymbolicLink(), readFiles(target)]).toEqual([true, {}]);
  });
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
