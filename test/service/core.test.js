import { describe, expect, it } from "vitest";
import { Announcer } from "../../src/service/core/announcing/announcer";
import { ChangeCollector } from "../../src/service/core/announcing/collect-changes";
import { Conflict, LimitReached } from "../../src/service/core/errors";
import { prune } from "../../src/service/core/housekeeping";
import { JobRunner } from "../../src/service/jobs/job-runner";
import { PublishedSite } from "../../src/service/site/published-site";
import { openCore } from "../support/core.js";
import { git } from "../support/sandbox.js";
import { status } from "../support/site.js";
import { newStore, sampleResponse } from "../support/store.js";

const ONE = status("one", "2026-01-02T10:00:00Z");
const PAGE = "statuses/2026-01/one.page.html";
const textsOf = (listing, state) => [...listing.batches(state)].flat().map(({ text }) => text);

it("posts, edits and deletes, and the site shows each change when the call returns", async () => {
  const { posting, site, author } = await openCore(ONE);
  const url = site.addressOf((await posting.create(() => ({ text: "First words", attachments: [] }))).status);
  expect(author.read("index.html")).toContain("First words");
  await posting.update(url, () => ({ text: "Second words" }));
  await expect(posting.update(url, () => ({ text: "Stale" }), { revision: "old" })).rejects.toThrow(Conflict);
  expect(author.read("index.html")).toContain("Second words");
  await posting.delete(url);
  expect(author.read("index.html")).not.toContain("words</p>");
});

it("tells a channel of each change once, with the state that it asked to keep", async () => {
  const { posting, site, store, index } = await openCore(ONE);
  const calls = [];
  const planFor = (what, count = 0) => {
    calls.push(`${what} ${count}`);
    return { jobs: [{ kind: "test", subject: what, body: "", targets: ["somewhere"] }], state: count + 1 };
  };
  const channel = {
    name: "test",
    statusPublished: ({ isNew }, count) => planFor(isNew ? "new" : "edited", count),
    statusRemoved: (_, count) => planFor("removed", count),
  };
  const [published, jobs] = [new PublishedSite(site, index), new JobRunner(store.jobs)];
  const collector = new ChangeCollector(site, published, store);
  const announcer = new Announcer(site.urls, published, store, jobs, [channel]);
  const announce = async () => {
    await collector.collect(await site.read((branch) => branch.head()));
    await announcer.announce(true);
    await announcer.announce(true);
  };
  await collector.markStart();
  const url = site.addressOf((await posting.create(() => ({ text: "New", attachments: [] }))).status);
  await announce();
  await posting.update(url, () => ({ text: "Edited" }));
  await announce();
  await posting.delete(url);
  await announce();
  expect([calls, jobs.countWaiting()]).toEqual([["new 0", "edited 1", "removed 2"], 3]);
});

