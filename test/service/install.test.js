import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { findProgram } from "../support/programs.js";
import { git, readFiles, ROOT, run, scratch } from "../support/sandbox.js";
import { freePort, startCaddy, startDaemon, startNginx, startSshd } from "../support/servers.js";
import { answerOf, formOf, SERVICE, startServedSite } from "../support/service.js";
import { createSite, PUBLIC_URL } from "../support/site.js";
import { cli } from "../support/warm.js";

it.skipIf(!findProgram("sshd"))(
  "installs over ssh, runs as its unit says, and is removed again",
  async () => {
    const [{ port, ssh }, servicePort, root] = [await startSshd(), await freePort(), scratch()];
    const [bare, work] = [join(root, "my site.git"), join(root, "statuses")];
    const remote = `ssh://${userInfo().username}@127.0.0.1:${port}${bare}`;
    const command = (cwd, ...args) => cli(cwd, args, { env: { GIT_SSH_COMMAND: ssh } });
    const home = () => readFileSync(join(root, "public/index.html"), "utf8");

    command(root, "install", remote, "--public-directory", `${root}/public`, "--public-url", PUBLIC_URL);
    command(root, "init", work, "--remote", remote);
    command(work, "post", "Before the service");
    expect(home()).not.toContain("micropub");
    expect(command(work, "pair").stderr).toContain("the service is not installed there");

    const unit = join(bare, `status-git-${servicePort}.service`);
    const notifyCommand = `echo "it's $STATUS_GIT_NOTIFICATION"`;
    const flags = ["--service", String(servicePort), "--notify-command", notifyCommand];
    expect(command(root, "install", remote, ...flags).stdout).toContain(`enable '${unit}'`);
    expect(git(bare, "config", "status.notifyCommand")).toBe(notifyCommand);
    expect(git(bare, "config", "status.servicePort")).toBe(String(servicePort));
    expect(home()).toContain(`<link rel="micropub" href="${PUBLIC_URL}/.status-git/micropub">`);
    const [, line] = /^ExecStart=(.*)$/m.exec(readFileSync(unit, "utf8"));
    await startDaemon(servicePort, "sh", ["-c", `exec ${line}`]);

    const token = command(work, "token", "over ssh").stdout;
    const { status, location } = await answerOf(`http://127.0.0.1:${servicePort}/.status-git/micropub`, {
      method: "POST",
      body: formOf({ content: "With the service", access_token: token.replace(/\n$/, "") }),
    });
    expect([status, home()]).toEqual([201, expect.stringContaining(new URL(location).pathname)]);
    expect(command(work, "pair").stdout).toContain(`${PUBLIC_URL}/.status-git/pair?code=`);
    expect(command(work, "token", "--list").stdout).toContain("over ssh");
    expect(run(process.execPath, [SERVICE, "--git-directory", bare]).stderr).toContain("is already running");

    command(root, "install", remote, "--service", "off");
    expect([existsSync(unit), home().includes("micropub")]).toEqual([false, false]);
  },
);

it("says what is wrong when it cannot start", () => {
  const site = createSite();
  for (const [args, words] of [
    [["--git-directory", site.bare], "no port is set"],
    [["--git-directory", site.bare, "--service-port", "http"], "Make it a port"],
    [["--git-directory", site.work], "has a working tree"],
    [["--colour"], "Add --help"],
  ])
    expect(run(process.execPath, [SERVICE, ...args])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(words),
    });
});

describe.each([
  ["Caddy, below a path", "caddy", { startServer: startCaddy, basePath: "/caf%C3%A9" }],
  ["nginx", "nginx", { startServer: startNginx }],
])("behind %s", (_, program, options) => {
  it.skipIf(!findProgram(program))("it posts, and returns /write up to the owner's page", async () => {
    const site = await startServedSite(options);
    const page = await answerOf(`${site.url}/write`);
    expect([
      page.text,
      page.headers.get("Access-Control-Allow-Origin"),
      page.headers.get("X-Frame-Options"),
    ]).toEqual([expect.stringContaining("status-git pair"), null, "DENY"]);
    site.push({ "pages/write.txt": "How I write." });
    expect((await answerOf(`${site.url}/write`)).text).toContain("How I write.");
    expect((await answerOf(site.at("write"))).text).toContain("status-git pair");
    expect((await answerOf(await site.create({ content: ["Proxied"] }))).text).toContain("Proxied");
  });
});

it.skipIf(!findProgram("caddy"))(
  "opens the state that version 1 stored, and names a file that it cannot",
  async () => {
    const stored = join(ROOT, "test/fixtures/released/service-1");
    const site = await startServedSite({ files: readFiles(join(stored, "branch")) });
    await site.stop();
    cpSync(join(stored, "state"), join(site.bare, "status-git-service"), { recursive: true });
    writeFileSync(join(site.bare, "status-git-service/access/later.json"), '{"version": 2}');
    expect(site.command(["token", "--list"])).toMatchObject({
      stdout: expect.stringMatching(/token +an app[^]*browser|browser[^]*token +an app/),
      stderr: expect.stringContaining("later.json is damaged, or from a later release"),
    });
    await site.start();
    const token = readFileSync(join(stored, "token.txt"), "utf8").trim();
    const [{ properties }] = (await site.query({ q: "source" }, token)).json.items;
    expect(properties).toMatchObject({ content: ["Stored"], category: ["boats", "beans"] });
    const repeated = await site.send(formOf({ content: "Stored" }), {
      token,
      headers: { "Idempotency-Key": "k" },
    });
    expect(repeated.location).toBe(properties.url[0]);
    const [upload] = Object.keys(readFiles(join(stored, "state/uploads")));
    expect(site.node(await site.create({ photo: [site.at(`media/${upload}.png`)] })).attachment).toHaveLength(
      1,
    );
  },
);
