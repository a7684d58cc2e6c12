import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { createAuthor, script } from "../support/author.js";
import { CLI, coldCli, git, readFiles, run, scratch, writeFiles } from "../support/sandbox.js";
import { PUBLIC_URL, status } from "../support/site.js";
import { cli } from "../support/warm.js";

const DATE = ["--date", "2026-03-02T11:15:00+01:00"];
const committed = ({ work }) =>
  git(work, "-c", "core.quotePath=false", "show", "--name-only", "--format=").split("\n");

it.each(["sha1", "sha256"])(
  "writes a conforming status, publishes it and prints the permalink (%s)",
  (format) => {
    const author = createAuthor({ initArguments: [`--object-format=${format}`] });
    author.push({
      "site.json": '{"author": {"name": "A/B é", "url": "https://a.example/"}}',
      "naïve 😀": "x",
      "naïve \uFF21": "x",
    });
    const permalink = author.ok([
      "post",
      ...DATE,
      "--title",
      "T",
      "--cw",
      "W",
      "--reply-to",
      "https://r.example/1",
      "Hello, $(world).",
    ]);
    const id = /^https:\/\/status.example\/statuses\/2026-03\/(\w+)$/.exec(permalink)[1];
    const names = [
      "0=x_status_git_1.0",
      "1=A B é",
      "2=title",
      "3=2026-03-02",
      `4=${id}`,
      "text",
      "x_status_git_reply",
      "x_status_git_summary",
    ];
    expect(committed(author)).toEqual(names.map((name) => `2026/03/02/10.15.00Z/${name}`));
    expect(author.node(permalink)).toMatchObject({
      created: DATE[1],
      title: "T",
      summary: "W",
      inReplyTo: "https://r.example/1",
      content: expect.stringContaining("Hello, $(world)."),
    });
    expect([
      git(author.work, "status", "--porcelain"),
      run("git", ["fsck", "--strict", "--no-dangling"], { cwd: author.work }).output,
    ]).toEqual(["", ""]);
  },
);

it("takes standard input, dates it in the author's zone, and keeps quick posts in order", () => {
  const author = createAuthor();
  const env = { TZ: "Asia/Kolkata" };
  const nodes = ["1\r\n2", "b", "c"].map((input) => author.node(author.ok(["post"], { input, env })));
  expect(nodes[0]).toMatchObject({
    created: expect.stringMatching(/\+05:30$/),
    content: expect.stringContaining("1<br/>2"),
  });
  expect(author.json("statuses/index.json").items.map(({ url }) => url)).toEqual(
    nodes.map((it) => it["@id"]).reverse(),
  );
});

it("leaves staged and unstaged work as it is, and unpublished", () => {
  const author = createAuthor();
  writeFiles(author.work, status("draft", "2026-03-02T00:00:00Z"));
  git(author.work, "add", "--all");
  writeFiles(author.work, { "site.json": '{"title": "Unsaved"}' });
  const before = git(author.work, "status", "--porcelain");
  author.ok(["post", ...DATE, "Mine."]);
  expect(git(author.work, "status", "--porcelain")).toBe(before);
  expect(JSON.stringify(author.files())).not.toMatch(/Status draft|Unsaved/);
});

