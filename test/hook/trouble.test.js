import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { git, HOOK, inShell, run, start } from "../support/sandbox.js";
import { until } from "../support/service.js";
import { createSite, manyStatuses, status } from "../support/site.js";
import { leaveLocks, withGitWrapper, WRITES_FAIL } from "../support/trouble.js";

const ONE = status("one", "2026-03-01T00:00:00Z");
const release = (site) => site.byHand(["--release-due"]);

describe("when git's answers do not reach the disk", () => {
  const pendingSite = () => {
    const site = createSite({ cold: true });
    site.push(ONE);
    site.commit(manyStatuses(30, "2026-03-20T00:00:00Z"));
    site.deliver();
    return site;
  };

  it.each([
    ["none is written", `${WRITES_FAIL}; ulimit -f 0`],
    ["only the first are written", `${WRITES_FAIL}; ulimit -f 2`],
    ["git is killed for writing them", "ulimit -f 2"],
    ["some bytes are lost", `[ -f /dev/stdout ] && { "$git" "$@" | sed -u 3d; exit; }`],
  ])("publishes the right site if %s", (_, lines) => {
    const site = pendingSite();
    expect(site.asHook(withGitWrapper(lines))).toMatchObject({ status: 0 });
    expect(site.files()).toEqual(site.freshFiles());
  });

  it("ends with an error if git keeps dying", () => {
    const { status, stderr } = pendingSite().asHook(withGitWrapper('[ "$3" = cat-file ] && kill -9 $$'));
    expect([status, stderr]).toEqual([1, expect.stringMatching(/cat-file failed: SIGKILL\n.*unchanged/)]);
  });

  it.each([[[]], [["--release-due"]]])(
    "says so if nothing can be written, and recovers, with %j",
    (flags) => {
      const site = pendingSite();
      const files = site.files();
      const args = ["-c", 'ulimit -f 0; exec "$@"', "sh", process.execPath, HOOK, ...flags];
      const { status, stderr } = run("sh", args, { cwd: site.bare, env: withGitWrapper(WRITES_FAIL) });
      expect([status, stderr]).toEqual([1, expect.stringMatching(/size limit.*\nThe site is unchanged/)]);
      expect(site.files()).toEqual(files);
      expect(site.byHand(flags).status).toBe(0);
      expect(site.files()).toEqual(site.freshFiles());
    },
  );
});

describe("--release-due, when the live branch has gone", () => {
  it.each([
    ["deleted", (site) => git(site.bare, "update-ref", "-d", "refs/heads/live")],
    ["emptied by a power cut", (site) => writeFileSync(join(site.bare, "refs/heads/live"), "")],
  ])("says how to get back one that was %s", (_, lose) => {
    const site = createSite();
    site.push(ONE);
    const [files, tip] = [site.files(), git(site.bare, "rev-parse", "live")];
    lose(site);
    const { status, stderr } = release(site);
    expect([status, stderr, site.files()]).toEqual([1, expect.stringContaining("live has gone"), files]);
    const [, damaged] = /remove the damaged file (\S+)/.exec(stderr) ?? [];
    if (damaged) rmSync(join(site.bare, damaged));
    inShell(site.bare, /git branch .*/.exec(stderr)[0]);
    expect([release(site).status, git(site.bare, "rev-parse", "live")]).toEqual([0, tip]);
  });

  it.each([
    ["a month", ONE, {}],
    ["a month at the top", ONE, { permalinks: "short" }],
    ["a topic", status("one", "2026-03-01T00:00:00Z", { topic: "garden" }), { layout: "static" }],
  ])("refuses a new repository for a site that shows %s", (_, files, config) => {
    const old = createSite({ config });
    old.push(files);
    const { status, stderr } = release(
      createSite({ config: { ...config, publicDirectory: old.publicDirectory } }),
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining("git push origin live")]);
  });

  it("is silent where there never was one", () => {
    const site = createSite();
    site.byHand();
    expect(release(site)).toMatchObject({ status: 0, output: "" });
  });
});

describe("--release-due, with git's locks in the way", () => {
  const LOCKS = ["HEAD.lock", "packed-refs.lock", "refs/heads/live.lock"];
  const locksIn = (site) => LOCKS.filter((name) => existsSync(join(site.bare, name)));
  const withDueDraft = () => {
    const author = createAuthor();
    author.ok(["post", "--at", "2020-03-02T09:00:00Z", "Due."]);
    return author;
  };

  it.each([
    ["an hour old", 3600],
    ["from before the clock was put back", -3600],
  ])("removes those that are %s", (_, age) => {
    const author = withDueDraft();
    leaveLocks(author.bare, LOCKS, age);
    expect([release(author).stdout, locksIn(author)]).toEqual([
      expect.stringContaining("published 1 new"),
      [],
    ]);
  });

  it("leaves new ones, and says how to remove them", () => {
    const author = withDueDraft();
    leaveLocks(author.bare, LOCKS, 0);
    const { status, stderr } = release(author);
    expect([status, locksIn(author)]).toEqual([1, LOCKS]);
    inShell(author.bare, /\brm .*/.exec(stderr)[0]);
    expect(release(author).stdout).toContain("published 1 new");
  });

  it.skipIf(!existsSync("/proc/self"))("leaves an old one until the git that holds it is dead", async () => {
    const author = withDueDraft();
    const holder = start("git", ["update-ref", "--stdin"], { cwd: author.bare, input: null });
    try {
      holder.child.stdin.write(
        `start\nupdate refs/heads/live ${git(author.bare, "rev-parse", "live^")}\nprepare\n`,
      );
      await until(() => holder.seen.stdout.includes("prepare: ok"));
      const held = locksIn(author);
      expect(held).toContain("refs/heads/live.lock");
      leaveLocks(author.bare, held, 3600);
      expect([release(author).status, locksIn(author)]).toEqual([1, held]);
    } finally {
      holder.child.kill("SIGKILL");
    }
    await holder;
    expect(release(author).stdout).toContain("published 1 new");
  });
});
