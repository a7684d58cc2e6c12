import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { longRoute, publishedRoute, statusRoute } from "../../src/model/routes";
import { createAuthor } from "../support/author.js";
import { HAS_BROWSER, newPage } from "../support/browser.js";
import { findProgram } from "../support/programs.js";
import { git, readFiles, ROOT, run, writeFiles } from "../support/sandbox.js";
import { ask, freePort, ROUTED_SERVERS, startCaddy, startFileHost } from "../support/servers.js";
import { createSite, manyStatuses, PUBLIC_URL, status } from "../support/site.js";
import { cli } from "../support/warm.js";

const FIXTURE = "test/fixtures/site-of-2022";
const SHELLS = { ...readFiles(join(ROOT, FIXTURE)), Caddyfile: null };
const ODD_ID = "10:15+é";
const STATUSES = {
  ...status("july", "2022-07-02T10:15:00Z"),
  ...status("august", "2022-08-02T10:15:00Z"),
  ...status(ODD_ID, "2022-08-03T10:15:00Z"),
  ...status("leaf", "2022-08-04T10:15:00Z", { topic: "garden" }),
};
const LEFT_IN_2022 = { ".status.html": "old", "2022-08/index.jsonld": "{}", "statuses/index.jsonld": "{}" };

/** A repository with statuses, beside a public directory that holds `published`. */
function siteToMove(published, config) {
  const site = createSite({ config });
  site.commit({ ...STATUSES, ...SHELLS });
  site.deliver();
  writeFiles(site.publicDirectory, published);
  const install = (...flags) => cli(site.root, ["install", "site.git", ...flags]);
  const setting = () => run("git", ["config", "status.permalinks"], { cwd: site.bare }).stdout.trim();
  return { ...site, install, setting };
}

describe("install", () => {
  it("knows a site of 2022, and keeps its identifiers through an upgrade", () => {
    const site = siteToMove(LEFT_IN_2022);
    expect(site.install()).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringContaining("keeps them"),
    });
    expect([site.install().status, site.setting()]).toEqual([0, "short"]);
    expect(site.json("2022-08/index.jsonld")).toMatchObject({
      "@id": `${PUBLIC_URL}/2022-08`,
      first: `${PUBLIC_URL}/2022-07`,
      prev: `${PUBLIC_URL}/2022-07`,
      items: [{ "@id": `${PUBLIC_URL}/2022-08/august` }, { "@id": `${PUBLIC_URL}/2022-08/${ODD_ID}` }],
    });
    expect(JSON.stringify(site.files())).not.toContain("/statuses/2022");
  });

  it.each([
    ["a later site", { ...LEFT_IN_2022, "statuses/2022-08/index.jsonld": "{}" }, [], ""],
    ["a new site", {}, [], ""],
    ["a site whose owner chooses so", LEFT_IN_2022, ["--permalinks", "long"], "long"],
  ])("gives long permalinks to %s", (_, published, flags, setting) => {
    const site = siteToMove(published);
    expect([site.install(...flags).stderr, site.setting()]).toEqual(["", setting]);
    expect(site.json("2022-08/index.jsonld")["@id"]).toBe(`${PUBLIC_URL}/statuses/2022-08`);
  });
});

it("says so when a hook that was set up by hand changes the permalinks of 2022", () => {
  const site = siteToMove(LEFT_IN_2022);
  expect(site.byHand().stderr).toContain("git config status.permalinks short");
  expect(site.byHand(["--permalinks", "short"]).stderr).toBe("");
  expect(site.json("statuses/index.jsonld").current).toBe(`${PUBLIC_URL}/2022-08`);
  expect(site.byHand(["--permalinks", "old"]).stderr).toContain('is "old". Make it long or short');
});

it("prints short permalinks, also without a push, and takes them", () => {
  const author = createAuthor({ config: { permalinks: "short" } });
  const { stdout, stderr } = author.command(["post", "--date", "2022-08-02", "One."]);
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/^https:\/\/status.example\/2022-08\/\w+\n$/),
    "published 1 new status (1 in all):\n",
  ]);
  expect(author.ok(["edit", stdout.trim(), "Two.", "--no-push"])).toBe(stdout.trim());
  git(author.bare, "config", "status.permalinks", "long");
  expect(author.ok(["post", "Four."])).toContain("/statuses/");
});

describe("check, before going back", () => {
  const whole = { "0=x_status_git_1.0": "x_status_git_1.0", "1=Ada": "https://ada.example/" };
  const at = (name, files) =>
    status(name, "2022-08-02T10:15:00Z", { directory: `2022/08/02/${name}`, files: { ...whole, ...files } });
  const named = ({ stderr }) =>
    [...stderr.matchAll(/^before going back to x_status_git, mend (.*?)\./gm)].map(([, it]) => it);

  it("names what would stop the old hook, until it is mended", () => {
    const author = createAuthor();
    writeFiles(author.work, {
      ...at("a", { "1=Ada": null }),
      ...at("b", { "0=x_status_git_1.0": null }),
      ...at("c", { text: null, "Text.txt": "x" }),
      ...at("d", { text: Buffer.from("\uFEFFx", "utf16le"), "3=2022-08-02": "2 Aug 2022" }),
    });
    expect(author.command(["check"])).toMatchObject({ status: 0, stderr: "" });
    const result = author.command(["check", "--going-back"]);
    expect([result.status, named(result)]).toEqual([
      1,
      [
        ...["index", "about", "statuses", "topic", "topics", "status"],
        ...[
          "a: no 1= file",
          "b: no 0= file",
          "c: it would not see Text",
          "d/3=2022-08-02: it does not start with its month",
          "d/text: not UTF-8",
        ].map((it) => `2022/08/02/${it}`),
      ],
    ]);

    const shells = ["index", "about", "statuses", "topic", "topics", "status"].map((it) => [
      `${it}.html`,
      "x",
    ]);
    writeFiles(author.work, Object.fromEntries(shells));
    expect(author.command(["check"])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/a: no 1= file.*and 2 more/s),
    });
    writeFiles(author.work, { 2022: null });
    expect(author.command(["check", "--going-back"]).stderr).toContain("a status that is in no topic");
    writeFiles(author.work, at("a"));
    expect(author.command(["check", "--going-back"])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("nothing here"),
    });
  });
});

