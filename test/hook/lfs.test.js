import { renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { png } from "../support/images.js";
import { findProgram } from "../support/programs.js";
import { git, readFiles } from "../support/sandbox.js";
import { createSite, status } from "../support/site.js";
import { cli } from "../support/warm.js";

const PICTURE = png(30, 20);
const FILES = {
  ".gitattributes": ["x_status_git_*", "*.png", "site.json"].map((it) => `${it} filter=lfs -text\n`).join(""),
  "site.json": '{"title": "Mine"}',
  "static/logo.png": PICTURE,
  ...status("photo", "2026-03-02T10:15:00Z", {
    directory: "2026/03/02/a",
    files: { "x_status_git_media_1.png": PICTURE, "x_status_git_media_1.alt": "Grey" },
  }),
  ...status("warned", "2026-03-03T10:15:00Z", {
    directory: "2026/03/03/a",
    files: { x_status_git_summary: "Mind" },
  }),
};

function siteWithLfs() {
  const site = createSite();
  git(site.work, "lfs", "install", "--local");
  site.push(FILES);
  expect(git(site.bare, "show", "live:static/logo.png")).toMatch(/^version https:\/\/git-lfs/);
  return site;
}

describe.skipIf(!findProgram("lfs"))("files in Git LFS", () => {
  it("are published and exported as themselves", () => {
    const site = siteWithLfs();
    const [{ attachment }, { summary }] = site.json("statuses/2026-03/index.jsonld").items;
    expect([attachment, summary]).toMatchObject([[{ width: 30, height: 20, description: "Grey" }], "Mind"]);
    const files = site.files();
    for (const path of [new URL(attachment[0].url).pathname.slice(1), "logo.png"])
      expect(files[path]).toBe(PICTURE.toString("latin1"));
    expect(files["statuses/index.atom"]).toContain(`length="${PICTURE.length}"`);
    expect(site.json("about/index.jsonld").title).toBe("Mine");

    expect(cli(site.work, ["check"]).stdout).toContain("2 statuses to publish, 0 skips");
    cli(site.work, ["export", "timestreams", "../export"]);
    expect(Object.values(readFiles(join(site.root, "export"), "latin1"))).toContain(files["logo.png"]);
  });

  it("are skipped by name while the repository lacks them, and published once it has them", () => {
    const site = siteWithLfs();
    const whole = site.files();
    renameSync(join(site.bare, "lfs"), join(site.root, "lfs"));
    const skipped = [...site.byHand().stderr.matchAll(/^skipped (.*): it is a Git LFS pointer/gm)].map(
      ([, it]) => it,
    );
    expect(skipped).toEqual([
      "2026/03/02/a/x_status_git_media_1.png",
      "2026/03/03/a/x_status_git_summary",
      "site.json",
      "static/logo.png",
    ]);
    expect(site.json("statuses/2026-03/index.jsonld").items).toMatchObject([
      { identifier: "urn:test:photo" },
    ]);
    expect(JSON.stringify(site.files())).not.toMatch(/git-lfs|attachments\/statuses/);

    // With the look as it was, only the arrival of the files can call for a second look at the month.
    site.commit({ "site.json": null });
    site.deliver();
    site.asHook();
    renameSync(join(site.root, "lfs"), join(site.bare, "lfs"));
    expect(site.asHook().stderr).toBe("");
    expect(site.files()).toEqual(site.freshFiles());
    expect(Object.keys(site.files())).toEqual(Object.keys(whole));
  });
});
