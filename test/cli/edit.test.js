import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { createAuthor, script } from "../support/author.js";
import { CLI, git, writeFiles } from "../support/sandbox.js";
import { PUBLIC_URL, status } from "../support/site.js";

const PERMALINK = `${PUBLIC_URL}/statuses/2026-03/a%20b`;

function authorWithStatuses() {
  return createAuthor(undefined, STATUSES);
}

const STATUSES = {
  ...status("a b", "2026-03-02T10:15:00Z", {
    directory: "2026/03/02/x",
    files: { text: null, "Text.txt": "Old.", "2=heading": "Title", x_status_git_other: "kept" },
  }),
  ...status("twin", "2026-04-01T00:00:00Z"),
  ...status("twin", "2026-01-01T00:00:00Z", { topic: "t", identifier: "urn:test:other" }),
};

it.each([PERMALINK, `${PERMALINK}/`, "/2026-03/a%20b", "urn:test:a%20b", "a b", "a", "urn:test:a"])(
  "edits %s, keeping identifier and permalink",
  (reference) => {
    const author = authorWithStatuses();
    const before = author.node(PERMALINK);
    expect(author.ok(["edit", reference, "New."])).toBe(PERMALINK);
    const content = before.content.replace("Old.", "New.");
    expect(author.node(PERMALINK)).toEqual({ ...before, content, updated: expect.any(String) });
    expect(git(author.work, "show", "--name-only", "--format=")).toBe(
      "2026/03/02/x/Text.txt\n2026/03/02/x/x_status_git_edited",
    );
  },
);

it("opens the text in the editor, and sets or removes a title or warning alone", () => {
  const author = authorWithStatuses();
  author.ok(["edit", PERMALINK], { env: { EDITOR: script('echo More. >> "$1"') } });
  author.ok(["edit", PERMALINK, "--title", "", "--cw", "Mind"]);
  expect(author.node(PERMALINK)).toMatchObject({
    summary: "Mind",
    content: expect.stringContaining("Old.<br/>More."),
  });
  expect(author.node(PERMALINK)).not.toHaveProperty("title");
  expect(author.command(["edit", PERMALINK], { env: { EDITOR: "true" } })).toMatchObject({
    status: 0,
    stderr: "nothing was changed.\n",
  });
});

it("takes last to be what was posted last, or after a commit of many, the newest", () => {
  const author = authorWithStatuses();
  const backdated = author.ok(["post", "--date", "2001-01-01", "Backdated."]);
  expect(author.ok(["edit", "last", "Mended."])).toBe(backdated);
  expect(author.command(["delete", "last"]).stderr).toMatch(
    /^deleted "Mended.".*\nremoved 1 status \(3 in all\)/,
  );
  expect(author.node(backdated)).toBeUndefined();
  expect(author.ok(["edit", "last", "Newest."])).toBe(`${PUBLIC_URL}/statuses/2026-04/twin`);
});

it("follows an edit in refusing a topic's text twice", () => {
  const author = createAuthor();
  author.ok(["post", "-t", "t", "One."]);
  author.ok(["edit", "last", "Two."]);
  expect(author.command(["post", "-t", "t", "Two."]).status).toBe(1);
  author.ok(["post", "-t", "t", "One."]);
  expect(author.command(["edit", "last", "Two."]).status).toBe(1);
  expect(author.json("topics/t/index.jsonld").items).toHaveLength(2);
});

it("deletes every file of a status, down to an empty repository", () => {
  const author = authorWithStatuses();
  author.push({ "site.json": null });
  for (const reference of [PERMALINK, "urn:test:other", "twin"]) author.ok(["delete", reference]);
  expect([
    git(author.work, "ls-files"),
    git(author.work, "status", "--porcelain"),
    author.json("statuses/index.jsonld").items,
  ]).toEqual(["", "", []]);
});

it("refuses an unknown or ambiguous status, an empty text, and to overwrite uncommitted words", () => {
  const author = authorWithStatuses();
  const refusal = (...args) => {
    const { status, stderr } = author.command(args);
    return status === 1 && stderr;
  };
  expect(refusal("delete", "none")).toContain('no status here is "none"');
  expect(refusal("delete", "twin")).toContain("fits several statuses");
  expect(refusal("edit", PERMALINK, " ")).toContain("use status-git delete");
  writeFiles(author.work, { "2026/03/02/x/Text.txt": "Unsaved." });
  expect(refusal("delete", PERMALINK)).toContain("uncommitted changes");
  expect(git(author.work, "rev-list", "--count", "HEAD")).toBe("2");
});

it("does not let a kept draft undo a later edit", () => {
  const author = authorWithStatuses();
  author.command(["edit", PERMALINK], { env: { EDITOR: script('echo Stale. > "$1"; exit 1') } });
  author.ok(["edit", PERMALINK, "Mended."]);
  author.ok(["edit", PERMALINK], { env: { EDITOR: script('echo More. >> "$1"') } });
  expect(author.node(PERMALINK).content).toContain("<p>Mended.<br/>More.</p>");
});

it("overwrites no change that was made while the editor was open, and keeps the text", () => {
  const author = authorWithStatuses();
  const EDITOR = script(`echo Mine. > "$1"; '${process.execPath}' '${CLI}' edit 'a b' Meanwhile.`);
  const { status: exit, stderr } = author.command(["edit", PERMALINK], { env: { EDITOR } });
  const [, kept] = /changed while you wrote.*\nYour text is kept in (.*\.txt)\.\n$/.exec(stderr);
  expect([exit, readFileSync(kept, "utf8")]).toEqual([1, "Mine.\n"]);
  expect(author.node(PERMALINK).content).toContain("Meanwhile.");
});

it("says so when an edit that is repeated was never pushed", () => {
  const author = authorWithStatuses();
  author.ok(["edit", PERMALINK, "--no-push", "New."]);
  expect(author.command(["edit", PERMALINK, "New."]).stderr).toContain("not published yet. Run git push");
});
