import { chmodSync, copyFileSync, mkdirSync, readdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { afterFile } from "../support/after-file.js";
import { git, QUICK_START, run, start, writeFiles } from "../support/sandbox.js";
import { freePort, startDaemon } from "../support/servers.js";
import { answerOf, SERVICE, until } from "../support/service.js";
import { createSite, status } from "../support/site.js";
import { sampleResponse, withStore } from "../support/store.js";
import { withGitWrapper } from "../support/trouble.js";

const NODE = [process.execPath, ...QUICK_START, SERVICE];

/** A site whose service is not started. `launch` is what comes before the flags, in each command line. */
async function createServer({ directory, cold } = {}) {
  const servicePort = await freePort();
  const site = createSite({ config: { servicePort }, cold });
  site.push({ "site.json": '{"handle": "ann"}', ...status("one", "2026-01-02T10:00:00Z") });
  const bare = directory ? join(site.root, directory) : site.bare;
  renameSync(site.bare, bare);
  const lineOf = ([program, ...args], words) => [program, [...args, "--git-directory", bare, "--", ...words]];
  const server = {
    ...site,
    bare,
    folder: join(bare, "status-git-service"),
    command: (words, { launch = NODE, ...options } = {}) => start(...lineOf(launch, words), options),
    async ok(words, options) {
      const { status, stdout, output } = await server.command(words, options);
      expect(status, output).toBe(0);
      return stdout.trim();
    },
    start: async ({ launch = NODE, ...options } = {}) =>
      void (server.service = await startDaemon(servicePort, ...lineOf(launch, []), options)),
    stop: (signal) => (server.service.child.kill(signal), server.service.ended),
    accepts: async (token) =>
      (await answerOf(`http://127.0.0.1:${servicePort}/.status-git/micropub?q=config&access_token=${token}`))
        .status === 200,
    addReply: (text) =>
      withStore(bare, ({ responses }) =>
        responses.put(Buffer.from(text).toString("hex").padEnd(32, "0"), sampleResponse({ text }), "waiting"),
      ),
    page: () => site.read("statuses/2026-01/one.page.html"),
  };
  return server;
}

/** Uses each of the four commands, and approves the waiting reply `words`. Returns a new token. */
async function useCommands(server, words, options) {
  const token = await server.ok(["token", words], options);
  expect(await server.ok(["pair"], options)).toContain("/.status-git/pair?code=");
  expect(await server.ok(["account"], options)).toContain("@ann@status.example\nfollowers: 0");
  const { id } = JSON.parse(await server.ok(["responses", "waiting", "--json"], options)).find(
    (it) => it.text === words,
  );
  expect(await server.ok(["responses", "approve", id], options)).toBe("published 1 response.");
  expect(server.page()).toContain(words);
  return token;
}

it("the commands work with the service stopped, running and killed", async () => {
  const server = await createServer();
  for (const words of ["Stopped", "Running", "Killed"]) server.addReply(words);
  const tokens = [await useCommands(server, "Stopped")];
  await server.start();
  tokens.push(await useCommands(server, "Running"));
  expect(await server.command(["revoke", "nothing"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no token or browser is"),
  });
  await server.stop("SIGKILL");
  expect(String(readdirSync(server.folder))).toMatch(/database-lock.*service\.sqlite\.lock.*\.sock/);
  tokens.push(await useCommands(server, "Killed"));

  await server.start();
  for (const token of tokens) expect(await server.accepts(token)).toBe(true);
  expect(await server.ok(["tokens"])).toContain("Killed");
  expect((await server.stop()).status).toBe(0);
  expect(readdirSync(server.folder)).toEqual(["service.sqlite"]);
});

it("they reach a service whose repository's path is too long for a socket", async () => {
  const directory = `${"é".repeat(60)}.git`;
  const server = await createServer({ directory });
  await server.start();
  expect(await server.accepts(await server.ok(["token", "running"]))).toBe(true);
  await server.stop("SIGKILL");
  expect(await server.ok(["tokens"])).toContain("running");
  await server.start();
  await server.stop();
  // A path that is cut short would put the socket somewhere else.
  expect([readdirSync(server.folder), readdirSync(server.root).sort()]).toEqual([
    ["service.sqlite"],
    ["public", "work", directory],
  ]);
});

it("several commands at once each take effect, before there is a database", async () => {
  const server = await createServer();
  const tokens = await Promise.all([..."abcde"].map((name) => server.ok(["token", name])));
  expect((await server.ok(["tokens"])).split("\n")).toHaveLength(5);
  await server.start();
  for (const token of tokens) expect(await server.accepts(token)).toBe(true);
});

it("the service and another command wait for a command that has the database", async () => {
  const server = await createServer();
  server.addReply("Slowly");
  const [reached, gate] = ["reached", "gate"].map((name) => join(server.root, name));
  const env = withGitWrapper(
    `case "$*" in *fast-import*) touch '${reached}'; until [ -e '${gate}' ] || [ ! -e '${reached}' ]; do sleep 0.05; done;; esac`,
  );
  const approving = server.ok(["responses", "approve", "--all"], { env });
  await until(() => readdirSync(server.root).includes("reached"));
  const [service, issuing] = [server.command([]), server.ok(["token", "meanwhile"])];
  afterFile(() => (service.child.kill(), service));
  await until(() => service.seen.stdout.includes("waiting for"));
  expect(service.seen.stdout).not.toContain("listening");

  writeFiles(server.root, { gate: "" });
  expect(await approving).toBe("published 1 response.");
  await until(() => service.seen.stdout.includes("listening"));
  expect(await server.accepts(await issuing)).toBe(true);
  expect(await server.ok(["responses", "approved"])).toContain("Slowly");
});

describe.skipIf(process.getuid() !== 0)("with two users of one group", () => {
  const [ANN, BOB, GROUP] = [61001, 61002, 61000];

  /** Neither user's own group is the repository's, their umask shares nothing, and they start where they may not be. */
  async function createSharedServer(setting, directory) {
    const server = await createServer({ directory, cold: true });
    const [program, closed] = [join(server.root, "service.cjs"), join(server.root, "closed")];
    copyFileSync(SERVICE, program);
    mkdirSync(closed, 0o700);
    chmodSync(dirname(server.root), 0o755);
    chmodSync(server.root, 0o777);
    writeFiles(server.root, { gitconfig: "[safe]\ndirectory = *\n", public: null });
    writeFiles(server.bare, { "status-build": null });
    git(server.bare, "config", "core.sharedRepository", setting);
    const share = () =>
      run(
        "sh",
        ["-c", `chown -R ${ANN}:${GROUP} . && chmod -R g+w . && find . -type d -exec chmod g+s {} +`],
        { cwd: server.bare },
      );
    const as = (uid) => ({
      launch: [
        "setpriv",
        `--reuid=${uid}`,
        `--regid=${uid}`,
        `--groups=${GROUP}`,
        "sh",
        "-c",
        'umask 077; exec "$@"',
        "sh",
        process.execPath,
        program,
      ],
      env: { HOME: server.root, GIT_CONFIG_GLOBAL: join(server.root, "gitconfig") },
      cwd: closed,
    });
    share();
    return { server, share, ann: as(ANN), bob: as(BOB) };
  }

  it("one user's commands work while the other's service runs, is killed, and is stopped", async () => {
    const { server, share, ann, bob } = await createSharedServer("group");
    for (const words of ["Running", "Stopped"]) server.addReply(words);
    share();
    await server.start(ann);
    const tokens = [await useCommands(server, "Running", bob)];
    await server.stop("SIGKILL");
    tokens.push(await useCommands(server, "Stopped", bob));
    await server.start(bob);
    for (const token of [...tokens, await server.ok(["token", "third"], ann)])
      expect(await server.accepts(token)).toBe(true);
    await server.stop();
    expect(await server.ok(["tokens"], ann)).toContain("third");
  });

  it("that holds for a new database too, and below a long path", async () => {
    const { server, ann, bob } = await createSharedServer("0660", `${"long".repeat(30)}.git`);
    await server.start(ann);
    await server.ok(["token", "running"], bob);
    await server.stop("SIGKILL");
    expect(await server.ok(["tokens"], bob)).toContain("running");
    expect(await server.ok(["tokens"], ann)).toContain("running");
  });

  it("a folder from before the repository was shared is opened up by its maker's next command", async () => {
    const { server, ann, bob } = await createSharedServer("false");
    await server.ok(["token", "early"], ann);
    run("sh", ["-c", `git config -f config core.sharedRepository group && chown ${ANN}:${GROUP} config`], {
      cwd: server.bare,
    });
    expect(await server.command(["tokens"], bob)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: .*status-git-service belongs to another user.*\n$/),
    });
    await server.ok(["tokens"], ann);
    expect(await server.ok(["tokens"], bob)).toContain("early");
  });
});
