import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { git, run, scratch } from "../support/sandbox.js";
import { createSite, status } from "../support/site.js";
import { cli } from "../support/warm.js";

/** Talks to the server as git would, but sends only the `objects`. Returns its verdict, and how many packs it tried. */
function pushObjects(site, objects) {
  const update = `${git(site.bare, "rev-parse", "live")} ${git(site.work, "rev-parse", "live")} refs/heads/live\0report-status`;
  const pack = run("git", ["pack-objects", "--stdout", "--quiet"], {
    cwd: site.work,
    input: Buffer.from(`${objects.join("\n")}\n`),
    encoding: "buffer",
  }).stdout;
  const input = Buffer.concat([
    Buffer.from(`${(update.length + 4).toString(16).padStart(4, "0")}${update}0000`),
    pack,
  ]);
  const trace = join(scratch(), "trace");
  const { stdout } = run("git", ["receive-pack", site.bare], { input, env: { GIT_TRACE: trace } });
  expect(readFileSync(trace, "utf8")).toContain("pack-objects --revs --sparse");
  return /(?:ok|ng) refs\/heads\/live.*/.exec(stdout)[0];
}

it("takes a whole push, and still refuses one that lacks any of its objects", () => {
  const site = createSite();
  site.push(status("one", "2026-03-01T00:00:00Z"));
  expect(cli(site.root, ["install", "site.git"]).status).toBe(0);
  site.commit(status("two", "2026-03-02T00:00:00Z"));
  site.commit(status("three", "2026-03-02T00:00:01Z"));
  const [tip, ...others] = git(
    site.work,
    "rev-list",
    "--objects",
    "--no-object-names",
    "origin/live..live",
  ).split("\n");
  for (const missing of others)
    expect(pushObjects(site, [tip, ...others.filter((it) => it !== missing)])).toBe(
      "ng refs/heads/live missing necessary objects",
    );
  expect(pushObjects(site, [tip, ...others])).toBe("ok refs/heads/live");
  expect(run("git", ["fsck"], { cwd: site.bare }).status).toBe(0);
});

it("leaves a command of the server's own in place", () => {
  const site = createSite();
  git(site.bare, "config", "core.alternateRefsCommand", "true");
  expect(cli(site.root, ["install", "site.git"]).status).toBe(0);
  expect(git(site.bare, "config", "core.alternateRefsCommand")).toBe("true");
});
