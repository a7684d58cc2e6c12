import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { fileOf, folderOf, zipOf } from "../support/archives.js";
import { createAuthor } from "../support/author.js";
import { accountFiles, collectionOf, OLD, toot } from "../support/mastodon-archive.js";
import { objectAt, startFederatedSite, startPeer } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { git } from "../support/sandbox.js";
import { HAS_CADDY, startServedSite, until } from "../support/service.js";
import { RETRYING_AT_ONCE, startSnac } from "../support/snac.js";
import { startCli } from "../support/warm.js";

const HEADER = "Account address,Show boosts,Notify on new posts,Languages\n";
const published = (site) => JSON.parse(git(site.bare, "show", "live:site.json"));

describe.skipIf(!HAS_CADDY)("with the service", () => {
  it("brings a whole account in one command, which can be run again", async () => {
    const site = await startServedSite({
      files: { "site.json": "{}" },
      flags: ["--allow-private-addresses"],
    });
    // The peer checks signatures with the site's key, which is published only once there is a handle.
    const peer = await startPeer(site);
    peer.beforeFetch = async () => (site.actor ??= await objectAt(site.at("actors/site")));
    const [old, bea, troll, bore] = ["ann", "bea", "troll", "bore"].map((name) => peer.person(name));
    const [kept, gone] = [bea.note("Worth keeping."), `${peer.origin}/gone`];
    const row = ({ handle }) => `${handle.slice(1)},true,false,"en, de"\n`;
    const lists = {
      "following_accounts (1).csv": HEADER + row(bea) + row({ handle: bea.handle.replace("bea", "gone") }),
      "blocked_accounts.csv": `${troll.handle.slice(1)}\n`,
      "blocked_domains.csv": "spam.example\n",
      "muted_accounts.csv": `Account address,Hide notifications\n${bore.handle.slice(1)},true\n`,
    };
    const [folder, archive] = [
      folderOf(lists),
      zipOf({
        ...accountFiles({ id: old.id, indexable: true }),
        "bookmarks.json": collectionOf(gone, kept.id),
        "likes.json": collectionOf(kept.id),
      }),
    ];
    const leave = () =>
      startCli(site.work, ["leave-mastodon", archive, ...Object.keys(lists).map((it) => join(folder, it))]);

    const { status, stdout, stderr } = await leave();
    expect(stdout).toMatch(`${peer.origin}/settings/migration\n  2. Enter ann@${new URL(site.url).host} as`);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/1 of 2 addresses could not[^]*1 of 2 posts could not/),
    ]);
    // What Mastodon asks of the new account before it moves.
    expect(await objectAt(site.at("actors/site"))).toMatchObject({
      ...{ preferredUsername: "ann", name: "Ann", alsoKnownAs: [old.id], indexable: true },
      ...{ image: { type: "Image" }, attachment: [{ name: "Boat", value: "Heron" }] },
    });
    await peer.gets("Follow", bea.id);
    expect(await site.ask("block")).toMatch(new RegExp(`^(?=[^]*${troll.handle})(?=[^]*spam.example)`));
    expect(await site.ask("mute")).toBe(`${bore.handle}\n`);
    expect(await site.ask("bookmarks")).toContain("Worth keeping.");

    await bea.follow();
    const tip = site.tip();
    expect((await leave()).stdout).toContain("already there: 1");
    await site.settle();
    expect([site.tip(), peer.all("Create"), peer.all("Like"), (await site.counts()).followers]).toEqual([
      tip,
      [],
      [],
      1,
    ]);
  });

  it.skipIf(!findProgram("snac"))("gains the follower of a snac2 account that moves here", async () => {
    const [site, old, other] = await Promise.all([
      startFederatedSite(),
      startSnac(),
      startSnac(RETRYING_AT_ONCE),
    ]);
    const oldId = `http://${old.handle.split("@")[2]}/bob`;
    other.snac("follow", ["bob", oldId]);
    await until(() => old.followers().length > 0 && other.following().join() === `Accept ${oldId}`);
    const archive = folderOf(accountFiles({ id: oldId, preferredUsername: "bob" }));
    // snac2 moves only to an account that it has met, as it does when that follows its user.
    const follows = fileOf(`${HEADER}${other.handle.slice(1)},true,false,\n`, "following_accounts.csv");
    expect((await startCli(site.work, ["leave-mastodon", archive, follows])).status).toBe(0);

    old.snac("alias", ["bob", site.actor.id]);
    old.snac("migrate", ["bob"]);
    await until(() => other.following().join() === `Accept ${site.actor.id}`);
    expect((await site.counts()).followers).toBe(1);
    await startCli(site.work, ["post", "Moored here now"]);
    await until(async () => (await other.api("timelines/home")).some((it) => it.content.includes("Moored")));
  });

  it("keeps the site's handle, and tells its followers of the alias and of no old post", async () => {
    const site = await startFederatedSite({ siteJson: { handle: "notes", indexable: false } });
    const peer = await startPeer(site);
    const old = peer.person("ann");
    await peer.person("bob").follow();
    const archive = folderOf(accountFiles({ id: old.id, indexable: true, manuallyApprovesFollowers: true }));
    expect((await startCli(site.work, ["leave-mastodon", archive])).status).toBe(0);
    expect((await peer.gets("Update", old.id)).object).toMatchObject({
      ...{ preferredUsername: "notes", name: "Notes", indexable: false, manuallyApprovesFollowers: true },
    });
    await until(async () => (await site.counts()).requests === 0);
    expect(peer.all("Create")).toEqual([]);
  });
});