describe("responses", () => {
  const few = { fromOneHost: 2, inAll: 3 };
  const limits = { reaction: few, reply: few, message: few };
  const like = (account) => sampleResponse({ account, kind: "like", text: "" });

  it("have room of their own for each kind and host, and the owner is told of what is refused", async () => {
    const { intake, overflows, listing, moderation } = await openCore(ONE, { limits });
    const receive = (response) => () => intake.receive(response.source, response);
    for (const account of ["https://a.example/1", "https://a.example/2"]) receive(like(account))();
    expect(receive(like("https://a.example/3"))).toThrow(LimitReached);
    receive(like("https://b.example/1"))();
    expect(receive(like("https://c.example/1"))).toThrow(LimitReached);
    for (const text of ["1", "2"]) receive(sampleResponse({ account: "https://a.example/x", text }))();
    expect(receive(sampleResponse({ account: "https://a.example/x", text: "3" }))).toThrow(LimitReached);
    receive(sampleResponse({ account: "https://a.example/x", text: "Private", isPublic: false }))();
    expect(listing.countWaiting()).toBe(6);
    expect(overflows.warnings()).toEqual([
      expect.stringContaining("likes and boosts were refused 2 times"),
      expect.stringContaining("replies and mentions were refused once"),
    ]);
    await moderation.decide("reject", ["--all"]);
    receive(like("https://a.example/3"))();
    expect(listing.countWaiting()).toBe(1);
  });

  it("cannot get round a limit by being edited into another kind", async () => {
    const { intake } = await openCore(ONE, { limits });
    for (const text of ["1", "2"]) intake.receive(text, sampleResponse({ text, isPublic: false }));
    intake.receive("3", sampleResponse());
    expect(() => intake.receive("3", sampleResponse({ isPublic: false }))).toThrow(LimitReached);
  });

  it("that are published can be edited while no other has room", async () => {
    const { intake, listing, moderation, publisher, author } = await openCore(ONE, { limits });
    intake.receive("aa", sampleResponse({ text: "Before" }));
    await moderation.decide("approve", ["--all"]);
    for (const text of ["1", "2"]) intake.receive(text, sampleResponse({ text }));
    intake.receive("aa", sampleResponse({ text: "After" }));
    await publisher.idle();
    expect([textsOf(listing, "waiting").sort(), /Before|After/.test(author.read(PAGE))]).toEqual([
      ["1", "2", "After"],
      false,
    ]);
  });

  it("are approved in any number at once, and likes bury no reply", async () => {
    const { intake, listing, moderation, author, store } = await openCore(ONE);
    store.transaction(() => {
      intake.receive("reply", sampleResponse({ text: "Buried?", published: "2026-01-02T11:00:00Z" }));
      for (let number = 0; number < 1200; number++)
        intake.receive(`key${number}`, like(`https://a.example/${number}`));
    });
    expect(listing.newestWaiting({ reactions: 50, others: 50 }).map(({ kind }) => kind)).toEqual([
      ...Array(50).fill("like"),
      "reply",
    ]);
    expect(await moderation.decide("approve", ["--all"])).toEqual(["published 1,201 responses."]);
    expect(git(author.bare, "ls-tree", "-r", "refs/status-git/responses").split("\n")).toHaveLength(1201);
    expect(git(author.bare, "for-each-ref", "--format=%(refname)", "refs/status-git")).toBe(
      "refs/status-git/responses",
    );
    expect(author.read(PAGE)).toContain("Buried?");
  });

  it("are read from git by a new database, and follow what is changed there by hand", async () => {
    const first = await openCore(ONE);
    first.intake.receive("aa", sampleResponse({ text: "Kept in git" }));
    await first.moderation.decide("approve", ["--all"]);
    const { publisher, listing, author } = await openCore(ONE, { author: first.author });
    await publisher.refresh();
    expect(textsOf(listing, "approved")).toEqual(["Kept in git"]);
    git(author.bare, "update-ref", "-d", "refs/status-git/responses");
    await publisher.refresh();
    expect(textsOf(listing, "approved")).toEqual([]);
  });

  it("that were private are not answered in public, even after they are erased", async () => {
    const { intake, moderation, posting } = await openCore(ONE);
    intake.receive("aa", sampleResponse({ url: "https://social.example/@bob/7", isPublic: false }));
    await moderation.decide("reject", ["--all"]);
    const answer = (more) =>
      posting.create(() => ({
        text: "Yes",
        attachments: [],
        replyTo: "https://social.example/users/bob/statuses/7",
        ...more,
      }));
    await expect(answer()).rejects.toThrow("is a private message");
    expect((await answer({ isMeantPublic: true })).status.text).toBe("Yes");
  });
});

it("prunes what has been kept long enough, and keeps the rest", () => {
  const store = newStore();
  const [old, media] = [
    Date.now() - 100 * 86_400_000,
    { extension: "png", content: Buffer.alloc(600_000, 7) },
  ];
  const actor = (account) => ({
    account,
    handle: "",
    name: "",
    url: account,
    inbox: account,
    sharedInbox: account,
    fetchedAt: old,
  });
  const accounts = ["follower", "bob", "stranger"].map((name) => `https://social.example/${name}`);
  for (const account of accounts) store.actors.save(actor(account));
  store.followers.add(accounts[0]);
  store.responses.put("aa", sampleResponse(), "waiting");
  store.uploads.add("old", media, old);
  store.uploads.add("new", media);
  store.tombstones.addRejection("old", "old", old);
  store.tombstones.addRejection("new", "new");
  store.tombstones.addWithdrawal(accounts[1], "deleted");
  prune(store);
  expect(accounts.map((it) => store.actors.has(it))).toEqual([true, true, false]);
  expect([store.uploads.get("old"), store.uploads.get("new").content.equals(media.content)]).toEqual([
    undefined,
    true,
  ]);
  expect(["old", "new"].map((it) => store.tombstones.isRejected(it))).toEqual([false, true]);
  expect(store.tombstones.isWithdrawn(accounts[1], "deleted")).toBe(true);
});
