import { linkSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  emptyRepository,
  fileOf,
  folderOf,
  importing,
  objectsOf,
  statusesOf,
  tarOf,
  zipOf,
} from "../support/archives.js";
import { createAuthor, script } from "../support/author.js";
import { CLI, coldCli, git, readFiles, run, writeFiles } from "../support/sandbox.js";
import { status } from "../support/site.js";
import { cli } from "../support/warm.js";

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
        text: `R&D <b> 'x'\nsee <https://l.example/a/long/path?a=1&b=2>="https://l.example/a/long/path?a=1&b=2"\n\n<https://o.example/@x>="@x" :emoji: no`,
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
  expect(statuses.filter(({ topic }) => topic === "old")).toMatchObject([
    { text: "Post 5.", visibility: "unlisted" },
  ]);
  expect(statuses.filter(({ visibility }) => visibility)).toHaveLength(1);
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
      (await coldCli(work, ["import", path], { env: { PATH: `${join(fake, "..")}:${process.env.PATH}` } }))
        .status,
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
  await coldCli(work, ["import", path], { env: { PATH: `${join(fake, "..")}:${process.env.PATH}` } });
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

it.each(["outbox.JSON", "Outbox.json"])("imports an archive whose posts are in %s", async (name) => {
  const attachment = [media("/media_attachments/b.mp4")];
  const folder = folderOf({ [name]: outbox(create(1, { attachment })), "media_attachments/b.mp4": "video" });
  for (const path of [folder, join(folder, name)])
    expect((await importing(path)).statuses).toMatchObject([{ attachments: [{ content: "video" }] }]);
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
    expect.stringMatching(/limit of 1 MiB[^]*nested more than[^]*limit of 100 MiB/),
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

it("takes only what is marked public, in Mastodon and its forks", async () => {
  const secret = (id, note) => create(id, { content: "secret", ...note });
  const { stdout, output, statuses, work } = await importing(
    folderOf({
      "outbox.json": outbox(
        create(1, { to: "as:Public", visibility: "public", localOnly: false }),
        create(2, { content: "Here 👁️" }),
        secret(3, { localOnly: "true" }),
        secret(4, { local_only: true }),
        secret(5, { directMessage: true }),
        secret(6, { visibility: "mutuals" }),
        secret(7, { visibility: "unlisted" }),
        secret(8, { type: "ChatMessage" }),
        secret(9, { type: undefined }),
        secret(10, { to: ["https://social.example/#Public"] }),
        { ...secret(11), to: [`${ACTOR}/followers`] },
        { ...secret(12), type: "Update" },
      ),
    }),
  );
  expect(statuses.map(({ id }) => id)).toEqual(["1", "2"]);
  expect(stdout).toMatch(/left out: 10\n[^]*1 status from 2023-01-01 to 2023-01-01 may not have been public/);
  expect(output + objectsOf(work)).not.toContain("secret");
});

it.each([
  [`{"totalItems":3,"orderedItems":[],"orderedItems":[${JSON.stringify(create(1))}]}`, 0, "would import 1"],
  [JSON.stringify({ orderedItems: [create(1)], totalItems: 40 }), 1, "40 posts, but 1 could be found"],
  ['{"totalItems":0,"orderedItems":[]}', 0, "would import 0"],
  ['{"items":[{}]}', 1, "no posts were found"],
  [outbox(create(1), "x").replace('"x"]', "secret]"), 1, "after record 1: it is not valid JSON"],
])("holds an outbox against its total, and says when it is damaged (%#)", (content, status, words) => {
  const result = cli(emptyRepository(), ["import", "--dry-run", fileOf(content, "outbox.json")]);
  expect(result).toMatchObject({ status, output: expect.stringContaining(words) });
  expect(result.output).not.toContain("secret");
});

it("finds media at any depth, by a decomposed name, and behind a hard link", async () => {
  const deep = "media_attachments/files/1/2/3/4/5/6/original";
  const attachment = ["caf%C3%A9.png", "twin.png"].map((name) => media(`/${deep}/${name}`));
  const root = folderOf({
    "a/b/c/d/outbox.json": outbox(create(1, { attachment })),
    [`a/b/c/d/system/${deep}/cafe\u0301.png`]: "picture",
  });
  const inner = join(root, "a/b/c/d/system", deep);
  linkSync(join(inner, "cafe\u0301.png"), join(inner, "twin.png"));
  run("tar", ["-czf", "all.tgz", "a"], { cwd: root });
  for (const path of ["a", "all.tgz"])
    expect((await importing(join(root, path))).statuses).toMatchObject([
      { attachments: [{ content: "picture" }, { content: "picture" }] },
    ]);
});

it("names an earlier import's posts in commands that a shell takes as they are", async () => {
  const posts = (to) =>
    folderOf({ "outbox.json": outbox(create(1, { to }), create(2, { to: [], cc: [PUBLIC] })) });
  const { work } = await importing(posts([PUBLIC]), ["--unlisted", "--topic", "it's $(old)"]);
  const { stdout } = await importing(posts([]), ["--dry-run"], work);
  expect(stdout).toMatch(
    /took 1 status that would now be left out.*\n.*\/1: followers-only[^]*with --unlisted took 1 status/,
  );
  const [command] = stdout.match(/(?<=status-git )delete .*/);
  run("sh", ["-c", `"$0" "$1" ${command}`, process.execPath, CLI], { cwd: work });
  expect(await statusesOf(work)).toMatchObject([{ id: "2" }]);
});

describe("importing again", () => {
  const picture = (name) => media(`/media_attachments/${name}.png`, `Of ${name}`);
  const posts = outbox(
    create(1, { attachment: ["a", "b", "c"].map(picture) }),
    create(2, { content: "", attachment: [picture("d")] }),
    create(3, { attachment: ["b", "e"].map(picture) }),
    create(4, { attachment: [picture("f")] }),
  );
  const archive = (names, contentOf = (name) => name) =>
    folderOf({
      "outbox.json": posts,
      ...Object.fromEntries([...names].map((name) => [`media_attachments/${name}.png`, contentOf(name)])),
    });
  const described = (name, description = `Of ${name}`) => ({ content: name, description });

  it("adds missing media in order, and undoes nothing that the author did", async () => {
    const { work } = await importing(archive("b"));
    writeFiles(join(work, "2023/01/01"), {
      "00.00.01Z/text": "Reworded.",
      "00.00.01Z/x_status_git_media_1.alt": "Better",
      "00.00.01Z/x_status_git_media_2.gif": "own",
      "00.00.03Z/x_status_git_media_1.png": null,
      "00.00.03Z/x_status_git_media_1.alt": null,
    });
    git(work, "add", "--all");
    git(work, "commit", "--quiet", "--message", "Edit");
    writeFiles(work, { "2023/01/01/00.00.04Z/text": "Half done." });

    const { stdout, stderr, statuses } = await importing(archive("abcdef"), [], work);
    expect(statuses).toMatchObject([
      {
        text: "Reworded.",
        attachments: [described("a"), described("b", "Better"), described("c"), { content: "own" }],
      },
      { text: "", attachments: [described("d")] },
      { attachments: [described("e")] },
      { attachments: [] },
    ]);
    expect(stdout).toMatch(
      /^imported 0 statuses\nalready there: 4\nleft out: 0\nadded 4 attachments to 3 statuses/,
    );
    expect(stderr).toContain("00.00.04Z: no media was added, as it has uncommitted changes");
    expect(git(work, "status", "--porcelain")).toBe("M 2023/01/01/00.00.04Z/text");
    expect((await importing(archive("abcdef"), [], work)).stdout).not.toContain("added");
  });

  it("does not double pictures that a newer archive holds in other bytes", async () => {
    const { work, statuses } = await importing(archive("abcdef"));
    const again = await importing(
      archive("abcdef", (name) => `smaller ${name}`),
      [],
      work,
    );
    expect(again.statuses).toEqual(statuses);
  });
});

it("says that an attachment names no file, and keeps its post", async () => {
  const attachment = [media({ href: 1 }), media("")];
  const { statuses, stderr } = await importing(
    folderOf({ "outbox.json": outbox(create(1, { attachment })) }),
  );
  expect(statuses).toMatchObject([{ text: "Post 1.", attachments: [] }]);
  expect(stderr.match(/record 1: an attachment names no file, so the post goes without it/g)).toHaveLength(2);
});
