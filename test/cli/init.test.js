import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { CLI, git, ROOT, run, scratch, start, writeFiles } from "../support/sandbox.js";
import { cli } from "../support/warm.js";

const COMMANDS = [
  "install",
  "init",
  "post",
  "edit",
  "delete",
  "publish",
  "list",
  "completion",
  "pair",
  "token",
  "responses",
  "account",
  "shrink",
  "check",
  "serve",
  "read",
  "import",
  "export",
];

it.each(COMMANDS)("%s has help with an example, and refuses an unknown flag", (name) => {
  expect(cli(ROOT, [name, "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(`Examples?:\n  status-git ${name}`),
  });
  expect(cli(scratch(), [name, "--nonsense"])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^error/),
  });
});

it("prints its version", () => {
  expect(cli(ROOT, ["--version"]).stdout.trim()).toBe(
    JSON.parse(readFileSync(join(ROOT, "package.json"))).version,
  );
});

it("starts a clean repository on live, asking nothing without a terminal", async () => {
  const root = scratch();
  expect(
    (await start(process.execPath, [CLI, "init", "my notes", "--author", "Ada"], { cwd: root, input: null }))
      .status,
  ).toBe(0);
  const work = join(root, "my notes");
  expect([
    git(work, "branch", "--show-current"),
    git(work, "status", "--porcelain"),
    git(work, "ls-files"),
  ]).toEqual(["live", "", "site.json"]);
  expect(JSON.parse(git(work, "show", "HEAD:site.json")).author.name).toBe("Ada");
  expect(cli(work, ["check"]).stdout).toBe("0 statuses to publish, 0 skips, 0 warnings\n");
  expect(cli(root, ["init", "my notes"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("a repository already"),
  });
});

it("keeps a site.json that is there, and commits nothing else", () => {
  const work = scratch();
  writeFiles(work, { "site.json": '{"title": "Mine"}', "diary.txt": "private" });
  cli(work, ["init"]);
  expect([git(work, "show", "HEAD:site.json"), git(work, "status", "--porcelain")]).toEqual([
    '{"title": "Mine"}',
    "?? diary.txt",
  ]);
});

it("on a second machine, fetches what the remote has", () => {
  const author = createAuthor();
  author.ok(["post", "First."]);
  const work = scratch();
  expect(cli(work, ["init", "--remote", author.bare, "--title", "Other"])).toMatchObject({
    stdout: expect.stringContaining("fetched"),
    stderr: expect.stringContaining("keeps its title"),
  });
  expect(cli(work, ["post", "Second."]).stderr).toContain("(2 in all)");
});

it("makes nothing when a value is bad or git has no identity", () => {
  const root = scratch();
  expect(cli(root, ["init", "a", "--language", "plain English"]).stderr).toContain('"language" is not valid');
  expect(cli(root, ["init", "a"], { env: { GIT_COMMITTER_NAME: "" } }).stderr).toContain(
    "git config --global user.name",
  );
  expect(existsSync(join(root, "a"))).toBe(false);
});

it("asks in a terminal whether to write in Markdown", () => {
  const work = scratch();
  const command = [process.execPath, CLI, "init"].map((it) => `'${it}'`).join(" ");
  run("script", ["-qec", command, "/dev/null"], { cwd: work, input: "Notes\nAda\nmaybe\ny\n" });
  expect(JSON.parse(git(work, "show", "HEAD:site.json"))).toMatchObject({
    title: "Notes",
    markup: "markdown",
  });
});
