import { chmodSync, existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { git, HOOK, run, writeFiles } from "../support/sandbox.js";
import { createSite, status } from "../support/site.js";
import { cli } from "../support/warm.js";

const [ANN, BOB, GROUP] = [61001, 61002, 61000];
const NOBODY = 65534;

/** Runs `command` as a user whose own group is not the repository's, and whose umask shares nothing. */
function runAs(uid, site, command) {
  const user = [`--reuid=${uid}`, `--regid=${uid}`, `--groups=${GROUP}`];
  const env = { HOME: site.root, GIT_CONFIG_GLOBAL: join(site.root, "gitconfig") };
  return run("setpriv", [...user, "sh", "-c", `umask 077; ${command}`], { cwd: site.bare, env });
}

/** Other users must be able to reach the site, and to run Node. */
function openUp(site) {
  chmodSync(dirname(site.root), 0o755);
  chmodSync(site.root, 0o777);
  writeFiles(site.root, { gitconfig: "[safe]\ndirectory = *\n" });
}

describe.skipIf(process.getuid() !== 0)("with several users", () => {
  const pushAs = (uid, site, files) => {
    site.commit(files);
    run("chmod", ["-R", "a+rX", site.work]);
    return runAs(uid, site, `git -C "${site.work}" push --quiet "${site.bare}" live`).stderr;
  };
  const share = (site, setting) => {
    git(site.bare, "config", "core.sharedRepository", setting);
    run("sh", ["-c", `chown -R ${ANN}:${GROUP} . && chmod -R g+w . && find . -type d -exec chmod g+s {} +`], {
      cwd: site.bare,
    });
  };
  const modeOf = (...path) => (statSync(join(...path)).mode & 0o7777).toString(8);

  it.each([
    ["group", "664"],
    ["0660", "660"],
  ])("each publishes in a repository shared as %s", (setting, cacheMode) => {
    const site = createSite({ cold: true });
    openUp(site);
    share(site, setting);
    expect(pushAs(ANN, site, status("a", "2026-03-01T00:00:00Z"))).toContain("published 1 new");
    expect(
      pushAs(BOB, site, { ...status("b", "2026-03-02T00:00:00Z"), ...status("c", "2026-04-02T00:00:00Z") }),
    ).toContain("published 2 new");
    expect(pushAs(ANN, site, { "2026/04": null })).toMatch(/^remote: removed 1 status \(2 in all\)\s*$/);
    expect(pushAs(BOB, site, { "site.json": '{"title": "Ours"}' })).toMatch(
      /^remote: published the site.*\s*$/,
    );
    expect([
      modeOf(site.publicDirectory, "statuses/2026-03"),
      modeOf(site.publicDirectory, "index.html"),
      modeOf(site.bare, "status-build/status-git-cache"),
    ]).toEqual(["2775", "664", cacheMode]);
    expect(site.read("statuses/2026-03/a.page.html")).toContain("Ours");
  });

  it("a site from before the repository was shared is opened up by its maker's next push", () => {
    const site = createSite({ cold: true });
    openUp(site);
    share(site, "false");
    pushAs(ANN, site, status("a", "2026-03-01T00:00:00Z"));
    expect(modeOf(site.publicDirectory, "statuses")).toBe("755");
    runAs(ANN, site, "git config core.sharedRepository group && chmod -R g+rwX objects refs config");
    pushAs(ANN, site, {});
    expect(pushAs(BOB, site, status("b", "2026-03-02T00:00:00Z"))).toMatch(/^remote: published 1 new.*\s*$/);
  });

  it("root is refused in another user's repository, unless git is told to trust it", () => {
    const site = createSite({ config: { afterPublish: "touch ../ran" } });
    site.commit(status("a", "2026-03-01T00:00:00Z"));
    site.deliver();
    run("chown", ["-R", String(NOBODY), site.bare]);
    const before = readdirSync(site.bare, { recursive: true });
    for (const result of [
      site.byHand(),
      site.byHand([], { SUDO_UID: String(NOBODY) }),
      site.asHook(),
      run(process.execPath, [HOOK, "--git-directory", site.bare]),
      run(process.execPath, [HOOK], { cwd: join(site.bare, "refs") }),
      cli(site.root, ["install", "site.git"]),
    ])
      expect(result).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/belongs to nobody.*Run this as that user/),
      });
    expect([readdirSync(site.bare, { recursive: true }), existsSync(join(site.root, "ran"))]).toEqual([
      before,
      false,
    ]);

    writeFiles(site.root, { gitconfig: `[safe]\ndirectory = ${site.bare}\n` });
    expect(site.byHand([], { GIT_CONFIG_GLOBAL: join(site.root, "gitconfig") }).status).toBe(0);
  });
});
