// What happens to a site that `setup` has made: a new domain, and a lost server.
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { startMachine, succeeding } from "../support/machine.js";
import { newAddress } from "../support/moving.js";
import { objectAt } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { git, run } from "../support/sandbox.js";
import { answerOf } from "../support/service.js";

const actorAt = (url) => `${url}/.status-git/actors/site`;
const read = (path) => readFileSync(path, "utf8");

async function siteWithThread(...flags) {
  const machine = await startMachine();
  await succeeding(
    machine.setup(...(flags.length > 0 ? ["--domain", machine.url, ...flags] : machine.flags)),
  );
  const first = (await machine.inClone("post", "First boat")).stdout.trim();
  await succeeding(machine.inClone("post", "--reply-to", first, "Second boat"));
  return { machine, first, url: await newAddress() };
}

async function expectRedirect(first, from, to) {
  const { status, location } = await answerOf(first);
  expect([status, location]).toEqual([301, first.replace(from, to)]);
  expect((await answerOf(location)).text).toContain("Second boat");
}

describe.skipIf(!findProgram("caddy"))("a site that setup made", { timeout: 180_000 }, () => {
  it("moves with no file edited, and is whole again after restore and setup on another server", async () => {
    const { machine, first, url } = await siteWithThread();
    const before = read(machine.siteFile());
    expect(await succeeding(machine.inClone("move-domain", url, "--dry-run"))).toContain("reload caddy");
    expect((await machine.inClone("move-domain", url)).stderr).toContain("give --yes");
    expect(read(machine.siteFile())).toBe(before);

    await succeeding(machine.inClone("move-domain", url, "--yes"));
    await expectRedirect(first, machine.url, url);
    const moved = read(machine.siteFile());
    await succeeding(machine.inClone("setup", "--yes"));
    expect(read(machine.siteFile())).toBe(moved);

    const file = join(machine.laptop, "backup.tar");
    await succeeding(machine.inClone("backup", file));
    for (const unit of [machine.unit, "caddy"]) machine.systemctl("stop", unit);
    for (const path of [machine.bare, machine.publicDirectory, machine.clone])
      rmSync(path, { recursive: true });

    const next = await startMachine({ overSsh: findProgram("sshd") !== undefined });
    const repository = next.server;
    const restored = await succeeding(
      next.command(next.laptop, ["restore", file, repository, "--public-directory", next.publicDirectory]),
    );
    expect(readdirSync(next.laptop)).toEqual([]);
    // The words are those that a shell would make of the printed line.
    const [, printed] = /^ +status-git (setup .*)$/m.exec(restored);
    const words = run("sh", ["-c", `printf '%s\\n' ${printed} --yes`])
      .stdout.trim()
      .split("\n");
    await succeeding(next.command(next.laptop, words));
    expect(await succeeding(next.command(next.laptop, ["doctor", "--repository", next.server]))).toMatch(
      /backup.*the last one was made/,
    );
    for (const place of [next.bare, next.clone])
      expect(git(place, "config", "status.formerUrls")).toBe(machine.url);
    await expectRedirect(first, machine.url, url);
    expect((await objectAt(actorAt(machine.url))).movedTo).toBe(actorAt(url));
  });

  it("is finished by setup if restore could not make the public directory", async () => {
    const { machine, first } = await siteWithThread();
    const [file, parent] = [join(machine.laptop, "backup.tar"), dirname(machine.publicDirectory)];
    await succeeding(machine.inClone("backup", file));
    machine.systemctl("stop", machine.unit);
    for (const path of [machine.bare, parent, machine.clone]) rmSync(path, { recursive: true });
    // A file in the way stops root too.
    writeFileSync(parent, "");
    const { status, stderr } = await machine.command(machine.laptop, ["restore", file, machine.bare]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("instead: status-git setup")]);
    rmSync(parent);
    await succeeding(machine.setup("--yes"));
    expect((await answerOf(first)).text).toContain("Second boat");
  });

  it("gets its public directory back by the fix that doctor gives", async () => {
    const { machine, first } = await siteWithThread("--no-service", "--yes");
    rmSync(machine.publicDirectory, { recursive: true });
    expect((await machine.inClone("doctor")).stdout).toMatch(
      /FAULT +files: .* is missing.\s+Fix: Run status-git setup/,
    );
    await succeeding(machine.inClone("setup", "--yes"));
    expect((await answerOf(first)).text).toContain("Second boat");
  });

  it("is replaced by a backup, with the printed commands, if setup was run before restore", async () => {
    const { machine, first } = await siteWithThread();
    const file = join(machine.laptop, "backup.tar");
    await succeeding(machine.inClone("backup", file));
    machine.systemctl("stop", machine.unit);
    for (const path of [machine.bare, machine.publicDirectory, machine.clone])
      rmSync(path, { recursive: true });
    await succeeding(machine.setup(...machine.flags));

    const restore = () => machine.command(machine.laptop, ["restore", file, machine.bare]);
    const { status, stderr } = await restore();
    expect([status, stderr]).toEqual([1, expect.stringContaining(`It holds the site ${machine.url}`)]);
    const commands = stderr.split("run this again:")[1];
    expect(run("sh", ["-ec", commands], { env: machine.env })).toMatchObject({ status: 0 });
    await succeeding(restore());
    await succeeding(machine.setup("--yes"));
    expect((await answerOf(first)).text).toContain("Second boat");
  });

  it("leaves the steps of a move to an owner without sudo, and an edited file as it is", async () => {
    const { machine, first, url } = await siteWithThread("--no-service", "--yes");
    expect(await succeeding(machine.inClone("setup", "--domain", url, "--dry-run"))).toContain(
      `status-git move-domain '${url}'`,
    );
    const written = read(machine.siteFile());
    const sudo = read(join(machine.env.PATH, "sudo"));
    rmSync(join(machine.env.PATH, "sudo"));
    const left = await machine.inClone("move-domain", url, "--yes");
    expect([left.status, read(machine.siteFile())]).toEqual([1, written]);
    const steps = left.stdout.split("and if one")[0].match(/(?<=^ {6}).*/gm);
    writeFileSync(join(machine.env.PATH, "sudo"), sudo, { mode: 0o755 });
    expect(run("sh", ["-ec", steps.join("\n")], { env: machine.env }).status).toBe(0);
    await succeeding(machine.inClone("move-domain", url));
    await expectRedirect(first, machine.url, url);

    appendFileSync(machine.siteFile(), "# Mine.\n");
    const edited = read(machine.siteFile());
    const refused = await machine.inClone("move-domain", await newAddress(), "--yes");
    expect([refused.status, read(machine.siteFile())]).toEqual([1, edited]);
    expect(refused.stdout).toContain(`${url} {`);
  });
});