it("says that the archive comes first, if a list does", () => {
  const { status, stderr } = createAuthor().command([
    "leave-mastodon",
    "following_accounts.csv",
    "archive.zip",
  ]);
  expect([status, stderr]).toEqual([1, expect.stringContaining("Name the archive first")]);
});

it("publishes the posts and the profile of a site with no service, and says what the rest needs", () => {
  const site = createAuthor();
  const { status, stderr, stdout } = site.command(["leave-mastodon", folderOf(accountFiles())]);
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining("are pushed, but following and being followed need the service"),
  ]);
  expect(stdout).not.toContain("settings/migration");
  expect(published(site)).toMatchObject({ handle: "ann", alsoKnownAs: [`${OLD}/users/ann`] });
  expect(site.read("index.html")).toMatch(/Heron[^]*First\./);
});

it("changes nothing in a dry run, or if a list or the archive is wrong", () => {
  const [site, archive] = [createAuthor(), folderOf(accountFiles())];
  const head = git(site.work, "rev-parse", "HEAD");
  const follows = fileOf(`${HEADER}bea@n.example,true,false,\n`, "following_accounts.csv");
  for (const [args, words] of [
    [[archive, follows, "--dry-run"], /would import 1 status[^]*would follow 1 account/],
    [[archive, fileOf("bea@n.example\n", "people.csv")], /only its name can tell/],
    [
      [archive, fileOf("<html>", "following_accounts.csv")],
      /nothing was imported, as following_accounts.csv/,
    ],
    [[archive, fileOf("Not found", "bookmarks.csv")], /bookmarks.csv cannot be read: it holds no address/],
    [[archive, "following_accounts.csv"], /there is no file/],
    [[folderOf({ "outbox.json": collectionOf(toot(1, "a")) })], /has no actor.json/],
  ])
    expect(site.command(["leave-mastodon", ...args]).output).toMatch(words);
  expect([git(site.work, "rev-parse", "HEAD"), git(site.work, "status", "--porcelain")]).toEqual([head, ""]);
});

it("pushes no post that may have been local-only, until the owner has looked", () => {
  const site = createAuthor();
  const args = ["leave-mastodon", folderOf(accountFiles({}, [toot(1, "Open."), toot(2, "Hushed 👁")]))];
  for (let run = 0; run < 2; run++)
    expect(site.command(args).stderr).toMatch(/nothing was pushed.*--no-posts/);
  expect(published(site).handle).toBeUndefined();
  site.ok(["delete", "last", "--no-push"]);
  site.command([...args, "--no-posts"]);
  expect(site.read("index.html").match(/Open\.|Hushed/g)).toEqual(["Open."]);
});
