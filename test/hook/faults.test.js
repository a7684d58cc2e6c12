import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { script } from "../support/author.js";
import { git, HOOK, readFiles, ROOT, run, scratch, start, writeFiles } from "../support/sandbox.js";
import { ask, startPreview } from "../support/servers.js";
import { createSite, manyStatuses, status } from "../support/site.js";
import { SHARED_MEMORY } from "../support/temporary-files.mjs";

const FAIL_AT = ["--require", join(ROOT, "test/support/fail-at.cjs")];
const startHook = (site, options) =>
  start(process.execPath, [HOOK], {
    cwd: site.bare,
    input: "a b refs/heads/live\n",
    ...options,
    env: { GIT_DIR: ".", ...options?.env },
  });

/** A site showing `before`, with a commit in its repository that adds, edits and removes. */
function siteWithPendingChange() {
  const site = createSite();
  site.push({ ...status("gone", "2026-01-01T00:00:00Z"), ...status("edited", "2026-02-01T00:00:00Z") });
  const before = { commit: git(site.work, "rev-parse", "live"), files: site.files() };
  site.commit({
    "2026/01": null,
    ...status("edited", "2026-02-01T00:00:00Z", { text: "New words." }),
    ...status("added", "2026-03-01T00:00:00Z"),
  });
  site.deliver();
  const after = { commit: git(site.work, "rev-parse", "live"), files: site.freshFiles() };
  const moveTo = ({ commit }) => git(site.bare, "update-ref", "refs/heads/live", commit);
  return { site, before, after, moveTo };
}

/** Every file is whole, from one version or the other, and none that both versions have is missing. */
function expectServable(site, before, after) {
  const files = site.files();
  for (const path of new Set([...Object.keys(before.files), ...Object.keys(files)])) {
    if (!path.startsWith(".status-git-staging/"))
      expect([before.files[path], after.files[path]], path).toContain(files[path]);
  }
}

it.each([
  ["kill -9", {}, 3],
  ["a full disk", { FAIL_WITH: "ENOSPC" }, 4],
])(
  "survives %s at any step, and is repaired even if the branch moves back",
  (_, env, stride) => {
    const { site, before, after, moveTo } = siteWithPendingChange();
    let failures = 0;
    for (let step = 1; ; step += stride) {
      moveTo(after);
      const { status, stderr } = site.asHook({ ...env, FAIL_AT: String(step) }, FAIL_AT);
      if (status === 0) break;
      if (env.FAIL_WITH) expect(stderr).toMatch(/The disk is full. Free some space.\nYour push was kept/);
      if (stderr.includes("The site is unchanged")) expect(site.files()).toEqual(before.files);
      expectServable(site, before, after);
      for (const version of ++failures % 2 ? [before] : [after, before]) {
        moveTo(version);
        expect(site.asHook().status).toBe(0);
        expect(site.files()).toEqual(version.files);
      }
    }
    expect(failures).toBeGreaterThan(10);
  },
  300_000,
);

it("repairs a first build that was killed at any step", () => {
  const site = createSite();
  site.commit(status("one", "2026-03-01T00:00:00Z"));
  site.deliver();
  const files = site.freshFiles();
  for (let step = 2; site.asHook({ FAIL_AT: String(step) }, FAIL_AT).status !== 0; step += 5) {
    expect(site.asHook().status).toBe(0);
    expect(site.files()).toEqual(files);
    rmSync(site.publicDirectory, { recursive: true });
  }
  expect(site.files()).toEqual(files);
});

it("reports a write that the system refuses on the writing thread, and changes nothing", () => {
  const site = createSite();
  site.push({ ...status("one", "2026-01-01T00:00:00Z"), "templates/credits.html": "x".repeat(5000) });
  const files = site.files();
  // Only the long first page of the list passes the limit, and it is written late.
  site.commit(manyStatuses(400, "2026-03-20T00:00:00Z"));
  site.deliver();
  const { status: exit, stderr } = run(
    "sh",
    ["-c", 'ulimit -f 1000; exec "$@"', "sh", process.execPath, HOOK],
    { cwd: site.bare },
  );
  expect([exit, stderr]).toEqual([1, expect.stringMatching(/size limit.*\nThe site is unchanged/)]);
  expect(site.files()).toEqual(files);
  site.asHook();
  expect(site.files()).toEqual(site.freshFiles());
});

