import { existsSync, readdirSync, readFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { script } from "../support/author.js";
import { findProgram } from "../support/programs.js";
import { git, readFiles, ROOT, run, scratch, writeFiles } from "../support/sandbox.js";
import { freePort, startSshd } from "../support/servers.js";
import { createSite, PUBLIC_URL, status } from "../support/site.js";
import { cli } from "../support/warm.js";

const ONE = status("one", "2026-03-02T10:15:00Z");

describe("on this machine", () => {
  const install = (root, ...args) => cli(root, ["install", "site.git", ...args]);
  const SETTINGS = ["--public-directory", "public", "--public-url", PUBLIC_URL];

  it("makes a repository on live, whose hook needs no Node on the PATH", () => {
    const root = scratch();
    expect(install(root, ...SETTINGS)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`status-git init statuses --remote ${root}/site.git`),
    });
    expect(git(join(root, "site.git"), "symbolic-ref", "HEAD")).toBe("refs/heads/live");
    writeFiles(root, { "package.json": '{"type": "module"}' });
    const { work, commit } = createSite();
    commit(ONE);
    const bin = scratch();
    run("sh", ["-c", `ln -s "$(command -v git)" "${bin}"`]);
    expect(
      run("git", ["push", join(root, "site.git"), "live"], { cwd: work, env: { PATH: bin } }).stderr,
    ).toContain("published 1 new status");
    expect(existsSync(join(root, "public/statuses/2026-03/one.page.html"))).toBe(true);
  });

  it("backs up another hook once, publishes what is there, and upgrades with the stored settings", () => {
    const site = createSite();
    site.commit(ONE);
    site.deliver();
    writeFiles(site.bare, { "hooks/post-receive": "#!/usr/bin/env python3\n" });
    expect(install(site.root, "--layout", "static").stdout).toMatch(
      /published 1 new status.*\nkept the hook that was there as .*post-receive.backup\n/,
    );
    writeFiles(site.bare, { "hooks/status-git.cjs": "older" });
    expect(install(site.root).stdout).not.toContain("kept the hook");
    const hooks = readFiles(join(site.bare, "hooks"));
    expect(Object.keys(hooks).filter((it) => !it.endsWith(".sample"))).toEqual([
      "post-receive",
      "post-receive.backup",
      "status-git.cjs",
    ]);
    expect(hooks).toMatchObject({
      "post-receive.backup": "#!/usr/bin/env python3\n",
      "status-git.cjs": readFileSync(join(ROOT, "dist/hook.js"), "utf8"),
    });
    expect(site.has("statuses.jsonld")).toBe(true);
  });

  describe("in a forge's repository", () => {
    const DISPATCHER =
      '#!/bin/sh\nrefs=$(cat)\nfor part in "$GIT_DIR/hooks/${0##*/}.d"/*; do echo "$refs" | "$part"; done\n';
    const forgeWith = (hooks) => {
      const site = createSite();
      writeFiles(join(site.bare, "hooks"), {
        "post-receive.d/forge": "#!/bin/sh\necho the forge saw $(wc -l) ref\n",
        ...hooks,
      });
      run("chmod", ["-R", "+x", join(site.bare, "hooks")]);
      return site;
    };
    const expectBothToRun = (site) => {
      expect(readFileSync(join(site.bare, "hooks/post-receive"), "utf8")).toBe(DISPATCHER);
      expect(readdirSync(join(site.bare, "hooks/post-receive.d"))).toEqual(["forge", "status-git"]);
      expect(site.push(ONE)).toMatch(/^the forge saw 1 ref\npublished 1 new status/);
    };

    it("installs beside the other hooks, in place of the original's", () => {
      const original = "#!/bin/sh\necho 0=x_status_git_1.0\n";
      const site = forgeWith({ "post-receive": DISPATCHER, "post-receive.d/post-receive": original });
      expect([install(site.root).status, install(site.root).status]).toEqual([0, 0]);
      expectBothToRun(site);
      expect(readFileSync(join(site.bare, "hooks/post-receive.backup"), "utf8")).toBe(original);
    });

    it("puts back a dispatcher that an earlier install replaced", () => {
      const site = forgeWith({
        "post-receive": "# Written by status-git install.",
        "post-receive.backup": DISPATCHER,
      });
      expect(install(site.root).stdout).toContain("put the dispatcher back");
      expectBothToRun(site);
    });
  });

  it("leaves a working hook and its settings alone when the new ones are refused", () => {
    const root = scratch();
    install(root, ...SETTINGS);
    writeFiles(root, { "home/thesis.txt": "x" });
    const state = () => [
      readFiles(join(root, "site.git/hooks")),
      git(join(root, "site.git"), "config", "--list"),
    ];
    const before = state();
    expect(install(root, "--public-directory", "home")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/thesis.txt.*the hook was not installed/s),
    });
    expect(state()).toEqual(before);
  });

  it("says when Node is too old, the path is no bare repository, or hooks are shared", () => {
    const root = scratch();
    expect(install(root, ...SETTINGS, "--node", script("echo v18.19.0")).stderr).toMatch(
      /no Node 20 or later \(found v18.19.0 at /,
    );
    expect(readdirSync(root)).toEqual([]);
    expect(cli(root, ["install", createSite().work, ...SETTINGS]).stderr).toContain(
      "is not a bare git repository",
    );
    writeFiles(root, { gitconfig: `[core]\nhooksPath = ${root}/all-hooks\n` });
    const env = { GIT_CONFIG_GLOBAL: join(root, "gitconfig") };
    expect(cli(root, ["install", "site.git", ...SETTINGS], { env }).stderr).toContain(
      "config core.hooksPath hooks",
    );
    expect(cli(root, ["install", "--", "-oProxyCommand=x:y"]).stderr).toContain("names no repository");
  });
});