it("puts a topic's status at the MD5 of its text, and refuses that text again", () => {
  const author = createAuthor();
  expect(author.ok(["post", "--topic", "café", "Beans."])).toMatch(`${PUBLIC_URL}/topics/caf%C3%A9/`);
  const md5 = createHash("md5").update("Beans.\n").digest("hex");
  expect(committed(author)).toContain(`topic/café/${[...md5.slice(0, 4)].join("/")}/${md5.slice(4)}/text`);
  expect(author.command(["post", "--topic", "café", " Beans.\n"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("already in the topic"),
  });
  author.ok(["post", "--topic", "other", "Beans."]);
});

it("commits without pushing on request, and keeps two posts of one second", () => {
  const author = createAuthor();
  author.ok(["post", ...DATE, "One."]);
  const permalink = author.ok(["post", ...DATE, "--no-push", "Two."]);
  expect(author.node(permalink)).toBeUndefined();
  expect(author.push()).toContain(`(2 in all): ${permalink}`);
});

it.each([
  [[""], /nothing to post/],
  [["--date", "03/04/2026", "x"], /ambiguous or no real time/],
  [["--topic", "../x", "x"], /holds a slash/],
  [["--topic", ".GIT", "x"], /git's own/],
  [["--reply-to", "javascript:x", "x"], /whole address/],
  [["--alt", "a", "x"], /one --alt for each --attach/],
])("refuses %j, and commits nothing", (args, message) => {
  const author = createAuthor();
  expect(author.command(["post", ...args])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
  expect([
    git(author.work, "rev-list", "--count", "HEAD"),
    git(author.work, "status", "--porcelain"),
  ]).toEqual(["1", ""]);
});

it("never pushes another branch as the live one", () => {
  const author = createAuthor();
  git(author.work, "switch", "--quiet", "--create", "drafts");
  expect(author.command(["post", "x"]).stderr).toContain("Run git switch live");
  expect(cli(scratch(), ["post", "x"]).stderr).toContain("status-git init");
});

it("never posts to some other project's clone", () => {
  const [project, clone] = [scratch(), scratch()];
  git(project, "init", "--quiet", "--initial-branch=main");
  writeFiles(project, { "main.c": "" });
  git(project, "add", "--all");
  git(project, "commit", "--quiet", "--message", "Code");
  git(clone, "clone", "--quiet", project, ".");
  expect(cli(clone, ["post", "x"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("holds no statuses"),
  });
  expect(git(clone, "rev-list", "--count", "HEAD")).toBe("1");
});

it("warns of an argument that was not UTF-8", () => {
  const line = `exec "$@" "$(printf 'caf\\351')"`;
  const { stderr } = run("sh", ["-c", line, "sh", process.execPath, CLI, "post"], {
    cwd: createAuthor().work,
  });
  expect(stderr).toContain("as if it were not UTF-8");
});

it("leaves no damaged object when the disk refuses one, and posts once it has room", () => {
  const author = createAuthor();
  const text = Array.from({ length: 2000 }, (_, it) => createHash("md5").update(`${it}`).digest("hex")).join(
    " ",
  );
  const limited = run("sh", ["-c", 'ulimit -f 8; exec "$@"', "sh", process.execPath, CLI, "post", text], {
    cwd: author.work,
  });
  expect([limited.status, limited.stderr]).toEqual([1, expect.stringContaining("size limit")]);
  expect(run("git", ["fsck", "--no-dangling"], { cwd: author.work }).output).toBe("");
  expect(author.node(author.ok(["post", text])).content).toContain(text);
});

it("signs when commit.gpgSign says so", () => {
  const author = createAuthor();
  const program = script(
    `cat >/dev/null; printf '\\n[GNUPG:] SIG_CREATED \\n' >&2; printf -- '-----BEGIN PGP SIGNATURE-----\\nsigned\\n-----END PGP SIGNATURE-----\\n'`,
  );
  git(author.work, "config", "commit.gpgSign", "true");
  git(author.work, "config", "gpg.program", program);
  author.ok(["post", "Signed."]);
  expect(git(author.bare, "cat-file", "commit", "live")).toContain("gpgsig -----BEGIN PGP SIGNATURE-----");
});

describe("what is typed or piped", () => {
  const typing = (words, ending = "") => ({ env: { EDITOR: script(`echo '${words}' >> "$1"; ${ending}`) } });
  const keptText = ({ stderr }) => readFileSync(/kept in (.*\.txt)/.exec(stderr)[1], "utf8");

  it("survives a failing editor and a failing commit, and is offered again", () => {
    const author = createAuthor();
    expect(keptText(author.command(["post"], typing("One.", "exit 1")))).toBe("One.\n");
    git(author.work, "config", "commit.gpgSign", "true");
    git(author.work, "config", "gpg.program", "false");
    expect(keptText(author.command(["post"], typing("Two.")))).toBe("One.\nTwo.\n");
    expect(keptText(author.command(["post"], { input: "Piped." }))).toBe("Piped.\n");
    git(author.work, "config", "commit.gpgSign", "false");
    expect(author.node(author.ok(["post"], typing("# Three."))).content).toContain(
      "One.<br/>Two.<br/># Three.",
    );
    expect(author.node(author.ok(["post"], typing("Fresh."))).content).toContain("<p>Fresh.</p>");
  });

  it("comes back only in a draft's editor if it was meant for a draft", () => {
    const author = createAuthor();
    author.command(["post", "--draft"], typing("Private.", "exit 1"));
    expect(author.command(["post"], { env: { EDITOR: "true" } }).stderr).toContain("nothing to post");
    author.ok(["post", "--draft"], { env: { EDITOR: "true" } });
    expect(author.ok(["list", "--drafts"])).toContain("Private.");
  });

  it("is safe from a second editor that opens meanwhile", () => {
    const author = createAuthor();
    const second = `EDITOR='${typing("Second.").env.EDITOR}' '${process.execPath}' '${CLI}' post`;
    expect(author.node(author.ok(["post"], typing("First.", second))).content).toContain("<p>First.</p>");
    expect(author.read("index.html")).toContain("<p>Second.</p>");
  });

  it("is kept when it is too long", () => {
    const refused = createAuthor().command(["post"], { input: "x".repeat(2 ** 20) });
    expect([refused.stderr, keptText(refused).length]).toEqual([
      expect.stringContaining("over the limit of 1 MiB"),
      2 ** 20 + 1,
    ]);
  });
});

describe("when the remote has moved", () => {
  const titles = (author) =>
    author
      .json("statuses/index.json")
      .items.map((it) => it.content_html)
      .sort();

  it("catches up in a straight line, even in the same second, with staged work untouched", () => {
    const author = createAuthor();
    cli(author.cloneElsewhere(), ["post", ...DATE, "Elsewhere."]);
    author.ok(["post", ...DATE, "--no-push", "Earlier."]);
    author.ok(["edit", "last", "--no-push", "Edited."]);
    writeFiles(author.work, { "pages/draft.txt": "Staged." });
    git(author.work, "add", "--all");
    expect(author.node(author.ok(["post", ...DATE, "Here."]))).toBeDefined();
    expect(titles(author)).toEqual(["<p>Edited.</p>", "<p>Elsewhere.</p>", "<p>Here.</p>"]);
    expect([
      git(author.work, "status", "--porcelain"),
      git(author.work, "rev-list", "--merges", "HEAD"),
    ]).toEqual(["A  pages/draft.txt", ""]);
    expect(git(author.work, "log", "--format=%s", "-2")).toBe('Post "Here."\nEdit "Edited."');
  });

  it("gets eight machines' simultaneous posts all published", async () => {
    const author = createAuthor();
    const clones = Array.from({ length: 8 }, () => author.cloneElsewhere());
    const results = await Promise.all(clones.map((cwd, index) => coldCli(cwd, ["post", `Post ${index}.`])));
    expect(results.filter(({ status }) => status !== 0)).toEqual([]);
    expect(titles(author)).toHaveLength(8);
    expect(author.files()).toEqual(author.freshFiles());
  });

  it("refuses a text that the other machine has put in the topic", () => {
    const author = createAuthor();
    cli(author.cloneElsewhere(), ["post", "--topic", "t", "Same."]);
    expect(author.command(["post", "--topic", "t", "Same."])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("same text in that topic"),
    });
    expect(author.command(["check"]).stdout).toBe("1 status to publish, 0 skips, 0 warnings\n");
  });

  it("never brings back a status that was purged from the remote's history", () => {
    const author = createAuthor();
    author.ok(["post", "Regretted."]);
    const other = author.cloneElsewhere();
    git(other, "reset", "--quiet", "--hard", "HEAD~");
    // With a date of its own, as git's rebase cannot part two posts of one second.
    cli(other, ["post", ...DATE, "--no-push", "Instead."]);
    git(other, "push", "--quiet", "--force");
    for (const text of ["One.", "Two."])
      expect(author.command(["post", text]).stderr).toContain("history was rewritten");
    git(author.work, "pull", "--quiet", "--rebase", "origin", "live");
    author.push();
    expect(titles(author)).toEqual(["<p>Instead.</p>", "<p>One.</p>", "<p>Two.</p>"]);
  });

  it("keeps the commit, and overwrites nothing, on a conflict", () => {
    const author = createAuthor();
    author.ok(["post", "First."]);
    author.ok(["edit", "--no-push", "last", "Ours, at first."]);
    cli(author.cloneElsewhere(), ["edit", "last", "Theirs."]);
    expect(author.command(["edit", "last", "Ours."])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/changed both here and on the remote.*git pull --rebase/),
    });
    expect([
      titles(author),
      Object.values(readFiles(join(author.work, git(author.work, "ls-files").slice(0, 4)))),
    ]).toEqual([["<p>Theirs.</p>"], expect.arrayContaining(["Ours.\n"])]);
  });
});

it("keeps the commit and says what to do when the push fails", () => {
  const author = createAuthor();
  git(author.work, "remote", "set-url", "origin", join(author.root, "gone.git"));
  expect(author.command(["post", "Kept."])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/gone.git.*The commit is kept.*git push origin live/),
  });
  git(author.work, "remote", "set-url", "origin", author.bare);
  expect(author.push()).toContain("published 1 new status");
});

it("fails when the server could not publish", () => {
  const author = createAuthor();
  git(author.bare, "config", "status.layout", "bad");
  expect(author.command(["post", "x"])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("The site is unchanged"),
  });
});

it("still gives the address when only AFTER_PUBLISH failed", () => {
  const author = createAuthor();
  git(author.bare, "config", "status.afterPublish", "false");
  const { status, stderr } = author.command(["post", "x"]);
  expect([status, author.node(/its address is (.*)/.exec(stderr)[1])]).toEqual([1, expect.any(Object)]);
});