it.each(["", "statuses/2026-02"])("reports an unwritable directory %j, and changes nothing", (directory) => {
  const { site, before, after } = siteWithPendingChange();
  const hook = join(site.root, "hook.js");
  copyFileSync(HOOK, hook);
  // Permissions do not bind root.
  const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
  if (user.uid) {
    chmodSync(dirname(site.root), 0o755);
    run("chown", ["-R", "65534:65534", site.root]);
  }
  const publish = () => run(process.execPath, [hook], { cwd: site.bare, env: { HOME: site.root }, ...user });
  chmodSync(join(site.publicDirectory, directory), 0o555);
  expect(publish().stderr).toMatch(/EACCES.*Give this user access there.\nThe site is unchanged/);
  expect(site.files()).toEqual(before.files);
  chmodSync(join(site.publicDirectory, directory), 0o755);
  expect(publish().status).toBe(0);
  expect(site.files()).toEqual(after.files);
});

it("never gives a reader a cut file or a 404 while publishing", async () => {
  const site = createSite();
  site.push(manyStatuses(250, "2026-03-20T00:00:00Z"));
  const origin = await startPreview(site.publicDirectory);
  const routes = [
    "/",
    "/statuses/2026-03",
    "/statuses/2026-03/n7",
    "/statuses/2026-03.jsonld",
    "/statuses.atom",
  ];
  let reads = 0;
  for (const title of ["A", "B", "C"]) {
    site.commit({ "site.json": JSON.stringify({ title }), ...status(title, "2026-03-21T00:00:00Z") });
    site.deliver();
    for (const hook = startHook(site); hook.child.exitCode === null; reads++) {
      const { status, body } = await ask(origin, routes[reads % routes.length]);
      expect([status, body.slice(-300)]).toEqual([200, expect.stringMatching(/(<\/html>|<\/feed>|\]\}\n)/)]);
    }
  }
  expect(reads).toBeGreaterThan(routes.length);
});

it("finishes when the pusher's connection drops", async () => {
  const { site, after } = siteWithPendingChange();
  const done = join(site.root, "done");
  const hook = startHook(site, { env: { AFTER_PUBLISH: `echo talking; echo more; touch "${done}"` } });
  hook.child.stdout.destroy();
  hook.child.stderr.destroy();
  expect((await hook).status).toBe(0);
  expect([site.files(), existsSync(done)]).toEqual([after.files, true]);
});

it("takes eight pushes at once, and publishes the newest tip", async () => {
  const site = createSite();
  site.push(status("first", "2026-01-01T00:00:00Z"));
  // Each push lands as soon as the one before has moved the branch, so that their hooks overlap.
  const gate = join(site.root, "gate");
  git(site.bare, "config", "status.afterPublish", script(`while [ ! -e "${gate}" ]; do sleep 0.05; done`));
  const pushes = [];
  for (let number = 0; number < 8; number++) {
    site.commit(status(`n${number}`, `2026-0${number + 1}-02T00:00:00Z`));
    const tip = git(site.work, "rev-parse", "live");
    pushes.push(start("git", ["push", "origin", `${tip}:refs/heads/live`], { cwd: site.work }));
    await expect.poll(() => git(site.bare, "rev-parse", "live"), { timeout: 60_000 }).toBe(tip);
  }
  writeFileSync(gate, "");
  for (const { status, output } of await Promise.all(pushes))
    expect([status, output]).toEqual([0, expect.not.stringContaining("error")]);
  expect(site.files()).toEqual(site.freshFiles());
  expect(site.has("statuses/2026-08/n7.page.html")).toBe(true);
});

