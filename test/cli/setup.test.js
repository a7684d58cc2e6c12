import {
  appendFileSync,
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { shellWord } from "../../src/model/shell";
import { startMachine, succeeding } from "../support/machine.js";
import { findProgram } from "../support/programs.js";
import { CLI, git, readFiles, run, start, writeFiles } from "../support/sandbox.js";
import { freePort } from "../support/servers.js";
import { answerOf, until } from "../support/service.js";
import { withStore } from "../support/store.js";

const read = (path) => readFileSync(path, "utf8");

/** Runs setup in a terminal, and types each answer once its question has appeared. */
async function inTerminal(machine, args, answers) {
  const line = [process.execPath, CLI, "setup", ...args].map(shellWord).join(" ");
  const env = { ...machine.clientEnv, SHELL: "/bin/sh" };
  const terminal = start("script", ["-qec", line, "/dev/null"], { cwd: machine.laptop, env, input: null });
  for (const [question, answer] of answers) {
    await until(() => terminal.seen.stdout.includes(question) || terminal.child.exitCode !== null);
    terminal.child.stdin.write(`${answer}\n`);
  }
  return terminal;
}

/** The commands that setup has left for the owner. */
function stepsLeft(output) {
  return output
    .split("left for you")[1]
    .replace(/ {4}and if one.*\n(?: {6}.*\n)+/g, "")
    .match(/(?<=^ {6}).*/gm);
}

describe.skipIf(!findProgram("caddy"))("setup", () => {
  it.skipIf(!findProgram("sshd"))(
    "asks for what it lacks, logs in once, and lets sudo ask once",
    async () => {
      const machine = await startMachine({ overSsh: true });
      writeFiles(machine.root, { password: "secret" });
      const output = await succeeding(
        inTerminal(
          machine,
          ["--service-port", String(machine.servicePort)],
          [
            ["Your server", machine.server],
            ["The site's domain", "a typo"],
            ["Write it like status.example", machine.url],
            ["Your handle", "Ada L"],
            ["cannot be a handle", "ada"],
            ["Take these steps?", "y"],
            ["[sudo] password", "secret"],
            ["Title of the site", "Notes"],
            ["Your name", "Ada"],
            ["Write in Markdown", "y"],
          ],
        ),
      );
      expect(output.match(/\[sudo\] password/g)).toHaveLength(1);
      expect(machine.sshd.log().match(/Accepted publickey/g)).toHaveLength(1);
      const [shown] = output.split("Take these steps?");
      expect(machine.sudoLog().length).toBeGreaterThan(5);
      for (const line of machine.sudoLog().slice(1)) expect(shown).toContain(`sudo ${line}`);
      expect(JSON.parse(read(join(machine.clone, "site.json")))).toMatchObject({
        title: "Notes",
        handle: "ada",
        markup: "markdown",
      });
      expect(output).toContain(`can be followed as @ada@127.0.0.1:${machine.port}`);
    },
  );

  it("changes nothing in a dry run, without an answer, or on bad input", async () => {
    const machine = await startMachine();
    const state = () => ["etc", "home"].map((it) => readFiles(join(machine.root, it)));
    const before = state();
    const dry = await succeeding(machine.setup("--domain", "status.example", "--handle", "ada", "--dry-run"));
    for (const words of ["@ada@status.example", "systemctl reload caddy", "ProtectSystem=strict", "dry run"])
      expect(dry).toContain(words);
    writeFiles(machine.laptop, { "taken/file": "" });
    const { flags } = machine;
    for (const [args, words] of [
      [[], "give --domain"],
      [flags.slice(0, 4), "give --handle"],
      [flags.slice(0, 6), "give --yes"],
      [["--domain", "a b"], "Write it like status.example"],
      [[...flags, "--handle", "a b"], "cannot be a handle"],
      [
        [...flags, "--public-directory", join(machine.root, 'a"b')],
        "which a web server's configuration cannot",
      ],
      [[...flags, "--directory", "taken"], "holds other files"],
      [[...flags, "--service-port", new URL(machine.welcome).port], "is in use"],
    ])
      expect(await machine.setup(...args)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(words),
      });
    expect([state(), existsSync(machine.clone), existsSync(join(machine.root, "srv"))]).toEqual([
      before,
      false,
      false,
    ]);
    expect(machine.sudoLog().filter((line) => line !== "true")).toEqual([]);
  });

  it("upgrades when run again, keeps what the owner changed, and guards the followers", async () => {
    const machine = await startMachine();
    const stock = read(machine.caddyfile);
    await succeeding(machine.setup(...machine.flags));
    const [main, pid] = [read(machine.caddyfile), machine.pidOf(machine.unit)];
    expect(main.slice(0, stock.length)).toBe(stock);
    expect((await answerOf(machine.welcome)).text).toBe("Welcome");

    git(machine.bare, "config", "status.notifyCommand", "cat");
    appendFileSync(machine.siteFile(), "# Mine.\n");
    await succeeding(machine.inClone("post", "--no-push", "Held back"));
    const again = await succeeding(machine.inClone("setup", "--yes"));
    expect(again).toContain("is not as setup wrote it, so it stays");
    expect([read(machine.caddyfile), read(machine.siteFile()).endsWith("# Mine.\n")]).toEqual([main, true]);
    expect(machine.pidOf(machine.unit)).not.toBe(pid);
    expect(git(machine.bare, "config", "status.notifyCommand")).toBe("cat");
    expect(read(machine.unitFile)).not.toContain("NoNewPrivileges");
    expect((await answerOf(machine.url)).text).not.toContain("Held back");

    rmSync(machine.siteFile());
    expect(await succeeding(machine.inClone("setup", "--yes", "--title", "New", "--handle", "bea"))).toMatch(
      /in place of @ada[^]*only for a new site/,
    );
    expect([read(machine.caddyfile), read(machine.siteFile()).endsWith("}\n")]).toEqual([main, true]);

    machine.systemctl("stop", machine.unit);
    withStore(machine.bare, ({ actors, followers }) => {
      const account = `${machine.welcome}/bob`;
      const addresses = { account, url: account, inbox: account, sharedInbox: account };
      actors.save({ ...addresses, handle: "@bob", name: "", keys: [], fetchedAt: Date.now() });
      followers.add(account);
    });
    const moved = await machine.inClone("setup", "--yes", "--domain", `http://127.0.0.1:${await freePort()}`);
    expect([moved.status, moved.stderr]).toEqual([
      1,
      expect.stringMatching(/has 1 follower.*docs\/new-domain\.md/),
    ]);
    expect(git(machine.bare, "config", "status.publicUrl")).toBe(machine.url);
  });

  it("names an edited file as the likely cause of a fault, with a way back that works", async () => {
    const machine = await startMachine();
    await succeeding(machine.setup(...machine.flags));
    const elsewhere = `:${new URL(machine.welcome).port}"`;
    writeFileSync(
      machine.siteFile(),
      read(machine.siteFile()).replace(`:${machine.servicePort}"`, elsewhere),
    );
    machine.systemctl("reload", "caddy");
    const { status, stdout } = await machine.setup("--yes");
    expect([status, stdout]).toEqual([1, expect.stringMatching(/FAULT +proxy[^]*The cause may be this/)]);
    run("sh", ["-c", stdout.split("setup again: ").at(-1)], { env: machine.env });
    expect(await succeeding(machine.setup("--yes"))).toContain("Found no faults.");
  });

  it("says nothing of the service with --no-service, and can add it, move it and remove it later", async () => {
    const machine = await startMachine();
    const anonymous = Object.fromEntries(
      ["AUTHOR_NAME", "AUTHOR_EMAIL", "COMMITTER_NAME", "COMMITTER_EMAIL"].map((it) => [
        `GIT_${it}`,
        undefined,
      ]),
    );
    writeFiles(machine.home, { ".gitconfig": "[user]\nuseConfigOnly = true\n" });
    const env = { ...anonymous, GIT_CONFIG_GLOBAL: undefined };
    const args = ["setup", machine.server, "--domain", machine.url, "--no-service", "--yes"];
    const outputs = [
      await succeeding(machine.command(machine.laptop, args, env)),
      await succeeding(machine.command(machine.clone, ["post", "With no identity"], env)),
      await succeeding(machine.inClone("setup", "--yes")),
    ];
    expect(outputs.join()).not.toMatch(/service|phone|handle|follow/i);
    expect((await answerOf(`${machine.url}/.status-git/health`)).status).toBe(404);

    const url = `http://127.0.0.1:${await freePort()}`;
    await succeeding(machine.setup(...machine.flags, "--domain", url));
    expect((await answerOf(url)).text).toContain("With no identity");
    await succeeding(machine.setup("--yes", "--service-port", String(await freePort())));
    expect(existsSync(machine.unitFile)).toBe(false);
    await succeeding(machine.setup("--yes", "--no-service"));
    expect(Object.keys(readFiles(join(machine.root, "etc/systemd")))).toEqual(["system/caddy.service"]);
    expect((await answerOf(`${url}/.status-git/health`)).status).toBe(404);
  });

  it("adopts a site of install, with its own Caddy configuration and its user's unit", async () => {
    const machine = await startMachine();
    const { bare, url, servicePort, unit, root } = machine;
    const settings = [
      "--public-directory",
      `${root}/www`,
      "--public-url",
      url,
      "--service",
      String(servicePort),
    ];
    await succeeding(machine.command(root, ["install", bare, ...settings, "--live-branch", "main"]));
    await succeeding(machine.command(root, ["init", machine.clone, "--remote", bare, "--branch", "main"]));
    const permalink = (await machine.inClone("post", "From before")).stdout.trim();
    // As the manual says, the defaults are edited.
    const own = read(join(CLI, "../../Caddyfile"))
      .replace("SITE_ADDRESS:status.example", `SITE_ADDRESS:${url}`)
      .replace("/srv/status/public", `${root}/www`)
      .replace("SERVICE_PORT:off", `SERVICE_PORT:${servicePort}`);
    appendFileSync(machine.caddyfile, `\n${own}`);
    machine.systemctl("reload", "caddy");
    mkdirSync(join(machine.home, ".config/systemd/user"), { recursive: true });
    symlinkSync(join(bare, `${unit}.service`), join(machine.home, `.config/systemd/user/${unit}.service`));
    machine.systemctl("--user", "start", unit);
    await until(async () => (await answerOf(`${url}/.status-git/health`)).status === 200);

    const before = readFiles(join(root, "etc/caddy"));
    const output = await succeeding(machine.inClone("setup", "--yes", "--handle", "ada"));
    expect(output).toContain("Your own configuration serves");
    expect(output).toContain("WebFinger and the actor resolve");
    expect(readFiles(join(root, "etc/caddy"))).toEqual(before);
    expect([
      machine.systemctl("show", unit).stdout,
      machine.systemctl("--user", "show", unit).stdout,
    ]).toEqual([expect.stringContaining("=active"), expect.stringContaining("=inactive")]);
    expect((await answerOf(permalink)).text).toContain("From before");
  });

  it("puts Caddy's files back if it refuses them, and finishes once that is mended", async () => {
    const machine = await startMachine();
    const stock = read(machine.caddyfile);
    appendFileSync(machine.caddyfile, "\n:1 {\n\tno_such_directive\n}\n");
    const before = readFiles(join(machine.root, "etc/caddy"));
    const { status, output } = await machine.setup(...machine.flags);
    expect([status, output]).toEqual([1, expect.stringMatching(/no_such_directive[^]*were put back/)]);
    expect(output.match(/(?<=^FAULT +)\w+/gm)).toEqual(["site"]);
    expect(readFiles(join(machine.root, "etc/caddy"))).toEqual(before);
    expect(machine.sudoLog()).not.toContain("systemctl reload caddy");
    writeFiles(machine.root, { "etc/caddy/Caddyfile": stock });
    machine.systemctl("stop", "caddy");
    expect(await succeeding(machine.setup("--yes"))).toContain("/.status-git/pair?code=");
  });

  it("prints steps that work where it has no sudo, and keeps odd paths whole", async () => {
    const machine = await startMachine({ without: ["sudo"] });
    const [bare, site] = [join(machine.home, `it's 100% $HOME "x".git`), join(machine.root, "my 'site' 5%")];
    const setup = (...args) => machine.command(machine.laptop, ["setup", bare, ...args]);
    const { status, output } = await setup(...machine.flags, "--public-directory", site);
    expect([status, existsSync(machine.unitFile)]).toEqual([1, false]);
    const script = `set -e\nsudo() { "$@"; }\n${stepsLeft(output).join("\n")}`;
    expect(run("sh", ["-c", script], { env: machine.env })).toMatchObject({ status: 0 });
    await until(async () => (await answerOf(`${machine.url}/.status-git/health`)).status === 200);
    expect(await succeeding(setup())).toContain("Found no faults.");
  });

  it("goes on without root if sudo refuses the password", async () => {
    const machine = await startMachine();
    writeFiles(machine.root, { password: "secret" });
    const args = [machine.server, ...machine.flags];
    const { status, output } = await inTerminal(machine, args, [["[sudo] password", "wrong"]]);
    expect([status, machine.sudoLog()]).toEqual([1, []]);
    expect(output).toMatch(/left for you[^]*sudo systemctl restart[^]*sudo systemctl reload caddy/);
  });

  it("prints the steps where there is no Caddy and no systemd, and still lets one post", async () => {
    const machine = await startMachine({ without: ["caddy", "systemd"] });
    const { status, output } = await machine.setup(...machine.flags);
    expect([status, stepsLeft(output)]).toEqual([
      1,
      [expect.stringContaining("status-git-service.cjs --git-directory"), "sudo apt install caddy"],
    ]);
    expect(output).not.toMatch(/FAULT|Found no faults/);
    await succeeding(machine.inClone("post", "All the same"));
    expect(read(join(machine.publicDirectory, "index.html"))).toContain("All the same");
  });

  it("lets Caddy's user through a closed home directory", async () => {
    const machine = await startMachine({ caddyUser: "nobody" });
    chmodSync(machine.home, 0o700);
    const args = [
      "--domain",
      machine.url,
      "--no-service",
      "--public-directory",
      join(machine.home, "www/site"),
      "--dry-run",
    ];
    const output = await succeeding(machine.setup(...args));
    expect(/sudo chmod 'go\+x' (.*)/.exec(output)[1].split(" ")).toContain(machine.home);
    expect(output).toMatch(/sudo -u nobody \S+ validate/);
    expect(statSync(machine.home).mode & 0o777).toBe(0o700);
  });
});
