import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { CLI, git, HOOK, run, scratch, start } from "../support/sandbox.js";
import { PUBLIC_URL } from "../support/site.js";
import { cli } from "../support/warm.js";

const PAST = "2020-03-02T09:00:00+01:00";
const release = (author) => author.byHand(["--release-due"]);

it("publishes what is due once, with its own time, and is silent otherwise", () => {
  const author = createAuthor();
  const { stdout, stderr } = author.command(["post", "--at", "2020-03-02 9:00", "Due."], {
    env: { TZ: "Europe/Berlin" },
  });
  expect(stderr).toMatch(
    /^warning: 1 scheduled draft, and nothing is known.*\n.*--release-due\nscheduled for Monday,? 2 March 2020 at 09:00 \(2020-03-02T09:00:00\+01:00\)\. That has passed.*\n$/m,
  );
  author.ok(["post", "--no-push", "--draft", "--date", PAST, "Kept."]);
  author.ok(["post", "--at", "2999-01-01", "Far."]);
  expect(author.byHand().stdout).toContain("(0 statuses)");

  const permalink = `${PUBLIC_URL}/statuses/2020-03/${stdout.trim()}`;
  expect(release(author)).toMatchObject({
    status: 0,
    output: `published 1 new status (1 in all): ${permalink}\n`,
  });
  expect(author.node(permalink).created).toBe(PAST);
  const tip = git(author.bare, "rev-parse", "live");
  expect(release(author)).toMatchObject({ status: 0, output: "" });
  expect([git(author.bare, "rev-parse", "live"), author.files()]).toEqual([tip, author.freshFiles()]);

  expect(author.command(["post", "--at", "tomorrow 9:00", "Next."])).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining("warning"),
  });
  expect(author.ok(["check"])).toBe("1 status to publish, 0 skips, 0 warnings, and 3 drafts");
  writeFileSync(join(author.bare, "status-git-last-release"), "2020-01-01T00:00:00Z");
  expect(author.command(["edit", "last", "--at", "2998-01-01"]).stderr).toContain(
    "has not looked for due drafts",
  );
});

it("warns with no server to ask, and lets a scheduled draft be held back", () => {
  const author = createAuthor();
  expect(author.command(["post", "--no-push", "--at", PAST, "Due."]).stderr).toContain(
    "warning: nothing is known",
  );
  author.ok(["edit", "last", "--draft"]);
  expect([release(author).output, author.has("statuses/2020-03")]).toEqual(["", false]);
});

it("publishes a release that was committed just before a crash", () => {
  const author = createAuthor();
  author.ok(["post", "--at", PAST, "Due."]);
  const blocked = author.byHand(["--release-due", "--public-directory", author.work]);
  expect([blocked.status, git(author.bare, "log", "-1", "--format=%s", "live")]).toEqual([
    1,
    'Release "Due."',
  ]);
  expect(release(author).stdout).toContain("published 1 new status");
});

it("has the author's next command catch up, with last still meaning what was written last", () => {
  const author = createAuthor();
  const id = author.ok(["post", "--at", PAST, "Due."]);
  const other = author.cloneElsewhere();
  const last = author.ok(["post", "Later."]);
  release(author);
  expect(author.ok(["edit", "last", "Later, mended."])).toBe(last);
  expect(cli(other, ["list"]).stdout).toMatch(/Later, mended\.\n.*Due\.\n$/);
  expect(author.ok(["edit", id, "Mended."])).toBe(`${PUBLIC_URL}/statuses/2020-03/${id}`);
});

it.each([
  ["edit", ["Mended."], ["Mended."]],
  ["delete", [], []],
  ["publish", [], ["Due."]],
])(
  "carries over to the status what %s did to the draft while it was being released",
  (command, args, texts) => {
    const author = createAuthor();
    const id = author.ok(["post", "--at", PAST, "Due."]);
    author.ok([command, "--no-push", id, ...args]);
    release(author);
    author.ok(["post", "Next."]);
    expect(author.json("statuses/index.json").items.map((it) => it.content_html)).toEqual(
      ["Next.", ...texts].map((it) => `<p>${it}</p>`),
    );
    expect(author.ok(["check"])).toMatch(/0 skips, 0 warnings$/);
  },
);

it("gives each status exactly once when releases and a push run at the same time", async () => {
  const author = createAuthor();
  for (const text of ["One.", "Two."]) author.ok(["post", "--no-push", "--at", PAST, text]);
  author.push();
  const runs = [1, 2, 3].map(() => start(process.execPath, [HOOK, "--release-due"], { cwd: author.bare }));
  runs.push(start(process.execPath, [CLI, "post", "Three."], { cwd: author.work }));
  for (const { status, output } of await Promise.all(runs)) expect(status, output).toBe(0);
  expect(
    author
      .json("statuses/index.json")
      .items.map((it) => it.content_html)
      .sort(),
  ).toEqual(["<p>One.</p>", "<p>Three.</p>", "<p>Two.</p>"]);
  expect(git(author.bare, "log", "--format=%s", "--grep=^Release", "live")).toBe("Release 2 statuses");
});

it("keeps the working tree in step where the branch is checked out", () => {
  const author = createAuthor();
  author.ok(["post", "--no-push", "--at", PAST, "Due."]);
  const flags = ["--release-due", "--public-directory", scratch(), "--public-url", PUBLIC_URL];
  expect(run(process.execPath, [HOOK, ...flags], { cwd: author.work }).stdout).toContain("published 1 new");
  expect([git(author.work, "status", "--porcelain"), git(author.work, "ls-files", "drafts")]).toEqual([
    "",
    "",
  ]);
});

it("has install print a cron line that works", () => {
  const root = scratch();
  const { stdout } = cli(root, [
    "install",
    "100% it's.git",
    "--public-directory",
    "public",
    "--public-url",
    PUBLIC_URL,
  ]);
  const [, command] = /^ {2}\* \* \* \* \* (.*)$/m.exec(stdout);
  expect(command).not.toMatch(/(?<!\\)%/);
  cli(root, ["init", "work", "--remote", "100% it's.git"]);
  expect(cli(join(root, "work"), ["post", "--at", PAST, "Due."]).stderr).toContain(`* * * * * ${command}\n`);
  expect(run("sh", ["-c", command.replaceAll("\\%", "%")], { cwd: "/" }).stdout).toContain(
    "published 1 new status",
  );
});

it("reads a draft's files with capitals or .txt, and leaves none of them in the status", () => {
  const author = createAuthor();
  author.push({
    "drafts/typed/text": "By hand.",
    "drafts/typed/draft.version.txt": "x_status_git_draft_1.0",
    "drafts/typed/Draft.identifier": "urn:test:typed",
    "drafts/typed/draft.written": "2020-01-01T00:00:00Z",
    "drafts/typed/Draft.due.txt": "2020-02-01T00:00:00Z",
    "drafts/typed/draft.topic.txt": "garden",
  });
  expect(author.byHand(["--release-due"]).stdout).toContain("/topics/garden/typed");
  expect(git(author.bare, "ls-tree", "-r", "--name-only", "live")).not.toMatch(/draft/i);
});