it("takes turns even if the build directory is deleted during a run", async () => {
  const { site, after } = siteWithPendingChange();
  const [reached, gate] = [join(site.root, "reached"), join(site.root, "gate")];
  const AFTER_PUBLISH = `touch "${reached}"; while [ ! -e "${gate}" ]; do sleep 0.05; done`;
  const first = startHook(site, { env: { AFTER_PUBLISH } });
  await expect.poll(() => existsSync(reached), { timeout: 60_000 }).toBe(true);
  rmSync(join(site.bare, "status-build"), { recursive: true });
  const second = startHook(site);
  await expect.poll(() => second.seen.stdout + second.seen.stderr, { timeout: 60_000 }).toContain("waiting");
  writeFileSync(gate, "");
  expect([(await first).status, (await second).status, site.files()]).toEqual([0, 0, after.files]);
});

it("dates a file of the same size a second later, so that caches see the change", () => {
  const site = createSite();
  site.push(status("one", "2026-01-01T00:00:00Z", { text: "teh" }));
  const path = join(site.publicDirectory, "statuses/2026-01/one.page.html");
  const second = Math.floor(Date.now() / 1000) + 600;
  utimesSync(path, second, second);
  site.push(status("one", "2026-01-01T00:00:00Z", { text: "the" }));
  expect(statSync(path).mtimeMs).toBe((second + 1) * 1000);
});

describe("rebuilds without an error after", () => {
  const caches = (site) =>
    readdirSync(join(site.bare, "status-build")).map((name) => join(site.bare, "status-build", name));
  const rewrite = (change) => (site) =>
    caches(site).forEach((path) => writeFileSync(path, change(readFileSync(path))));
  it.each([
    [
      "the build directory is removed",
      (site) => rmSync(join(site.bare, "status-build"), { recursive: true }),
    ],
    ["the caches are cut short", rewrite((bytes) => bytes.subarray(0, bytes.length >> 1))],
    ["the caches are emptied", rewrite(() => "")],
    [
      "the caches are damaged",
      rewrite((bytes) => bytes.fill("7", bytes.length >> 2, (bytes.length >> 2) + 4)),
    ],
    ["the caches are of another program", rewrite(() => '{"version": 9}')],
    ["the public directory is removed", (site) => rmSync(site.publicDirectory, { recursive: true })],
    [
      "a month is removed from the public directory",
      (site) => writeFiles(site.publicDirectory, { "statuses/2026-02": null }),
    ],
    [
      "the caches are another site's",
      (site) => {
        const other = createSite();
        other.push(status("other", "2020-01-01T00:00:00Z"));
        run("cp", [...caches(other), join(site.bare, "status-build")]);
      },
    ],
  ])("%s", (_, harm) => {
    const { site, after } = siteWithPendingChange();
    harm(site);
    expect(site.asHook()).toMatchObject({ status: 0, stderr: "" });
    expect(site.files()).toEqual(after.files);
  });
});

it("publishes nothing from a file of the cache in which one letter has changed", () => {
  const { site, before, after, moveTo } = siteWithPendingChange();
  const directory = join(site.bare, "status-build");
  const holding = () =>
    Object.entries(readFiles(directory, "latin1")).filter(([, it]) => it.includes("urn:test:edited"));
  expect(holding().length).toBeGreaterThan(1);
  for (const index of holding().keys()) {
    const [name, content] = holding()[index];
    writeFileSync(join(directory, name), content.replaceAll("urn:test:edited", "urn:test:edixed"), "latin1");
    for (const version of [after, before]) {
      moveTo(version);
      expect(site.asHook()).toMatchObject({ status: 0, stderr: "" });
      expect(site.files()).toEqual(version.files);
    }
  }
});

const otherFileSystem = [SHARED_MEMORY, "/var/tmp"].find(
  (path) => existsSync(path) && statSync(path).dev !== statSync(scratch()).dev,
);

it.skipIf(!otherFileSystem && !process.env.CI)(
  "works with the build directory on another file system",
  () => {
    const buildDirectory = mkdtempSync(join(otherFileSystem, "status-git-test-"));
    onTestFinished(() => rmSync(buildDirectory, { recursive: true }));
    const site = createSite({ config: { buildDirectory } });
    site.push(status("one", "2026-01-01T00:00:00Z"));
    expect(site.push(status("two", "2026-01-02T00:00:00Z"))).toContain("published 1 new status (2 in all)");
    expect(site.files()).toEqual(site.freshFiles());
  },
);
