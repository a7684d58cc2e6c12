import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  emptyRepository,
  fileOf,
  folderOf,
  importing,
  statusesOf,
  tarOf,
  zipOf,
} from "../support/archives.js";
import { createAuthor, script } from "../support/author.js";
import { cli, git, readFiles, run, writeFiles } from "../support/sandbox.js";
import { status } from "../support/site.js";

const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";
const ACTOR = "https://social.example/ap/users/1234";

function create(id, note) {
  const published = `2023-01-01T00:00:${String(id % 60).padStart(2, "0")}Z`;
  const object = {
    id: `${ACTOR}/statuses/${id}`,
    type: "Note",
    summary: null,
    inReplyTo: null,
    published,
    to: [PUBLIC],
    cc: [],
    content: `<p>Post ${id}.</p>`,
    attachment: [],
    ...note,
  };
  return { type: "Create", to: object.to, cc: object.cc, object };
}

const outbox = (...orderedItems) =>
  JSON.stringify({ "@context": ["x", { orderedItems: [] }], totalItems: 1, orderedItems });
const media = (url, name = null) => ({ type: "Document", url, name });

const FILES = {
  "actor.json": "{}",
  "media_attachments/files/1/a b.png": "picture",
  "media_attachments/files/2/b.mp4": "video",
  "media_attachments/files/3/empty.png": "",
  "outbox.json": outbox(
    create(1, {
      content: `<p>R&amp;D &lt;b&gt; &#39;x&#39;<br />see <a href="https://l.example/a/long/path?a=1&amp;b=2"><span class="invisible">https://</span><span class="ellipsis">l.example/a/lo</span><span class="invisible">ng</span></a></p><p><span class="h-card"><a href="https://o.example/@x" class="mention">@<span>x</span></a></span> :emoji: <a href="javascript:x">no</a></p>`,
      inReplyTo: "https://o.example/1",
      updated: "2024-01-01T00:00:00Z",
      tag: [{ type: "Emoji", icon: { url: "https://social.example/e.png" } }],
    }),
    create(2, {
      summary: "Food",
      content: "",
      attachment: [
        media("/system/media_attachments/files/1/a%20b.png", "A\ncake"),
        media("https://cdn.example/x/media_attachments/files/2/b.mp4"),
      ],
    }),
    create(3, {
      sensitive: true,
      attachment: [
        media("/media_attachments/files/3/empty.png"),
        media("media_attachments/files/4/missing.png"),
      ],
    }),
    create(4, {
      type: "Question",
      anyOf: [
        { name: "Tea", replies: { totalItems: 1 } },
        { name: "Coffee", replies: { totalItems: 2 } },
      ],
    }),
    create(64, { content: undefined, contentMap: { de: "<p>Gleiche Zeit.</p>" } }),
    create(5, { to: [`${ACTOR}/followers`], cc: [PUBLIC] }),
    create(6, { to: [`${ACTOR}/followers`], content: "secret" }),
    create(7, {
      to: [],
      cc: [],
      content: "secret",
      attachment: [media("/media_attachments/files/1/a b.png")],
    }),
    create(8, { to: undefined, cc: undefined, content: "secret" }),
    { type: "Announce", to: [PUBLIC], object: "https://o.example/2" },
    create(9, { published: "yesterday" }),
    null,
  ),
};

