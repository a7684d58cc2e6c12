// Writes a small database of the present version, with every table filled, for later releases to be tested on:
//   node scripts/run.mjs scripts/write-database-fixture.mjs test/fixtures/released/database-N
// Once a version has been released, its fixture must stay as it is.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { generateVapidKey } from "../src/service/core/push/vapid";
import { ServiceFolder } from "../src/service/store/folder";
import { openStore } from "../src/service/store/open";

const FOLDERS = "test/fixtures/released/folders-1";
const APPROVED = "67c5a9a1cd7138475496452bc6a5e442";
const [BOB, WHEN] = ["http://near.example/bob", "2026-01-04T10:00:00Z"];

/** The owner follows Bob, and has liked a post of his and boosted it. */
function addFollowing({ actors, follows, followRequests, posts, marks, rules, spread, deletedStatuses }) {
  const personAt = (account) => ({ account, handle: new URL(account).host, name: "", url: account });
  const [feed, eve] = ["http://blog.example/feed", "http://far.example/eve"].map(personAt);
  follows.set(BOB, { channel: "activitypub", isAccepted: true, state: { activity: "http://SITE/#follow" } });
  actors.savePerson(feed, { isFeed: true });
  follows.set(feed.account, { channel: "feed", isAccepted: true, dueAt: Date.parse(WHEN) });
  actors.save({ ...eve, inbox: `${eve.url}/inbox`, sharedInbox: `${eve.url}/inbox`, fetchedAt: 1 });
  followRequests.add(eve.account, `${eve.url}/follow`);

  const iri = `${BOB}/notes/followed`;
  const content = { visibility: "public", html: "<p>Followed words</p>", tags: ["birds"] };
  const id = posts.put({ iri, url: iri, author: actors.person(BOB), published: WHEN, content });
  posts.addToTimeline(id);
  marks.add(id, "like", { activity: "http://SITE/#like" });
  marks.add(id, "boost", { activity: "http://SITE/#boost" });
  posts.addToTimeline(posts.add({ iri: "http://SITE/#boost", published: WHEN, boostedId: id }));

  rules.setMuted("loud.example", true);
  spread.addHolder("urn:test:one", "http://far.example/inbox");
  spread.allowQuote({ key: "quote", iri: `${BOB}/notes/quote`, about: "urn:test:one", account: BOB });
  deletedStatuses.add("urn:test:deleted");
}

/** It is to Bob, who has liked it. */
function addPrivatePost({ actors, posts, privatePosts, uploads, notifications }) {
  const [iri, content] = ["urn:test:private", { visibility: "direct", html: "<p>Secret words</p>" }];
  const id = posts.add({ iri, url: "http://SITE/private", published: WHEN, content });
  privatePosts.set(id, { text: "Secret words", markup: "plain", inboxes: [`${BOB}/inbox`] });
  privatePosts.addRecipient(id, BOB);
  uploads.add("private", { extension: "png", content: Buffer.from("A picture") }, Date.parse(WHEN), id);
  notifications.add({ key: "like", kind: "like", actorId: actors.person(BOB).id, about: iri });
}

/** An app has uploaded it, and has not posted it yet. */
function addDescribedUpload({ uploads, describedUploads }) {
  uploads.add("described", { extension: "png", content: Buffer.from("A wren") }, Date.parse(WHEN));
  describedUploads.add("described", {
    kind: "image",
    url: "http://SITE/described.png",
    description: "A wren",
  });
}

/** A browser has asked for notifications. Its keys are those of the example in RFC 8291. */
function addPushSubscription({ grants, pushSubscriptions, settings }) {
  const grantId = "b".repeat(64);
  grants.add(grantId, { kind: "browser", name: "phone", scopes: ["create"], created: WHEN });
  pushSubscriptions.set({
    grantId,
    endpoint: "https://push.example/phone",
    p256dh: "BCVxsr7N_eNgVRqvHtD0zTZsEc6-VV-JvLexhqUzORcxaOzi6-AYWXvTBHm4bjyPjs7Vd8pZGH6SRpkNtoIAiw4",
    auth: "BTBZMqHH6r4Tts7J_aSIgg",
  });
  settings.set("vapidKey", generateVapidKey());
  settings.set("recentPushes", [{ at: Date.parse(WHEN), actorId: 1, isPrivate: false }]);
}

const [destination, repository] = [process.argv[2], mkdtempSync(join(tmpdir(), "status-git-"))];
const folder = new ServiceFolder(repository, {});
cpSync(join(FOLDERS, "state"), folder.path, { recursive: true });
const { store, close } = openStore(folder, console.error);

const approved = JSON.parse(readFileSync(join(FOLDERS, `approved/67/${APPROVED}.json`), "utf8"));
store.responses.put(APPROVED, { ...approved, isPublic: true }, "approved");
store.unpublishedChanges.add(APPROVED);
store.tombstones.addWithdrawal("http://near.example/bob", "http://near.example/bob/notes/deleted");
store.tombstones.addUnverifiedDeletion(
  "http://far.example/dan/notes/1",
  '{"keyId":"http://far.example/dan#key"}',
);
store.statuses.put({
  identifier: "urn:test:one",
  directory: "2026/01/02/f97c5d29",
  localId: "one",
  routes: ["/statuses/2026-01/one"],
  instant: Date.parse("2026-01-02T10:00:00Z"),
  revision: "1",
  words: "status one.",
});
addFollowing(store);
store.feedEntries.set(store.follows.get("http://blog.example/feed").actorId, {
  key: "one",
  fingerprint: "1",
});
addPrivatePost(store);
addDescribedUpload(store);
addPushSubscription(store);
close();

mkdirSync(destination, { recursive: true });
writeFileSync(
  join(destination, "service.sqlite.gz"),
  gzipSync(readFileSync(join(folder.path, "service.sqlite"))),
);
rmSync(repository, { recursive: true });
