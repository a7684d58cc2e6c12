import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { fileOf } from "../support/archives.js";
import { createAuthor } from "../support/author.js";
import { git, readFiles, run, scratch, writeFiles } from "../support/sandbox.js";
import { manyStatuses, PUBLIC_URL, status } from "../support/site.js";
import { cli } from "../support/warm.js";

const FILES = {
  ...status("old", "2020-01-01T00:00:00Z"),
  ...status("older", "2019-01-01T00:00:00Z"),
  ...status("december", "2025-12-01T00:00:00Z"),
  ...status("january", "2026-01-01T00:00:00Z"),
  ...status("leaf", "2021-01-01T00:00:00Z", { topic: "garden" }),
  "pages/now.txt": "Now.",
};

function sparseAuthor() {
  const author = createAuthor(undefined, FILES);
  const work = join(scratch(), "sparse");
  expect(cli(author.root, ["init", work, "--sparse", "--remote", author.bare]).status).toBe(0);
  const ok = (...args) => {
    const { status, stdout, output } = cli(work, args);
    expect([status, git(work, "status", "--porcelain")], output).toEqual([0, ""]);
    return stdout.trim();
  };
  return { ...author, work, ok };
}

function checkedOut(work) {
  const paths = Object.keys(readFiles(work)).filter((path) => !path.startsWith(".git/"));
  return [...new Set(paths.map((path) => path.split("/", 2).join("/")))];
}

it("checks out the look and the newest months, which move on", () => {
  const { work, ok } = sparseAuthor();
  expect(checkedOut(work)).toEqual(["2025/12", "2026/01", "pages/now.txt", "site.json"]);
  git(work, "sparse-checkout", "add", "2019/01");
  ok("post", "--date", "2026-02-01", "February.");
  expect(checkedOut(work)).toEqual(["2019/01", "2026/01", "2026/02", "pages/now.txt", "site.json"]);
  expect(git(work, "ls-files", "--sparse").split("\n")).toEqual(expect.arrayContaining(["2020/", "topic/"]));
});

it("posts, edits and deletes any status, also after another machine has posted", () => {
  const author = sparseAuthor();
  const other = author.cloneElsewhere();
  cli(other, ["post", "--date", "2020-01-02", "Elsewhere."]);
  expect(author.node(author.ok("edit", "old", "Mended.")).content).toContain("Mended.");
  expect(author.node(author.ok("post", "--topic", "garden", "Beans.")).content).toContain("Beans.");
  expect(author.node(author.ok("edit", "last", "Peas.")).content).toContain("Peas.");
  expect(cli(author.work, ["post", "--topic", "garden", "Status leaf."]).stderr).toContain(
    "already in the topic",
  );
  author.ok("delete", "urn:test:older", `${PUBLIC_URL}/topics/garden/leaf`);
  expect(author.ok("check")).toBe("5 statuses to publish, 0 skips, 0 warnings");
  expect(checkedOut(author.work)).toEqual(["2025/12", "2026/01", "pages/now.txt", "site.json"]);
});

it("checks, imports and exports the whole site", () => {
  const { work, ok } = sparseAuthor();
  const posts = fileOf(
    "2020-01-05T10:00:00Z\tLong ago.\n2026-01-05T10:00:00Z\tLately.\n2010-01-05T10:00:00Z\tFirst.",
  );
  expect(ok("import", posts)).toMatch(/^imported 3 statuses/);
  expect(ok("import", posts)).toContain("already there: 3");
  expect(checkedOut(work)).toEqual(["2025/12", "2026/01", "pages/now.txt", "site.json"]);
  expect(readFileSync(join(work, "2026/01/05/10.00.00Z/text"), "utf8")).toBe("Lately.\n");
  expect(ok("export", "timestreams", "../export")).toMatch(/^exported 8 statuses/);
  writeFiles(work, status("by hand", "2018-01-01T00:00:00Z"));
  expect(cli(work, ["check"]).stdout).toMatch(/^9 statuses to publish/);
});

it("is suggested for a large site, and converts a clone that keeps its uncommitted work", () => {
  const author = createAuthor(undefined, FILES);
  const small = cli(author.root, ["init", "small", "--remote", author.bare]);
  // Many objects make a site large, and those of its history need no checking out.
  const commit = "commit refs/heads/live\ncommitter T <t@status.example> 0 +0000\ndata 0\n";
  const files = Array.from(
    { length: 40_000 },
    (_, it) => `M 100644 inline past/${it % 200}/${it}\ndata <<.\n${it}\n.\n`,
  );
  run("git", ["fast-import", "--quiet"], {
    cwd: author.bare,
    input: `${commit}from refs/heads/live^0\n${files.join("")}${commit}D past\n`,
  });
  const { stderr } = cli(author.root, ["init", "large", "--remote", author.bare]);
  expect([small.stderr, stderr]).toEqual(["", expect.stringContaining("status-git init --sparse /")]);

  const work = join(author.root, "large");
  writeFiles(work, status("old", "2020-01-01T00:00:00Z", { text: "Unsaved." }));
  expect(cli(author.root, /status-git (.*)/.exec(stderr)[1].split(" ")).status).toBe(0);
  expect(checkedOut(work)).toEqual(["2020/01", "2025/12", "2026/01", "pages/now.txt", "site.json"]);
});

it("finds a status without reading the others, and mends its own index", () => {
  const author = createAuthor();
  author.push({ ...FILES, ...manyStatuses(60, "2026-03-20T00:00:00Z") });
  const listed = (...args) => {
    const trace = join(scratch(), "trace");
    author.ok([...args, "--no-push"], { env: { GIT_TRACE: trace } });
    const pathspecs = readFileSync(trace, "utf8").match(/(?<=ls-tree.* --)(?: .*)?$/gm);
    return [...new Set(pathspecs.flatMap((it) => it.trim().split(" ")).map((it) => it.slice(0, 7)))];
  };
  const index = join(author.work, ".git/status-git-index");
  expect(listed("edit", `${PUBLIC_URL}/statuses/2020-01/old`, "One.")).toEqual(["2020/01"]);
  author.ok(["post", "--date", "2001-01-01", "--no-push", "Backdated."]);
  // "last" reads back to any commit of the same second as the newest, so this one must stand apart.
  const later = new Date(Date.now() + 60_000).toISOString();
  git(author.work, "commit", "--quiet", "--amend", "--no-edit", "--date", later);
  expect([listed("delete", "last"), existsSync(index)]).toEqual([["2001/01"], false]);
  author.ok(["edit", "old", "--no-push", "Two."]);
  expect(listed("edit", "urn:test:older", "Three.")).toEqual(["2019/01"]);

  writeFileSync(index, readFileSync(index, "utf8").replace('"n7"', '"n8"'));
  expect(author.ok(["edit", "n7", "--no-push", "Four."])).toContain("/n7");
  author.commit({
    "2026/03": null,
    ...status("n7", "2026-02-02T00:00:00Z"),
    ...status("n8", "2026-02-01T00:00:00Z"),
  });
  for (const reference of ["n7", "last"])
    expect(author.ok(["edit", reference, "--no-push", reference])).toContain("/2026-02/n7");
});
