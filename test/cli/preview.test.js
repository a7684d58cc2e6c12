import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { createAuthor } from "../support/author.js";
import { HAS_BROWSER, newPage } from "../support/browser.js";
import { CLI, git, readFiles, ROOT, run, scratch, start, writeFiles } from "../support/sandbox.js";
import { ask, freePort } from "../support/servers.js";
import { status } from "../support/site.js";

const GOOD = status("good", "2026-03-02T10:15:00Z", { directory: "2026/03/02/a" });
const BAD = status("bad", "2026-03-02T10:15:00Z", { directory: "2026/03/02/b", files: { text: null } });

it("check reports what the hook would, exits 1 on a skip alone, and changes nothing", () => {
  const author = createAuthor();
  writeFiles(author.work, { ...GOOD, "2026/03/02/a/text": Buffer.from([0xe9]) });
  expect(author.command(["check"])).toMatchObject({
    status: 0,
    stdout: "1 status to publish, 0 skips, 1 warning\n",
  });
  writeFiles(author.work, { ...BAD, "templates/entry.html": "{{#a}}" });
  const before = readFiles(join(author.work, ".git"), "latin1");
  const { status: exit, stderr } = author.command(["check"]);
  expect([exit, stderr.trim().split("\n").length]).toEqual([1, 3]);
  expect(readFiles(join(author.work, ".git"), "latin1")).toEqual(before);
  expect(author.push({})).toContain(stderr);
});

it("check --list gives each file's role and routes", () => {
  const author = createAuthor();
  writeFiles(author.work, {
    ...GOOD,
    ...BAD,
    "pages/now.txt": "x",
    "static/a b.txt": "x",
    "README.md": "x",
    "topic.html": "x",
  });
  expect(author.command(["check", "--list"]).stdout.split("\n")).toEqual(
    expect.arrayContaining([
      "2026/03/02/a/text\ttext\t/statuses/2026-03/good /statuses/2026-03 /statuses/2026-03.jsonld /statuses/2026-03.atom",
      "2026/03/02/b/4=bad\tskipped",
      "README.md\tignored",
      "pages/now.txt\tpage\t/now",
      "site.json\tsite\t(every page)",
      "static/a b.txt\tstatic\t/a%20b.txt",
      "topic.html\tshell\t/statuses/* /topics/*",
    ]),
  );
});

/** Ctrl-C, held down: a second signal must not cut the clean-up short. */
async function interrupt(server) {
  const repeating = setInterval(() => {
    try {
      process.kill(-server.child.pid, "SIGINT");
    } catch {
      // It has just ended.
    }
  }, 1);
  await server;
  clearInterval(repeating);
}

async function serving(command, args, options, words) {
  const server = start(command, args, { detached: true, ...options });
  onTestFinished(() => interrupt(server));
  await expect.poll(() => server.seen.stdout, { timeout: 90_000 }).toContain(words);
  return {
    server,
    origin: /http:\/\/localhost:\d+/.exec(server.seen.stdout)[0].replace("localhost", "127.0.0.1"),
  };
}

it.skipIf(!HAS_BROWSER)("serve shows uncommitted changes, reloads the page, and cleans up", async () => {
  const [author, temporary] = [createAuthor(), scratch()];
  writeFiles(author.work, GOOD);
  const { server, origin } = await serving(
    process.execPath,
    [CLI, "serve", "--port", "0"],
    { cwd: author.work, env: { TMPDIR: temporary } },
    "serving 1 status",
  );
  const page = await newPage();
  await page.goto(`${origin}/statuses/2026-03/good`);
  writeFiles(author.work, { "2026/03/02/a/text": "Changed.", ...BAD });
  await page.getByText("Changed.").waitFor();
  await expect.poll(() => server.seen.stderr, { timeout: 30_000 }).toContain("skipped 2026/03/02/b: no text");
  expect(author.command(["serve", "--port", new URL(origin).port])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("is in use"),
  });

  await interrupt(server);
  expect([readdirSync(temporary), git(author.work, "status", "--porcelain")]).toEqual([[], "?? 2026/"]);
});

/** The arguments of running programs that name something in `directory`. */
const processesIn = (directory) =>
  run("sh", ["-c", "cat /proc/[0-9]*/cmdline"])
    .stdout.split("\0")
    .filter((word) => word.includes(directory));

it("make demo serves the statuses that it pushed, and cleans up", async () => {
  const env = { PORT: String(await freePort()), TMPDIR: scratch() };
  const { server, origin } = await serving(
    "make",
    ["--old-file=build", "demo"],
    { cwd: ROOT, env },
    "The demo site is at",
  );
  const { body: home } = await ask(origin, "/");
  const { body: older } = await ask(origin, /class="older" href="([^"]+)"/.exec(home)[1]);
  expect([home, older].map((page) => page.match(/class="h-entry"/g).length)).toEqual([20, 20]);
  expect(server.seen.stdout).toMatch(/http:\/\/localhost:\d+\/\.status-git\/pair\?code=\w+/);
  if (existsSync("/proc/self")) expect(processesIn(env.TMPDIR)).not.toEqual([]);
  await interrupt(server);
  expect([readdirSync(env.TMPDIR), server.seen.stderr.replace(/^make.*\n/gm, "")]).toEqual([[], ""]);
  await expect.poll(() => processesIn(env.TMPDIR)).toEqual([]);
});