describe.each([
  ["a folder", folderOf],
  ["a zip", zipOf],
  ["a tar.gz", tarOf],
  [
    "a zip of a folder",
    (files) => zipOf(Object.fromEntries(Object.entries(files).map(([name, it]) => [`archive/${name}`, it]))),
  ],
  ["its outbox.json", (files) => join(folderOf(files), "outbox.json")],
])("a Mastodon archive as %s", (_, pack) => {
  it("gives its public posts, and says what was left out and why", async () => {
    const { status, stdout, stderr, statuses, work } = await importing(pack(FILES));
    expect(statuses).toMatchObject([
      {
        ...{
          id: "1",
          identifier: `${ACTOR}/statuses/1`,
          created: "2023-01-01T00:00:01Z",
          replyTo: "https://o.example/1",
        },
        text: `R&D <b> 'x'\nsee <https://l.example/a/long/path?a=1&b=2>\n\n<https://o.example/@x>="@x" :emoji: no`,
      },
      {
        text: "",
        summary: "Food",
        attachments: [
          { extension: "png", description: "A\ncake", content: "picture" },
          { extension: "mp4", content: "video" },
        ],
      },
      { text: "Post 3.", summary: "Sensitive content", attachments: [] },
      { text: "Post 4.\n\n- Tea (1 vote)\n- Coffee (2 votes)" },
      { text: "Gleiche Zeit.", created: "2023-01-01T00:00:04Z" },
    ]);
    expect(stdout).toMatch(
      /^imported 5 statuses with 2 attachments\nalready there: 0\nleft out: 7\n {2}1 unlisted.*\n {2}3 followers-only or direct\n {2}1 boosted\n {2}2 that could not be read/,
    );
    expect(stderr).toMatch(
      /empty.png is empty.*\n.*missing.png is not in the archive.*\n.*record 11: "yesterday" is no time.*\n.*record 12/,
    );
    expect([status, git(work, "rev-list", "--all", "--count"), git(work, "status", "--porcelain")]).toEqual([
      0,
      "1",
      "",
    ]);
    expect(git(work, "cat-file", "--batch-all-objects", "--batch")).not.toContain("secret");
  });
});

it("adds nothing the second time, even to a topic, and unlisted posts only on request", async () => {
  const path = folderOf(FILES);
  const { work } = await importing(path);
  expect((await importing(path, ["--topic", "old"], work)).stdout).toMatch(
    /^imported 0 statuses\nalready there: 5/,
  );
  expect(git(work, "rev-list", "--count", "HEAD")).toBe("1");
  const { statuses } = await importing(path, ["--unlisted", "--topic", "old"], work);
  expect(statuses.filter(({ topic }) => topic === "old")).toMatchObject([{ text: "Post 5." }]);
});

it("changes nothing in a dry run", async () => {
  const work = emptyRepository();
  const before = readFiles(work);
  expect((await importing(tarOf(FILES), ["--dry-run"], work)).stdout).toMatch(
    /^would import 5 statuses with 2 attachments/,
  );
  expect(readFiles(work)).toEqual(before);
});

it("does not push, and leaves staged and uncommitted work alone", async () => {
  const author = createAuthor();
  author.push(status("1", "2023-01-05T00:00:00Z"));
  writeFiles(author.work, { "pages/a.txt": "Staged." });
  git(author.work, "add", "--all");
  writeFiles(author.work, status("draft", "2023-01-01T00:00:01Z", { directory: "2023/01/01/00.00.01Z" }));
  const before = git(author.work, "status", "--porcelain", "-uall");
  await importing(folderOf(FILES), [], author.work);
  expect([
    git(author.work, "status", "--porcelain", "-uall"),
    git(author.work, "rev-list", "--count", "origin/live.."),
  ]).toEqual([before, "1"]);
  expect(author.push()).toMatch(/^published 5 new statuses \(6 in all\)/);
});

it.each(["fast-import", "read-tree", "checkout-index", "HEAD"])(
  "can be run again after being killed at %s",
  async (step) => {
    const [path, work] = [folderOf(FILES), emptyRepository()];
    cli(work, ["init"]);
    const real = run("sh", ["-c", "command -v git"]).stdout.trim();
    const pattern = step === "HEAD" ? "update-ref*HEAD" : step;
    const fake = script(`case "$*" in *${pattern}*) kill -9 $PPID; exit 1;; esac; exec ${real} "$@"`);
    symlinkSync(fake, join(fake, "../git"));
    expect(
      cli(work, ["import", path], { env: { PATH: `${join(fake, "..")}:${process.env.PATH}` } }).status,
    ).toBe(null);
    expect((await importing(path, [], work)).statuses).toEqual((await importing(path)).statuses);
    expect(git(work, "status", "--porcelain")).toBe("");
  },
);

