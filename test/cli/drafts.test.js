import { join } from "node:path";
import { expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { png } from "../support/images.js";
import { CLI, git, readFiles, ROOT, scratch, writeFiles } from "../support/sandbox.js";
import { ask, freePort, startDaemon } from "../support/servers.js";
import { PUBLIC_URL, status } from "../support/site.js";
import { cli } from "../support/warm.js";

it("keeps a draft in git and out of the site, until another machine publishes it with the present time", () => {
  const author = createAuthor();
  const before = author.files();
  const picture = join(scratch(), "a.png");
  writeFiles("/", { [picture]: png(2, 2) });
  const flags = [
    "--topic",
    "t",
    "--date",
    "2001-01-01",
    "--cw",
    "Mind",
    "--attach",
    picture,
    "--alt",
    "A dot",
  ];
  const { stdout, stderr } = author.command(["post", "--draft", ...flags, "Secret."]);
  const id = stdout.trim();
  expect(stderr).toMatch(new RegExp(`^the site is up to date.*\nkept as a draft.*publish ${id}\n$`));
  expect(author.ok(["edit", "last", "--title", "T", "--topic", "u", "Secret, mended."])).toBe(id);
  expect(author.files()).toEqual(before);
  expect(author.freshFiles()).toEqual(before);
  expect(JSON.stringify(readFiles(join(author.bare, "status-build")))).not.toContain("Secret");
  // Other publishers look in the years and topic/, and release 1.0 reports any 3= or 4= file elsewhere.
  for (const path of git(author.work, "ls-files").split("\n"))
    expect(path).toMatch(/^site\.json$|^drafts\/\w+\/(?![34]=)/);
  expect(author.ok(["check"])).toBe("0 statuses to publish, 0 skips, 0 warnings, and 1 draft");

  const other = author.cloneElsewhere();
  expect([cli(other, ["list"]).stdout, cli(other, ["list", "--drafts"]).stdout]).toEqual([
    "",
    `${id.slice(0, 7)}  2001-01-01 00:00  u  T: (Mind) Secret, mended. [A dot]\n`,
  ]);
  const start = Math.floor(Date.now() / 1000) * 1000;
  const permalink = cli(other, ["publish", id.slice(0, 5)]).stdout.trim();
  expect(permalink).toBe(`${PUBLIC_URL}/topics/u/${id}`);
  const node = author.node(permalink);
  expect(node).toMatchObject({ title: "T", summary: "Mind", attachment: [{ description: "A dot" }] });
  expect([Date.parse(node.created) >= start, node.updated]).toEqual([true, undefined]);
  expect(git(other, "ls-files")).not.toContain("draft");
  expect(cli(other, ["publish", id]).stderr).toContain("is published already");

  expect(author.command(["publish", id]).stderr).toContain("is published already");
  expect(author.ok(["check"])).toBe("1 status to publish, 0 skips, 0 warnings");
});

it("takes last to be the last draft for publish, and whatever came last for delete", () => {
  const author = createAuthor();
  expect(author.command(["publish", "last"]).stderr).toContain("there are no drafts");
  const [first, second] = ["One.", "Two."].map((text) => author.ok(["post", "--no-push", "--draft", text]));
  author.ok(["post", "--no-push", "Three."]);
  expect(author.ok(["publish", "--no-push", "last"])).toContain(second);
  for (const text of ["Two.", "Three.", "One."])
    expect(author.command(["delete", "--no-push", "last"]).stderr).toContain(`deleted "${text}"`);
  expect(git(author.work, "ls-files")).not.toContain(first);
});

it("shows drafts in serve, marked", async () => {
  const author = createAuthor();
  const id = author.ok(["post", "--no-push", "--draft", "--topic", "t", "Unsure."]);
  author.ok(["post", "--no-push", "--at", "2999-01-01", "--title", "Later", "Soon."]);
  const port = await freePort();
  const { seen } = await startDaemon(port, process.execPath, [CLI, "serve", "--port", String(port)], {
    cwd: author.work,
  });
  await expect.poll(() => seen.stdout, { timeout: 60_000 }).toContain("serving");
  const page = async (route) => (await ask(`http://127.0.0.1:${port}`, route)).body;
  expect(await page(`/topics/t/${id}`)).toMatch(/>Draft<\/h1>.*Unsure\./s);
  expect(await page("/")).toMatch(/>Scheduled draft: Later<\/h2>.*Soon\./s);
  author.ok(["delete", "--no-push", id]);
  await expect.poll(() => page("/"), { timeout: 60_000 }).not.toContain("Unsure.");
});

it("opens the drafts that version 1.0 of their format stored, and names those that it cannot", () => {
  const author = createAuthor();
  const stored = readFiles(join(ROOT, "test/fixtures/released/drafts-1.0"), null);
  const future = {
    "drafts/new/draft.version": "x_status_git_draft_9.0",
    "drafts/new/text": "x",
    "drafts/new/draft.identifier": "urn:a",
    "drafts/new/draft.due": "2001-01-01",
  };
  expect(author.push({ ...stored, ...future, "drafts/notes/text": "Mine." })).not.toContain("skipped");
  const listed = author.command(["list", "--drafts", "--json"]);
  expect(
    listed.stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    {
      id: "5b1d0c7e42aa",
      draft: "scheduled",
      created: "2999-03-02T09:00:00+01:00",
      topic: "garden",
      markup: "markdown",
      text: "Sow the *beans*.",
    },
    {
      id: "3f9c2a71d0be",
      draft: "kept",
      title: "Unsure",
      identifier: "urn:uuid:0e6f5a52-7c0b-4d1e-9a34-3f9c2a71d0be",
    },
  ]);
  for (const said of [
    listed.stderr,
    author.command(["check"]).stderr,
    author.byHand(["--release-due"]).stderr,
  ])
    expect(said).toMatch(/^\w+ drafts\/new: unknown format version "x_status_git_draft_9.0"[^\n]*\n$/);
  expect(author.has("statuses/2001-01")).toBe(false);
});

it("works in a sparse clone", () => {
  const author = createAuthor();
  author.push({
    ...status("a", "2020-01-01T00:00:00Z"),
    ...status("b", "2020-02-01T00:00:00Z"),
    ...status("c", "2020-03-01T00:00:00Z"),
  });
  author.ok(["init", "--sparse"]);
  const id = author.ok(["post", "--no-push", "--draft", "--topic", "t", "Mine."]);
  expect(readFiles(join(author.work, "drafts"))[`${id}/text`]).toBe("Mine.\n");
  author.ok(["edit", "--no-push", "a", "--topic", "t"]);
  author.ok(["publish", "last"]);
  expect([
    author.json("topics/t/index.jsonld").items.length,
    git(author.work, "status", "--porcelain"),
  ]).toEqual([2, ""]);
});