it("gives every status one short address, which leads back to its route", () => {
  const name = fc.string({
    unit: fc.oneof(
      fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 }),
      fc.constantFrom(..."%/?#: 41é"),
    ),
    minLength: 1,
  });
  const property = fc.property(name, fc.option(name, { nil: undefined }), (id, topic) => {
    const route = statusRoute({ id, topic, created: "2022-08-02" });
    expect(longRoute(publishedRoute("short", route))).toBe(route);
    expect(publishedRoute("short", route)).not.toMatch(/[\s?#<>"\\]/);
  });
  fc.assert(property, { seed: 1 });
});

describe("our servers", () => {
  let site;
  beforeAll(() => {
    site = createSite({ config: { permalinks: "short" } });
    site.push({ ...STATUSES, ...manyStatuses(301, "2022-06-20T00:00:00Z") });
  });

  it.for(ROUTED_SERVERS)("%s keeps the short addresses", async ([, start, isInstalled], { skip }) => {
    skip(!isInstalled);
    const origin = await start(site.publicDirectory);
    for (const [path, words] of [
      ["/2022-08/august", "Status august."],
      [`/2022-08/${encodeURI(ODD_ID)}`, `Status ${ODD_ID}.`],
      ["/2022-08", "August 2022"],
      ["/2022-06/page/2", "Status n300."],
      ["/2022-08.jsonld", '"@id":"https://status.example/2022-08"'],
      ["/2022-08.atom", "<feed"],
    ]) {
      expect(await ask(origin, path), path).toMatchObject({
        status: 200,
        body: expect.stringContaining(words),
      });
      expect(await ask(origin, `/statuses${path}?a`), path).toMatchObject({
        status: 301,
        headers: { location: `${path}?a` },
      });
    }
    expect((await ask(origin, "/2022-08/august")).headers.link).toMatch(/^<\/2022-08\.jsonld>;rel=meta/);
    expect((await ask(origin, "/2022-08.atom")).headers["content-type"]).toBe("application/atom+xml");
    expect((await ask(origin, "/2022-08/none")).status).toBe(404);
  });
});

describe.skipIf(!HAS_BROWSER || !findProgram("caddy"))("in Chromium", () => {
  const textOf = async (page) =>
    (await page.waitForSelector("body[data-done]", { state: "attached" })).innerText();

  it.each([`${FIXTURE}/Caddyfile`, "Caddyfile"])(
    "the shells of 2022 draw every old address behind %s",
    async (caddyfile) => {
      const port = await freePort();
      const site = siteToMove(LEFT_IN_2022, { publicUrl: `http://127.0.0.1:${port}` });
      site.install();
      const [origin, page] = [await startCaddy(site.publicDirectory, { port, caddyfile }), await newPage()];
      for (const path of ["/statuses/2022-08/august", "/topics/garden/leaf", `/2022-08/${ODD_ID}`]) {
        await page.goto(origin + path);
        expect(await textOf(page)).toContain(`Status ${path.split("/").at(-1)}.`);
      }
      for (const name of ["Up", "Earlier", "urn:test:july"]) await page.getByRole("link", { name }).click();
      await page.getByText("Status july.").waitFor();
      expect([page.url(), page.faults]).toEqual([`${origin}/2022-07/july`, []]);
    },
  );

  it("our own shells, search and main feeds work behind the configuration of 2022", async () => {
    const site = createSite({ config: { permalinks: "short" } });
    site.push(STATUSES);
    const origin = await startCaddy(site.publicDirectory, { caddyfile: `${FIXTURE}/Caddyfile` });
    const page = await newPage();
    await page.goto(origin);
    await page.getByRole("link", { name: "Search" }).click();
    await page.getByRole("searchbox").fill("10:15+e");
    await page.keyboard.press("Enter");
    await page.getByText("Found 1 status.").waitFor();
    await page.locator(".u-url").click();
    await page.getByRole("link", { name: "Older Status august." }).click();
    await page.waitForURL(`${origin}/2022-08/august`);
    for (const format of ["atom", "rss", "json"])
      expect((await ask(origin, `/statuses.${format}`)).body).toContain(`${PUBLIC_URL}/2022-07/july`);
    expect(page.faults).toEqual([]);
  });

  it("a file host leads from a long address to the short one", async () => {
    const site = createSite({ config: { permalinks: "short", layout: "static" } });
    site.push(STATUSES);
    const [origin, page] = [await startFileHost(site.publicDirectory, ""), await newPage()];
    await page.goto(`${origin}/statuses/2022-08/august/`, { waitUntil: "commit" });
    await page.waitForURL(`${origin}/2022-08/august/`);
    expect(await page.locator(".e-content").innerText()).toBe("Status august.");
  });
});
