import { appendFileSync, chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, describe, expect, it } from "vitest";
import { judgeFreeSpace } from "../../src/doctor/check-storage";
import { checkOutside } from "../../src/doctor/outside";
import { startMachine } from "../support/machine.js";
import { findProgram } from "../support/programs.js";
import { CLI, git, run, scratch, start, writeFiles } from "../support/sandbox.js";
import { startHttp, startPreview } from "../support/servers.js";
import { answerOf, until } from "../support/service.js";
import { cli } from "../support/warm.js";

/** The faults by subject, each as its cause and its fix. It also checks the exit status. */
async function faultsOf(running) {
  const { status, stdout, output } = await running;
  expect(stdout, output).not.toBe("");
  const faults = JSON.parse(stdout).findings.filter(({ level }) => level === "fault");
  expect(status).toBe(faults.length > 0 ? 1 : 0);
  return Object.fromEntries(faults.map(({ subject, message, fix }) => [subject, `${message} ${fix}`]));
}

describe.skipIf(!findProgram("caddy"))("with the service", () => {
  let machine, undo;
  const faults = () => faultsOf(machine.inClone("doctor", "--json"));
  async function restart() {
    machine.systemctl("restart", machine.unit);
    await until(() => answerOf(`http://127.0.0.1:${machine.servicePort}/`).catch(() => false));
  }
  function reconfigure(change) {
    const text = readFileSync(machine.siteFile(), "utf8");
    const load = (it) => (writeFileSync(machine.siteFile(), it), machine.systemctl("reload", "caddy"));
    load(change(text));
    undo = () => load(text);
  }

  beforeAll(async () => {
    machine = await startMachine();
    const { status, output } = await machine.setup(...machine.flags);
    expect(status, output).toBe(0);
  });
  afterEach(async () => {
    await undo?.();
    undo = undefined;
  });

  it("passes in the clone, in the bare repository, and as the copy on the server", async () => {
    const copy = join(machine.bare, "hooks/status-git-doctor.cjs");
    const subjects = "hook files service scheduler queue disk backup site proxy account";
    for (const { status, stdout } of [
      await machine.inClone("doctor"),
      await machine.command(machine.bare, ["doctor"]),
      await start(process.execPath, [copy]),
    ]) {
      expect([status, stdout.match(/(?<=^(?:ok|advice) +)\w+/gm).join(" ")]).toEqual([0, subjects]);
      expect(stdout).toContain("advice  backup: none has been made yet.");
    }
    expect(await start(process.execPath, [copy, "--quiet"])).toMatchObject({ status: 0, output: "" });
  });

  it("notices a dead service", async () => {
    machine.systemctl("stop", machine.unit);
    undo = restart;
    expect(await faults()).toEqual({
      service: expect.stringMatching(new RegExp(`not running.*systemctl restart ${machine.unit}`)),
    });
  });

  it("notices that an older build of the same version still runs", async () => {
    const program = join(machine.bare, "hooks/status-git-service.cjs");
    const text = readFileSync(program);
    undo = () => (writeFileSync(program, text), restart());
    appendFileSync(program, "// A later build.\n");
    expect(await faults()).toEqual({ service: expect.stringContaining("is still running, but") });
    await restart();
    expect(await machine.inClone("doctor")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("the server has another build"),
    });
  });

  it.each([
    ["proxy", "answers 404", (text) => text.replace(/(service_address "127.0.0.1:)\d+/, "$1off")],
    ["account", "webfinger", (text) => text.replace("path /.well-known/webfinger", "path /nowhere")],
    ["site", "must serve", (text) => text.replace(/root \* .*/, `root * ${scratch()}`)],
  ])("notices a web server that is wrong for the %s", async (subject, words, change) => {
    reconfigure(change);
    expect(await faults()).toEqual({ [subject]: expect.stringContaining(words) });
  });
});

it("says how to name the server outside a clone", () => {
  expect(cli(scratch(), ["doctor"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--repository user@host"),
  });
});

describe("with the hook alone", () => {
  async function startSite() {
    const root = scratch();
    const [bare, work, url] = [
      join(root, "site.git"),
      join(root, "work"),
      await startPreview(join(root, "public")),
    ];
    cli(root, ["install", bare, "--public-directory", join(root, "public"), "--public-url", url]);
    cli(root, ["init", work, "--remote", bare]);
    cli(work, ["post", "One"]);
    const doctor = (...flags) => start(process.execPath, [CLI, "doctor", ...flags], { cwd: work });
    return { bare, work, doctor, faults: () => faultsOf(doctor("--json")) };
  }

  it("never speaks of the service, and gives fixes that work for a push that was not published", async () => {
    const { bare, work, doctor, faults } = await startSite();
    cli(work, ["post", "--no-push", "Two"]);
    const { status, output } = await doctor();
    expect([status, output]).toEqual([0, expect.stringContaining("1 commit that the server lacks")]);
    expect(output).not.toMatch(/service|follow/i);

    chmodSync(join(bare, "hooks/post-receive"), 0o644);
    git(work, "push", "--quiet");
    const found = await faults();
    expect(found).toEqual({
      hook: expect.stringContaining("not executable"),
      files: expect.stringContaining("changes that are not published"),
    });
    for (const fault of Object.values(found)) run("sh", ["-c", fault.split(": ").at(-1)]);
    expect(await faults()).toEqual({});

    git(bare, "update-ref", "-d", "refs/heads/live");
    expect(await faults()).toEqual({ files: expect.stringMatching(/has gone.*git branch live/) });
    git(bare, "config", "--unset", "status.publicUrl");
    expect(await faults()).toEqual({ settings: expect.stringContaining("is not set") });
    rmSync(bare, { recursive: true });
    expect(await doctor()).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(
        /FAULT +server: there is no repository[^]*status-git restore[^]*ok +site/,
      ),
      stderr: "",
    });
  });

  it("wants cron only while a draft is scheduled, and a backup to be recent", async () => {
    const { bare, work, doctor, faults } = await startSite();
    const backUp = (days) =>
      writeFiles(bare, {
        "status-git-last-backup": `${new Date(Date.now() - days * 86_400_000).toISOString()}\n`,
      });
    cli(work, ["post", "--at", "2020-01-01T10:00:00Z", "Late"]);
    backUp(30);
    const found = await faults();
    expect(found).toEqual({
      scheduler: expect.stringMatching(/1 scheduled draft should be public.*crontab/),
      backup: expect.stringContaining("30 days ago"),
    });
    run("sh", ["-c", found.scheduler.split("* * * * * ")[1]]);
    backUp(3);
    expect(await doctor()).toMatchObject({ status: 0, stdout: expect.stringContaining("3 days ago") });
  });
});

it("judges free space", () => {
  expect([50, 300, 5000].map((mib) => judgeFreeSpace("/data", mib * 2 ** 20).level)).toEqual([
    "fault",
    "advice",
    "ok",
  ]);
});

it("tells a stale copy and a missing certificate from a site that is down", async () => {
  const url = await startHttp((_, response) => response.end("old"));
  const check = async (at) =>
    (await checkOutside({ url: at, publicDirectory: "/p", samples: [["/all.atom", "new"]] }))[0];
  expect(await check(url)).toMatchObject({ level: "fault", fix: expect.stringContaining("CDN") });
  expect(await check(url.replace("http", "https"))).toMatchObject({
    fix: expect.stringContaining("certificate"),
  });
});