it("can be run again after being killed while it writes a post's files", async () => {
  const [path, work] = [folderOf(FILES), emptyRepository()];
  const real = run("sh", ["-c", "command -v git"]).stdout.trim();
  const twoFiles = `tr '\\0' '\\n' | head -n 2 | tr '\\n' '\\0' | ${real} "$@"`;
  const fake = script(
    `case "$*" in *checkout-index*) ${twoFiles}; kill -9 $PPID; exit 1;; esac; exec ${real} "$@"`,
  );
  symlinkSync(fake, join(fake, "../git"));
  cli(work, ["import", path], { env: { PATH: `${join(fake, "..")}:${process.env.PATH}` } });
  expect(Object.keys(readFiles(join(work, "2023")))).toHaveLength(2);
  expect((await importing(path, [], work)).statuses).toHaveLength(5);
  expect(git(work, "status", "--porcelain")).toBe("");
});

it.each([
  [
    () => folderOf({ "a/outbox.json": outbox(), "b/outbox.json": outbox() }),
    "an archive in a and another in b. Import each by itself.\n",
  ],
  [() => fileOf(outbox(create(1)), "outbox (1).json"), "Give the whole archive"],
  [() => "no-such.zip", "no such file or folder. Check the path.\n"],
])("says what to give instead (%#)", async (path, advice) => {
  expect(await importing(path())).toMatchObject({ status: 1, stderr: expect.stringContaining(advice) });
});

it("imports what there is of an outbox that broke off, in UTF-16", async () => {
  const cut = Buffer.from(`\uFEFF${outbox(create(1), create(2)).slice(0, -30)}`, "utf16le");
  const { stderr, statuses } = await importing(folderOf({ "outbox.json": cut }));
  expect([stderr, statuses.length]).toEqual([expect.stringContaining("after record 1: it breaks off"), 1]);
});

it("reaches nothing outside the archive", async () => {
  const urls = [
    "/media_attachments/../../private.png",
    "/media_attachments/link.png",
    "/media_attachments/linked/private.png",
    "../private.png",
  ];
  const root = folderOf({
    "private.png": "private",
    "archive/media_attachments/.keep": "",
    "archive/outbox.json": outbox(create(1, { attachment: urls.map((url) => media(url)) })),
  });
  symlinkSync(join(root, "private.png"), join(root, "archive/media_attachments/link.png"));
  symlinkSync(root, join(root, "archive/media_attachments/linked"));
  run("tar", ["-cPzf", "../archive.tar.gz", ".", "../private.png"], { cwd: join(root, "archive") });
  for (const path of ["archive", "archive.tar.gz"]) {
    const { stdout, work } = await importing(join(root, path));
    expect([stdout, await statusesOf(work)]).toMatchObject([
      expect.stringContaining("media files left out: 4"),
      [{ attachments: [] }],
    ]);
  }
});

it("skips a post or a file that is over its limit", async () => {
  const posts = outbox(
    create(1, { content: "x".repeat(2 ** 20) }),
    create(2, { content: "<b>".repeat(300) }),
    create(3, { attachment: [media("/media_attachments/a.mp4")] }),
  );
  const path = folderOf({ "outbox.json": posts, "media_attachments/a.mp4": Buffer.alloc(100 * 2 ** 20 + 1) });
  const { stderr, statuses } = await importing(path);
  expect([stderr, statuses.length]).toEqual([
    expect.stringMatching(/limit of 1 MiB.*\n.*nested more than.*\n.*limit of 100 MiB/),
    1,
  ]);
});

it("names the formats for a file that is none of them, and says when an archive is damaged", async () => {
  for (const path of [
    fileOf("Dear diary"),
    fileOf(""),
    fileOf("<html></html>"),
    fileOf('{"a": 1}'),
    zipOf({ a: "1", b: "2" }),
  ]) {
    expect(await importing(path)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Mastodon or Twitter.*Time Streams.*twtxt.*JSON Feed/),
    });
  }
  for (const path of [zipOf(FILES), tarOf(FILES)]) {
    writeFileSync(path, readFileSync(path).subarray(0, 300));
    expect(await importing(path)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: cannot import .*whole/),
    });
  }
});
