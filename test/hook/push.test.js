import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { git, HOOK, run, start, writeFiles } from "../support/sandbox.js";
import { createSite, manyStatuses, PUBLIC_URL, status } from "../support/site.js";

const ONE = status("one", "2026-03-02T10:15:00Z");

it("tells the pusher what each push published", () => {
  const site = createSite({ cold: true });
  const permalink = `${PUBLIC_URL}/statuses/2026-03/one`;
  expect(site.push(ONE)).toBe(`published 1 new status (1 in all): ${permalink}\n`);
  expect(site.push(status("one", "2026-03-02T10:15:00Z", { text: "Other." }))).toBe(
    `published 1 edited status (1 in all): ${permalink}\n`,
  );
  expect(site.push({ "README.md": "Not a status." })).toBe(
    `the site is up to date (1 status): ${PUBLIC_URL}\n`,
  );
  expect(site.push({ 2026: null })).toBe("removed 1 status (0 in all)\n");
});

it("keeps the summary of a large push short", () => {
  const lines = createSite({ cold: true })
    .push(manyStatuses(30, "2026-03-09T00:00:00Z"))
    .trimEnd()
    .split("\n");
  expect(lines).toHaveLength(12);
  expect([lines[0], lines[1], lines[11]]).toEqual([
    "published 30 new statuses (30 in all):",
    `  ${PUBLIC_URL}/statuses/2026-03/n29`,
    "  and 20 older",
  ]);
});

it("publishes a SHA-256 repository", () => {
  const site = createSite({ initArguments: ["--object-format=sha256"] });
  site.push(ONE);
  site.push(status("two", "2026-03-03T10:15:00Z", { files: { "x_status_git_media_1.mp3": "sound" } }));
  expect(site.json("statuses/2026-03/index.jsonld").items).toHaveLength(2);
  expect(site.files()).toEqual(site.freshFiles());
});

it("makes a valid site of an empty repository, and of one with only topics", () => {
  const site = createSite({ cold: true });
  expect(site.byHand().status).toBe(0);
  expect(site.read("index.html")).toContain("Nothing has been posted yet.");
  site.push(status("t", "2026-03-02T10:15:00Z", { topic: "garden" }));
  const statuses = site.json("statuses/index.jsonld");
  expect([statuses.items, statuses.first, statuses.current]).toEqual([[], undefined, undefined]);
  expect(site.read("index.html")).toContain("Status t.");
});

it("acts on the live branch alone, and keeps the site when that is deleted", () => {
  const site = createSite({ cold: true });
  site.commit(ONE);
  git(
    site.work,
    "push",
    "--quiet",
    "origin",
    "live:drafts",
    "live:refs/tags/live",
    "live:refs/heads/old/live",
  );
  expect(site.has("")).toBe(false);
  git(site.work, "push", "--quiet", "origin", "live:a", "refs/heads/live:refs/heads/live", "live:z");
  const files = site.files();
  git(site.bare, "config", "receive.denyDeleteCurrent", "ignore");
  expect(run("git", ["push", "origin", ":refs/heads/live"], { cwd: site.work }).stderr).toContain(
    "stays as it is",
  );
  expect(site.byHand().status).toBe(0);
  expect(site.files()).toEqual(files);
});

it("says on a fatal error that the push was kept and the site is unchanged", () => {
  const site = createSite({ cold: true });
  site.push(ONE);
  const files = site.files();
  git(site.bare, "config", "status.publicUrl", "status.example");
  expect(site.push({ 2026: null })).toMatch(
    /^error: status.publicUrl is "status.example".*\nYour push was kept. The site is unchanged.\n$/,
  );
  expect(site.asHook().status).toBe(1);
  expect(git(site.bare, "rev-parse", "live")).toBe(git(site.work, "rev-parse", "live"));
  expect(site.files()).toEqual(files);
});

it("by hand, never waits on standard input, and mends whatever was done to the site", async () => {
  const site = createSite({ cold: true });
  site.push(ONE);
  const files = site.files();
  writeFiles(site.publicDirectory, {
    "statuses/2026-03/one.page.html": "defaced",
    "statuses/stray/file": "x",
  });
  rmSync(join(site.publicDirectory, "about"), { recursive: true });
  expect((await start(process.execPath, [HOOK], { cwd: site.bare, input: null })).status).toBe(0);
  expect(site.files()).toEqual(files);
});

it("writes files 0644 and directories 0755 whatever the umask", () => {
  const site = createSite({ cold: true });
  site.commit({ ...manyStatuses(250, "2026-03-05T00:00:00Z"), "static/a/b.txt": "x" });
  site.deliver();
  expect(
    run("sh", ["-c", 'umask 077; exec "$@"', "sh", process.execPath, HOOK], { cwd: site.bare }).status,
  ).toBe(0);
  const stats = ["", ...readdirSync(site.publicDirectory, { recursive: true })].map((it) =>
    statSync(join(site.publicDirectory, it)),
  );
  expect(new Set(stats.map((it) => `${it.isFile()} ${(it.mode & 0o777).toString(8)}`))).toEqual(
    new Set(["true 644", "false 755"]),
  );
});

it("gives the same bytes in any time zone and locale", () => {
  const site = createSite({ cold: true });
  site.push({ ...ONE, ...status("late", "2026-03-31T23:30:00-07:00"), "site.json": '{"language": "de"}' });
  const files = site.files();
  expect(site.byHand([], { TZ: "Pacific/Kiritimati", LC_ALL: "tr_TR.UTF-8" }).stdout).toContain("up to date");
  expect(site.files()).toEqual(files);
  expect(site.read("statuses/2026-03/late.page.html")).toContain("31. März 2026");
});

it("saves its compiled code after each of its first two runs, and then leaves it alone", () => {
  const site = createSite({ cold: true });
  const path = join(site.bare, "status-build/status-git-code");
  rmSync(path);
  const [first, second, third] = ["one", "two", "three"].map((id) => {
    site.push(status(id, "2026-03-02T10:15:00Z"));
    const { size, mtimeMs } = statSync(path);
    return { size, mtimeMs };
  });
  expect(second.size).toBeGreaterThan(first.size);
  expect(third).toEqual(second);
});
