import { join } from "node:path";
import { expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { png } from "../support/images.js";
import { git, scratch, writeFiles } from "../support/sandbox.js";
import { PUBLIC_URL, status } from "../support/site.js";
import { cli } from "../support/warm.js";

const PERMALINK = `${PUBLIC_URL}/statuses/2026-03/one`;
const STATUSES = {
  ...status("one", "2026-03-02T10:15:00Z", {
    directory: "2026/03/02/x",
    files: {
      x_status_git_other: "kept",
      "x_status_git_media_1.png": png(1, 1),
      "x_status_git_media_1.alt.txt": "First",
      "x_status_git_media_2.png": png(2, 1),
    },
  }),
  ...status("two", "2026-03-03T00:00:00Z"),
  ...status("one", "2026-01-01T00:00:00Z", { topic: "taken", identifier: "urn:test:other", text: "Other." }),
};
const newAuthor = () => createAuthor(undefined, STATUSES);

it("describes, adds and removes attachments", () => {
  const author = newAuthor();
  const picture = join(scratch(), "c.png");
  writeFiles("/", { [picture]: png(3, 1) });
  const edit = (...flags) => {
    author.ok(["edit", PERMALINK, ...flags]);
    return author.node(PERMALINK).attachment?.map(({ width, description }) => [width, description]);
  };
  expect(edit("--alt", "", "--alt", "B")).toEqual([
    [1, undefined],
    [2, "B"],
  ]);
  expect(edit("--attachment", "1", "--alt", "A")).toEqual([
    [1, "A"],
    [2, "B"],
  ]);
  expect(edit("--detach", "1", "--attach", picture, "--alt", "C")).toEqual([
    [2, "B"],
    [3, "C"],
  ]);
  expect(edit("--detach", "all")).toBeUndefined();
  expect(git(author.work, "ls-files", "2026/03/02")).not.toContain("media");
});

it("refuses what would put a description on the wrong picture, empty a status, or take a permalink", () => {
  const author = newAuthor();
  const refusal = (...args) => author.command(["edit", PERMALINK, ...args]).stderr;
  expect(refusal("--alt", "Which?")).toContain(
    '2 attachments:\n  1  image/png  "First"\n  2  image/png  (no description)',
  );
  expect(refusal("--detach", "3")).toContain('there is no attachment "3"');
  expect(refusal("", "--detach", "all")).toContain("would be empty");
  expect(refusal("--topic", "taken")).toContain("/topics/taken/one is the permalink of topic/taken/");
  expect(refusal("--at", "tomorrow 9:00")).toContain("only a draft");
  expect(refusal("--topic", "", "--date", "2026-03-02T10:15:00Z", "--markup", "plain")).toBe(
    "nothing was changed.\n",
  );
  expect(git(author.work, "rev-list", "--count", "HEAD")).toBe("2");
});

it("stores the time of an edit, for pages and feeds", () => {
  const author = newAuthor();
  const start = Math.floor(Date.now() / 1000) * 1000;
  author.ok(["edit", PERMALINK, "--reply-to", "https://a.example/1"], { env: { TZ: "Asia/Tokyo" } });
  const { updated, created, inReplyTo } = author.node(PERMALINK);
  expect([created, inReplyTo, updated.slice(-6)]).toEqual([
    "2026-03-02T10:15:00Z",
    "https://a.example/1",
    "+09:00",
  ]);
  expect(Date.parse(updated)).toBeGreaterThanOrEqual(start);
  expect(author.read("statuses/2026-03/one.page.html")).toMatch(/<time class="dt-updated"[^>]*>edited</);
  expect(author.read("statuses/2026-03/two.page.html")).not.toContain("edited");
  for (const feed of ["statuses/index.atom", "statuses/2026-03/index.atom"])
    expect(author.read(feed).match(/(?<=<updated>)[^<]+/g)).toEqual([
      updated,
      "2026-03-03T00:00:00Z",
      updated,
    ]);
  expect(author.json("statuses/index.json").items[1]).toMatchObject({
    date_published: "2026-03-02T10:15:00.000Z",
    date_modified: new Date(updated).toISOString(),
  });
  expect(author.read("statuses/index.rss")).toContain("<pubDate>Mon, 02 Mar 2026 10:15:00 GMT");
  author.ok(["edit", PERMALINK, "--reply-to", ""]);
  expect(author.node(PERMALINK)).not.toHaveProperty("inReplyTo");
});

it("moves a status with all its files, keeps every old permalink, and does not make it the last", () => {
  const author = newAuthor();
  const last = author.ok(["post", "Last."]);
  const moved = author.command(["edit", PERMALINK, "--topic", "é y"]);
  expect([moved.stdout, moved.stderr]).toEqual([
    `${PUBLIC_URL}/topics/%C3%A9%20y/one\n`,
    "published 1 edited status (4 in all):\n",
  ]);
  const permalink = author.ok(["edit", PERMALINK, "--topic", "", "--date", "2020-05-06 07:08"]);
  expect(permalink).toBe(`${PUBLIC_URL}/statuses/2020-05/one`);
  expect(author.node(permalink)).toMatchObject({
    identifier: "urn:test:one",
    attachment: [{ description: "First" }, {}],
  });
  expect(git(author.work, "show", "HEAD:2020/05/06/07.08.00Z/x_status_git_other")).toBe("kept");
  for (const old of ["statuses/2026-03/one", "topics/é y/one"])
    expect(author.read(`${old}.page.html`)).toContain('url=/statuses/2020-05/one"');
  expect(author.files()).toEqual(author.freshFiles());

  const id = last.split("/").at(-1);
  expect(author.ok(["edit", "last", "--topic", "t"])).toBe(`${PUBLIC_URL}/topics/t/${id}`);
  expect(author.ok(["edit", "last", "--topic", ""])).toBe(last);
  author.ok(["delete", "urn:test:one"]);
  expect([author.has("statuses/2026-03/one.page.html"), author.has("topics/é y")]).toEqual([false, false]);
  expect(author.files()).toEqual(author.freshFiles());
});

it("joins an edit with another machine's edit or move of the same status", () => {
  const author = newAuthor();
  const other = author.cloneElsewhere();
  expect(cli(other, ["edit", "--no-push", PERMALINK, "New."]).status).toBe(0);
  author.ok(["edit", PERMALINK, "--topic", "t"]);
  author.ok(["edit", "--no-push", "urn:test:one", "--title", "T"]);
  expect(cli(other, ["edit", "urn:test:one", "--cw", "Mind"]).status).toBe(0);
  author.ok(["edit", "urn:test:one", "--language", "fr"]);
  expect(author.node(`${PUBLIC_URL}/topics/t/one`)).toMatchObject({
    title: "T",
    content: expect.stringContaining("New."),
  });
  expect(author.command(["check"]).stdout).toBe("3 statuses to publish, 0 skips, 0 warnings\n");
});

it.each([
  ["deleted", ["delete", PERMALINK]],
  ["moved", ["edit", PERMALINK, "--topic", "other"]],
])("does not bring back or double a status that another machine has %s", (_, command) => {
  const author = newAuthor();
  author.ok(["edit", "--no-push", PERMALINK, "--topic", "t"]);
  cli(author.cloneElsewhere(), command);
  expect(author.command(["post", "Next."])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("changed both here and on the remote"),
  });
  expect(author.has("topics/t")).toBe(false);
});
