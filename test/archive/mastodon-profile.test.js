import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { emptyRepository, folderOf, importing, zipOf } from "../support/archives.js";
import { png, pngChunk } from "../support/images.js";
import { accountFiles, collectionOf, hashtag, shortened } from "../support/mastodon-archive.js";
import { noise } from "../support/photos.js";
import { git, writeFiles } from "../support/sandbox.js";
import { cli } from "../support/warm.js";

const textOf = (work) => readFileSync(join(work, "site.json"), "utf8");
const siteJson = (work) => JSON.parse(textOf(work).replace(/^ *\/\/.*/gm, ""));
const bytesOf = (work, name) => readFileSync(join(work, siteJson(work)[name]));

function repositoryWith(files) {
  const work = emptyRepository();
  writeFiles(work, files);
  git(work, "add", "--all");
  git(work, "commit", "--quiet", "--message", "Start");
  return work;
}

it.each([
  ["a zip", zipOf],
  ["its outbox.json", (files) => join(folderOf(files), "outbox.json")],
])("fills a new site's profile from %s, once, and names the other files", async (_, pack) => {
  const work = emptyRepository();
  cli(work, ["init"]);
  const avatar = png(8, 8, [pngChunk("tEXt", Buffer.from("Place\0Home"))]);
  const path = pack({
    ...accountFiles(),
    "avatar.png": avatar,
    "likes.json": collectionOf(),
    "bookmarks.json": collectionOf(),
  });
  expect((await importing(path, ["--dry-run"], work)).stdout).toContain("would set in site.json: title");
  const { stdout } = await importing(path, [], work);
  expect(siteJson(work)).toEqual({
    ...{ title: "Ann", author: { name: "Ann" }, description: "Notes from the harbour." },
    ...{ fields: [{ name: "Boat", value: "Heron" }], language: "en", markup: "plain" },
    ...{
      avatar: expect.stringMatching(/^static\/avatar-/),
      header: expect.stringMatching(/^static\/header-/),
    },
  });
  expect([bytesOf(work, "avatar"), bytesOf(work, "header")]).toEqual([png(8, 8), png(30, 10)]);
  expect(stdout).toMatch(
    /bookmarks.json.*leave-mastodon[^]*likes.json.*keep the file[^]*following_accounts.csv/,
  );
  expect((await importing(path, [], work)).stdout).not.toMatch(/site.json|kept|Committed/);
  expect([git(work, "rev-list", "--count", "HEAD"), git(work, "status", "--porcelain")]).toEqual(["2", ""]);
});

it("keeps what the owner wrote, even if it is not valid, and replaces it only when asked", async () => {
  const own = {
    title: "Mine",
    author: { name: "A.", url: "https://a.example/" },
    avatar: "static/me.png",
    fields: 7,
  };
  const work = repositoryWith({
    "site.json": `// Mine.\n${JSON.stringify(own, null, 2)}`,
    "static/me.png": png(4, 4),
  });
  const path = folderOf(accountFiles());
  await importing(path, ["--no-profile"], work);
  expect(siteJson(work)).toEqual(own);
  const { stdout } = await importing(path, [], work);
  expect(stdout).toMatch(
    /set in site.json: description, header\nkept your own title, author, fields, avatar.*--replace-profile/,
  );
  expect(siteJson(work)).toMatchObject(own);

  await importing(folderOf({ ...accountFiles(), "header.png": png(33, 11) }), ["--replace-profile"], work);
  expect(siteJson(work)).toMatchObject({
    title: "Ann",
    author: { ...own.author, name: "Ann" },
    fields: [{ name: "Boat" }],
  });
  expect(textOf(work)).toContain("// Mine.");
  expect(git(work, "ls-files", "static")).toMatch(/^static\/avatar-\S+\nstatic\/header-\S+\nstatic\/me.png$/);
  expect(bytesOf(work, "header")).toEqual(png(33, 11));
});

it.each([
  ["{}", '{"title": "Half done"}', "uncommitted changes"],
  ["{ title", "{ title", "cannot be read"],
])("imports the posts and leaves a site.json that is not ready (%#)", async (committed, working, cause) => {
  const work = repositoryWith({ "site.json": committed });
  writeFiles(work, { "site.json": working });
  const { stdout, statuses } = await importing(folderOf(accountFiles()), ["--replace-profile"], work);
  expect(stdout).toMatch(new RegExp(`the profile was not imported, as site.json.*${cause}`));
  expect([statuses.length, textOf(work), git(work, "ls-files", "static")]).toEqual([1, working, ""]);
});

it("turns the profile's HTML into plain lines that lose no address", async () => {
  const field = (name, value) => ({ type: "PropertyValue", name, value });
  const { work, stdout } = await importing(
    folderOf(
      accountFiles({
        name: "Ann :boat: 1:2:3",
        tag: [{ type: "Emoji", name: ":boat:" }],
        summary: `<p>R&amp;D &lt;3<br>Sails.</p><p>${hashtag("ferry")} <a href="https://b.example/">my blog</a></p>`,
        attachment: [
          field("Web", shortened("https://ann.example/")),
          field(
            "Crew",
            '<span class="h-card"><a href="https://n.example/@bea" class="u-url mention">@<span>bea</span></a></span>',
          ),
          field("Unanswered", ""),
          { type: "IdentityProof", name: "ann" },
        ],
      }),
    ),
  );
  expect(siteJson(work)).toMatchObject({
    title: "Ann 1:2:3",
    description: "R&D <3 · Sails. #ferry my blog (https://b.example/)",
    fields: [
      { name: "Web", value: "https://ann.example/" },
      { name: "Crew", value: "@bea@n.example" },
    ],
  });
  expect(stdout).toContain('"Unanswered" was left out, as it has no value');
});

it.each([
  [{ "actor.json": '{"name": "A' }, /profile was not imported: actor.json is not valid JSON/],
  [{ "avatar.png": "<svg/>" }, /avatar was not imported.*not really/],
  [accountFiles({ image: { url: "../header.png" } }), /header was not imported.*not in the archive/],
])("loses no post to a damaged profile (%#)", async (files, warning) => {
  const { stdout, status, statuses } = await importing(folderOf({ ...accountFiles(), ...files }));
  expect([stdout, status, statuses.length]).toEqual([expect.stringMatching(warning), 0, 1]);
});

it("makes a large avatar smaller, so that no push warns of it", async () => {
  const path = folderOf({
    ...accountFiles(),
    "avatar.png": await noise(400, 400, { grain: 1 }).png().toBuffer(),
  });
  const { work } = await importing(path);
  expect(cli(work, ["check"]).output).toContain("0 warnings");
  expect(siteJson(work).avatar).toMatch(/webp$/);
  expect((await importing(path, ["--replace-profile"], work)).stdout).not.toContain("Committed");
});
