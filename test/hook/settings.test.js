import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { git, HOOK, readFiles, run, scratch, writeFiles } from "../support/sandbox.js";
import { createSite, status } from "../support/site.js";

const ONE = status("one", "2026-03-02T10:15:00Z");

function pushedSite(options) {
  const site = createSite(options);
  site.push(ONE);
  return site;
}

it("lets a flag beat the environment, and that the git config", () => {
  const site = pushedSite();
  const address = (...args) => (site.byHand(...args), site.json("about/index.jsonld")["@id"]);
  const env = { PUBLIC_URL: "https://env.example/notes/" };
  expect(address(["--public-url", "https://flag.example/"], env)).toBe("https://flag.example");
  expect(address([], env)).toBe("https://env.example/notes");
  expect(address()).toBe("https://status.example");
});

it("finds the repository by flag, by GIT_DIRECTORY, or around the working directory", () => {
  const site = pushedSite();
  const hook = (args, options) => run(process.execPath, [HOOK, ...args], options);
  expect(hook(["--git-directory", site.bare]).stdout).toContain("(1 status)");
  expect(hook([], { env: { GIT_DIRECTORY: site.bare } }).stdout).toContain("(1 status)");
  expect(hook([], { cwd: join(site.bare, "refs") }).stdout).toContain("(1 status)");
  const env = { PUBLIC_DIRECTORY: join(scratch(), "public"), PUBLIC_URL: "https://work.example" };
  expect(hook([], { cwd: join(site.work, "2026"), env }).stdout).toContain(
    "https://work.example/statuses/2026-03/one",
  );
  expect(hook(["--git-directory", join(site.work, "2026")]).stderr).toContain("no git repository at");
});

it("publishes another live branch", () => {
  const site = createSite({ config: { liveBranch: "públic" } });
  expect(site.push(ONE)).toBe("");
  expect(run("git", ["push", "origin", "live:públic"], { cwd: site.work }).stderr).toContain(
    "published 1 new status",
  );
});

it.each([
  [["--layout", "flat"], /--layout is "flat". Make it routed or static/],
  [["--public-url", "ftp://a.example"], /not a plain http or https address/],
  [["--public-url", "https://a.example/?b"], /not a plain http or https address/],
  [["--nonsense"], /--nonsense.*--help/],
])("refuses %j", (args, message) => {
  expect(createSite().byHand(args)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

it("names a missing setting, and how to set it", () => {
  const site = createSite();
  git(site.bare, "config", "--unset", "status.publicDirectory");
  expect(site.byHand().stderr).toMatch(/PUBLIC_DIRECTORY.*is not set.*git config status.publicDirectory/);
});

describe("the public directory", () => {
  it("is refused untouched if it holds something else", () => {
    const site = createSite();
    writeFiles(site.publicDirectory, { "thesis.txt": "years of work" });
    expect(site.push(ONE)).toContain("such as thesis.txt");
    expect(site.files()).toEqual({ "thesis.txt": "years of work" });
  });

  it("is taken over from the original, keeping .git and .well-known", () => {
    const site = createSite();
    const kept = { ".git/HEAD": "x", ".well-known/a": "y" };
    writeFiles(site.publicDirectory, { ".status.html": "old", "2019-01/index.jsonld": "{}", ...kept });
    site.push(ONE);
    expect(site.files()).toEqual({ ...site.freshFiles(), ...kept });
  });

  it("must not overlap the repository or the build directory, even through a link", () => {
    const site = pushedSite();
    const link = join(scratch(), "link");
    symlinkSync(site.bare, link);
    for (const path of [site.root, site.bare, join(site.bare, "public"), join(link, "public")]) {
      expect(site.byHand(["--public-directory", path]).stderr).toContain("overlaps the repository");
    }
    expect(site.byHand(["--build-directory", join(site.publicDirectory, "b")]).stderr).toContain(
      "overlaps BUILD_DIRECTORY",
    );
    expect([site.has("b"), existsSync(join(site.bare, "public"))]).toEqual([false, false]);
  });

  it("is never written through a link inside it", () => {
    const site = pushedSite();
    const outside = scratch();
    writeFiles(outside, { precious: "x" });
    symlinkSync(outside, join(site.publicDirectory, "statuses/2026-04"));
    site.push(status("two", "2026-04-02T10:15:00Z"));
    expect(readFiles(outside)).toEqual({ precious: "x" });
    expect(site.files()).toEqual(site.freshFiles());
  });
});

it.each(["public", "build"])("refuses a file or a broken link as the %s directory", (name) => {
  const site = pushedSite();
  writeFiles(site.root, { file: "" });
  symlinkSync("nowhere", join(site.root, "link"));
  const refusal = (path) => site.byHand([`--${name}-directory`, join(site.root, path)]).stderr;
  expect(refusal("file")).toMatch(/_DIRECTORY .* is a file. Choose a directory/);
  expect(refusal("link")).toMatch(/_DIRECTORY .* is a link that leads nowhere/);
});

it("leaves other people's files in the build directory", () => {
  const buildDirectory = scratch();
  writeFiles(buildDirectory, { "notes.txt": "mine" });
  pushedSite({ config: { buildDirectory } }).byHand();
  expect(readFiles(buildDirectory)).toMatchObject({ "notes.txt": "mine" });
});

it("runs AFTER_PUBLISH after a change, and again until it succeeds", () => {
  const log = join(scratch(), "log");
  const site = pushedSite({
    config: {
      afterPublish: `test ! -e "${log}.fail" && ls statuses/2026-03/*.page.html | wc -l >> "${log}"`,
    },
  });
  const runs = () => readFileSync(log, "utf8").split(/\s+/).filter(Boolean);
  site.push({ "README.md": "no change" });
  expect(runs()).toEqual(["1"]);
  writeFiles("/", { [`${log}.fail`]: "" });
  expect(site.push(status("two", "2026-03-03T10:15:00Z"))).toMatch(
    /AFTER_PUBLISH failed \(1\).*\nYour push was kept. The site was published./,
  );
  writeFiles("/", { [`${log}.fail`]: null, [join(site.bare, "status-build")]: null });
  site.push({ "README.md": "still no change" });
  expect(runs()).toEqual(["1", "2"]);
});