describe.skipIf(!findProgram("sshd"))("over ssh", () => {
  const { username } = userInfo();
  let ssh, port;
  beforeAll(async () => {
    ({ port, ssh } = await startSshd());
  });

  // Other test files are using dist/, so it must not be rebuilt now.
  const make = (target, variables) =>
    run("make", ["--old-file=build", target, ...Object.entries(variables).map((it) => it.join("="))], {
      cwd: ROOT,
    });

  it.each(["install", "remote"])(
    "make %s sets up a server, with spaces and quotes in its paths",
    (target) => {
      const root = join(scratch(), "it's my `site`");
      const variables = {
        USERNAME: username,
        DOMAIN: "127.0.0.1",
        SSH: `${ssh} -p ${port}`,
        GIT_REPOSITORY: `${root}/a b.git`,
        PUBLIC_DIRECTORY: `${root}/c "d"`,
      };
      expect(make(target, variables)).toMatchObject({ status: 0, stdout: expect.stringContaining("Next,") });
      const { work, commit } = createSite();
      commit(ONE);
      const pushed = run("git", ["push", `${username}@127.0.0.1:${variables.GIT_REPOSITORY}`, "live"], {
        cwd: work,
        env: { GIT_SSH_COMMAND: variables.SSH },
      });
      expect(pushed.stderr).toContain(
        "published 1 new status (1 in all): https://127.0.0.1/statuses/2026-03/one",
      );
      expect(make(target, { ...variables, PUBLIC_URL }).status).toBe(0);
      expect(readFiles(variables.PUBLIC_DIRECTORY)["statuses/index.atom"]).toContain(
        `${PUBLIC_URL}/statuses/2026-03/one`,
      );
    },
  );

  it("goes from nothing to a published status by the commands that it prints", () => {
    const root = scratch();
    const env = { GIT_SSH_COMMAND: ssh };
    const remote = `ssh://${username}@127.0.0.1:${port}${root}/site.git`;
    const { stdout } = cli(
      root,
      ["install", remote, "--public-directory", `${root}/public`, "--public-url", PUBLIC_URL],
      { env },
    );
    expect(cli(root, /status-git (init .*)/.exec(stdout)[1].split(" "), { env }).status).toBe(0);
    expect(cli(join(root, "statuses"), ["post", "Hello."], { env }).stdout).toMatch(
      `${PUBLIC_URL}/statuses/`,
    );
    expect(readFileSync(join(root, "public/index.html"), "utf8")).toContain("<p>Hello.</p>");
  });

  it("says what is missing, and when it cannot log in", async () => {
    expect(make("install", { DOMAIN: "127.0.0.1" }).stderr).toContain(
      "GIT_REPOSITORY and PUBLIC_DIRECTORY are required",
    );
    const closed = cli(scratch(), ["install", `ssh://127.0.0.1:${await freePort()}/site.git`, "--ssh", ssh]);
    expect(closed).toMatchObject({ status: 1, stderr: expect.stringContaining("could not log in") });
  });
});
