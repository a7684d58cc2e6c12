import { describe, expect, it } from "vitest";
import { prunePosts } from "../../src/service/core/housekeeping";
import { Notifier } from "../../src/service/core/notifying/notifier";
import { Rules } from "../../src/service/core/responses/rules";
import { DAY } from "../../src/service/shared/durations";
import { openCore } from "../support/core.js";
import { status } from "../support/site.js";
import { newStore, sampleResponse } from "../support/store.js";

const ONE = status("one", "2026-01-02T10:00:00Z");
const KEYS = ["a", "b"].map((it) => it.repeat(32));

describe("the responses to a deleted status", () => {
  async function afterDeletion() {
    const core = await openCore(ONE);
    const { author, index, intake, moderation, store } = core;
    await index.update();
    intake.receive(KEYS[0], sampleResponse({ text: "Approved" }));
    await moderation.decide("approve", ["--all"]);
    intake.receive(KEYS[1], sampleResponse({ text: "Waiting" }));
    author.push(Object.fromEntries(Object.keys(ONE).map((path) => [path, null])));
    await index.update();
    const left = async (days) => {
      await prunePosts(store, intake, Date.now() + days * DAY);
      return KEYS.map((key) => store.responses.get(key)?.state);
    };
    return { ...core, left };
  }

  it("are hidden, cannot be approved, and are erased after a week", async () => {
    const { listing, moderation, store, left } = await afterDeletion();
    expect([[...listing.batches("waiting")], listing.countWaiting()]).toEqual([[], 0]);
    const { shortId } = store.responses.get(KEYS[1]);
    await expect(moderation.decide("approve", [shortId])).rejects.toThrow("a status that is deleted");
    expect(await moderation.decide("approve", ["--all"])).toEqual(["published 0 responses."]);
    expect([await left(6), await left(8)]).toEqual([
      ["approved", "waiting"],
      [undefined, undefined],
    ]);
    expect(store.notifications.page({ limit: 9 })).toEqual([]);
  });

  it("stay if it comes back", async () => {
    const { author, index, listing, left } = await afterDeletion();
    author.push(ONE);
    await index.update();
    expect([await left(8), listing.countWaiting()]).toEqual([["approved", "waiting"], 1]);
  });

  it("stay while the deletion waits for the owner's word", async () => {
    const { store, left } = await afterDeletion();
    store.pendingChanges.set({
      identifier: "urn:test:one",
      change: "removed",
      isHeld: true,
      since: 0,
      instant: 0,
    });
    expect(await left(8)).toEqual(["approved", "waiting"]);
  });
});

it("keeps the owner's boost of a reply that is rejected, so that it can be taken back", async () => {
  const { intake, moderation, store } = await openCore(ONE);
  intake.receive(KEYS[0], sampleResponse());
  const { postId } = store.responses.get(KEYS[0]);
  store.marks.add(postId, "boost", { activity: "urn:test:boost" });
  await moderation.decide("reject", ["--all"]);
  expect([store.responses.get(KEYS[0]), store.marks.on(postId)]).toEqual([
    undefined,
    { boost: { activity: "urn:test:boost" } },
  ]);
});

it("finds an actor's post, and not a feed's entry that has taken its address", () => {
  const { actors, posts } = newStore();
  const [iri, content] = ["https://social.example/bob/1", { visibility: "public", html: "" }];
  const [feed, bob] = ["https://feed.example/", undefined].map(
    (account) => sampleResponse({ account }).author,
  );
  actors.save({ ...bob, inbox: bob.url, sharedInbox: bob.url, fetchedAt: 1 });
  posts.put({ iri, url: iri, author: feed, published: "2020-01-01T00:00:00Z", content });
  const id = posts.put({ iri, url: iri, author: bob, published: "2026-01-01T00:00:00Z", content });
  expect(posts.find(iri).id).toBe(id);
});

it("queues the command for a reply apart from a crowd's likes", () => {
  const store = newStore();
  const notifier = new Notifier(store, new Rules(store.rules), store.jobs);
  for (const [key, kind] of ["like", "boost", "like", "reply"].entries())
    notifier.notify({ key: String(key), kind });
  const firsts = store.jobs
    .targets()
    .map((it) => store.notifications.get(Number(store.jobs.nextFor(it).body)));
  expect(firsts.map(({ kind }) => kind).sort()).toEqual(["like", "reply"]);
});
