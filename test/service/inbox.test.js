import { createHash, sign } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { objectAt, PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { readFiles } from "../support/sandbox.js";
import { answerOf, HAS_CADDY, until } from "../support/service.js";
import { manyStatuses, status } from "../support/site.js";

describe.skipIf(!HAS_CADDY)("the inbox", () => {
  let site, note, peer, bob;
  const from = async ({ id }) => (await site.waiting()).filter(({ author }) => author.account === id);
  const textsFrom = async (person) => (await from(person)).map(({ text }) => text);
  const fetches = () => peer.requests.filter((it) => it.startsWith("GET"));
  const like = (person, options) => person.send({ type: "Like", object: note.id }, options);

  beforeAll(async () => {
    site = await startFederatedSite({
      files: { ...status("one", "2026-01-02T10:00:00Z"), ...manyStatuses(25, "2025-01-01T00:00:00Z") },
    });
    note = await objectAt(`${site.url}/statuses/2026-01/one`);
  });
  beforeEach(async () => {
    peer = await startPeer(site);
    bob = peer.person("bob");
  });

  it("fetches an actor once, also over a restart, and again when their key has changed", async () => {
    await Promise.all([like(bob), bob.post("One", { inReplyTo: note.id })]);
    await site.stop();
    await site.start();
    await bob.post("Two", { inReplyTo: note.id });
    expect(fetches()).toEqual(["GET /bob"]);
    await peer.person("bob", { hasOwnKey: true }).post("Three", { inReplyTo: note.id });
    expect((await textsFrom(bob)).sort()).toEqual(["", "One", "Three", "Two"]);
  });

  it("fetches nothing for a stranger's Delete, nor for anything else that is not about the site", async () => {
    const other = bob.note("Elsewhere");
    for (const activity of [
      { type: "Delete", object: bob.id },
      { type: "Delete", object: { id: other.id, type: "Tombstone" } },
      { type: "Update", object: peer.documents.get("/bob") },
      { type: "Create", object: other },
      { type: "Announce", object: other.id },
      { type: "Undo", object: { type: "Like", object: other.id } },
      { type: "Listen", object: other.id },
    ])
      expect(await bob.send(activity)).toBe(202);
    expect(fetches()).toEqual([]);
  });

  it("asks the sender to try again when their key cannot be had for a moment", async () => {
    const document = peer.documents.get("/bob");
    peer.documents.set("/bob", 503);
    expect(await like(bob)).toBe(503);
    peer.documents.set("/bob", document);
    expect([await like(bob), (await from(bob)).length]).toEqual([202, 1]);
  });

  it("keeps a deleted reply away after a restart", async () => {
    const object = await bob.post("Regretted", { inReplyTo: note.id });
    await bob.send({ type: "Delete", object: object.id });
    await site.stop("SIGKILL");
    await site.start();
    expect([await bob.send({ type: "Create", object }), await from(bob)]).toEqual([202, []]);
  });

  it("honours a stranger's Delete that overtook their reply, unless it was forged", async () => {
    const [deleted, kept] = ["Deleted", "Kept"].map((words) => bob.note(words, { inReplyTo: note.id }));
    await bob.send({ type: "Delete", object: deleted.id });
    await bob.send(
      { type: "Delete", object: kept.id },
      { key: peer.person("eve", { hasOwnKey: true }).privateKey },
    );
    for (const object of [deleted, kept]) await bob.send({ type: "Create", object });
    expect(await textsFrom(bob)).toEqual(["Kept"]);
  });

  it("believes a forwarded reply or deletion only as far as its author's server does", async () => {
    const forwarder = (await startPeer(site)).person("relay");
    const forward = (activity) =>
      forwarder.send({ ...activity, actor: bob.id, signature: { type: "RsaSignature2017" } });
    const object = bob.note("As written", { inReplyTo: note.id });
    await forward({ type: "Create", object: { ...object, content: "Forged" } });
    await forward({ type: "Delete", object: object.id });
    expect([await forward({ type: "Like", object: note.id }), await textsFrom(bob)]).toEqual([
      401,
      ["As written"],
    ]);
    peer.documents.set(new URL(object.id).pathname, 410);
    await forward({ type: "Delete", object: object.id });
    expect(await textsFrom(bob)).toEqual([]);
  });

  it("lets no forwarded activity move a reply, or make a private one public", async () => {
    const [cat, forwarder] = [peer.person("cat"), (await startPeer(site)).person("relay")];
    const parent = await cat.post("The parent", { inReplyTo: note.id });
    await site.ask("responses", "approve", (await from(cat))[0].id);
    const published = "2026-01-03T10:00:00Z";
    const [child, narrow] = [
      await bob.post("The child", { inReplyTo: parent.id, published }),
      bob.note("Narrow", { inReplyTo: note.id, published }),
    ];
    await bob.send({ type: "Create", to: [site.actor.id], object: narrow });
    await cat.send({ type: "Delete", object: parent.id });
    const before = await from(bob);
    for (const object of [child, narrow])
      await forwarder.send({ type: "Update", actor: bob.id, object, signature: {} });
    expect([await from(bob), before.map((it) => it.canBePublished).sort()]).toEqual([before, [false, true]]);
  });

  it("stores no actor for a forged activity, and no follower whose Undo came while they were looked up", async () => {
    await like(bob, { key: peer.person("eve", { hasOwnKey: true }).privateKey });
    await like(bob);
    expect(fetches()).toEqual(["GET /bob", "GET /bob"]);
    await bob.follow();
    const follow = { id: `${bob.id}/again`, type: "Follow", object: site.actor.id };
    peer.beforeFetch = () => bob.send({ type: "Undo", object: follow });
    await bob.send(follow);
    expect(await site.ask("account", "followers")).not.toContain(bob.id);
  });

  it("keeps one target for a follower who moves their inbox again and again", async () => {
    await bob.follow();
    peer.answer = () => 503;
    await site.create({ content: ["Undelivered"] });
    await until(async () => (await site.counts()).requests === 1);
    for (const name of ["a", "b", "c"]) {
      peer.documents.get("/bob").endpoints = { sharedInbox: `${peer.origin}/${name}` };
      await bob.send({ type: "Update", object: peer.documents.get("/bob") });
    }
    expect((await site.counts()).requests).toBe(1);
    peer.answer = () => 202;
    expect((await peer.gets("Create", "Undelivered")).inbox).toBe("/c");
    await bob.send({ type: "Undo", object: { type: "Follow", object: site.actor.id } });
  });

  it("reads the other spellings that servers use", async () => {
    const object = bob.note(undefined, {
      type: ["Note"],
      to: "as:Public",
      attributedTo: [{ id: bob.id }],
      inReplyTo: { id: note.id },
      contentMap: { de: "<p>Moin</p>" },
      url: { type: "Link", href: `${peer.origin}/@bob/1` },
      attachment: { type: "Image", name: "Ein Boot", url: [{ href: `${peer.origin}/boat.png` }] },
    });
    await bob.send({ type: "Create", actor: { id: bob.id }, object: object.id });
    expect(await from(bob)).toMatchObject([
      { isPublic: true, url: `${peer.origin}/@bob/1`, text: `Moin\n\nEin Boot (${peer.origin}/boat.png)` },
    ]);
  });

  it("signs the query of an inbox that has one, as WordPress's may", async () => {
    const path = "/index.php?rest_route=/inbox";
    const blog = await peer.person("blog", { inbox: peer.origin + path, endpoints: {} }).follow();
    expect(peer.all("Accept", blog.id).map(({ inbox }) => inbox)).toEqual([path]);
    await blog.send({ type: "Undo", object: { id: `${blog.id}/follow`, type: "Follow" } });
  });

  describe.each([
    [
      "by RFC 9421",
      ({ body, keyId, url, signText, created }) => {
        const digest = `sha-256=:${createHash("sha256").update(body).digest("base64")}:`;
        const input = `("@method" "@target-uri" "content-digest");created=${created};keyid="${keyId}"`;
        const text = `"@method": POST\n"@target-uri": ${url}\n"content-digest": ${digest}\n"@signature-params": ${input}`;
        return {
          "content-digest": digest,
          "signature-input": `sig1=${input}`,
          signature: `sig1=:${signText(text)}:`,
        };
      },
    ],
    [
      "as hs2019, with no Date",
      ({ body, keyId, url, signText, created }) => {
        const digest = `SHA-256=${createHash("sha256").update(body).digest("base64")}`;
        const text = `(request-target): post ${url.pathname}\n(created): ${created}\nhost: ${url.host}\ndigest: ${digest}`;
        const covered = "(request-target) (created) host digest";
        const signature = `keyId="${keyId}",algorithm="hs2019",created=${created},headers="${covered}",signature="${signText(text)}"`;
        return { digest, signature };
      },
    ],
  ])("a signature %s", (_, headersFor) => {
    it("is taken, unless it is old, of another body, for another address or by another key", async () => {
      const url = new URL(site.actor.inbox);
      const body = JSON.stringify({ id: `${bob.id}/like`, type: "Like", actor: bob.id, object: note.id });
      const send = async ({ key = bob.privateKey, ...changes }) => {
        const signText = (text) => sign("sha256", Buffer.from(text), key).toString("base64");
        const created = Math.floor(Date.now() / 1000);
        const headers = headersFor({ body, keyId: `${bob.id}#key`, url, signText, created, ...changes });
        return (await answerOf(url, { method: "POST", headers, body })).status;
      };
      const key = peer.person("eve", { hasOwnKey: true }).privateKey;
      for (const changes of [
        { created: 1e9 },
        { body: "{}" },
        { url: new URL("/inbox", peer.origin) },
        { key },
      ])
        expect(await send(changes)).toBe(401);
      expect([await from(bob), await send({}), (await from(bob)).length]).toEqual([[], 202, 1]);
    });
  });

  it.each([
    ["by an Update", () => bob.send({ type: "Update", object: peer.documents.get("/bob") })],
    ["by following again", () => bob.send({ type: "Follow", object: site.actor.id })],
    ["without a word", () => (peer.answer = (path) => (path === "/inbox" ? 410 : 202))],
  ])("delivers to a follower's new inbox, if it has changed %s", async (how, change) => {
    await bob.follow();
    peer.documents.get("/bob").endpoints = { sharedInbox: `${peer.origin}/new-inbox` };
    await change();
    await site.create({ content: [`Moved ${how}`] });
    await site.settle();
    expect(peer.all("Create", `Moved ${how}`).map(({ inbox }) => inbox)).toEqual(["/new-inbox"]);
    await bob.send({ type: "Undo", object: { type: "Follow", object: site.actor.id } });
  });

  it("writes nothing when it is read, and still tells followers when what was read is deleted", async () => {
    await bob.follow();
    await site.settle();
    await site.query({ q: "source" });
    // A restart leaves the write-ahead log empty, so any write shows there.
    await site.stop();
    await site.start();
    const stored = () => readFiles(join(site.bare, "status-git-service"), "latin1");
    // Only names are read, as the hook's lock may go at any moment.
    const names = () => readdirSync(site.bare, { recursive: true }).filter((it) => !it.includes("lock"));
    const before = [names(), stored()];
    const first = await objectAt((await objectAt(site.actor.outbox)).first);
    const { object } = (await objectAt(first.next)).orderedItems.at(-1);
    expect((await objectAt(object.id)).to).toEqual([PUBLIC]);
    expect([names(), stored()]).toEqual(before);
    await site.send({ action: "delete", url: object.url });
    await peer.gets("Delete", object.id);
    await bob.send({ type: "Undo", object: { type: "Follow", object: site.actor.id } });
  });
});

it.skipIf(!HAS_CADDY)(
  "takes a reply and a message while likes fill every slot, and tells the owner of the likes",
  async () => {
    const site = await startFederatedSite({ files: status("one", "2026-01-02T10:00:00Z") });
    const [peer, note] = [await startPeer(site), await objectAt(`${site.url}/statuses/2026-01/one`)];
    const [slow, bob] = [peer.person("slow"), peer.person("bob")];
    let release;
    const released = new Promise((resolve) => (release = resolve));
    peer.beforeFetch = (path) => path === "/slow" && released;
    const answers = [];
    const likes = Array.from({ length: 70 }, () =>
      slow.send({ type: "Like", object: note.id }).then((it) => answers.push(it)),
    );
    await until(() => answers.length === 6);
    await bob.post("A reply", { inReplyTo: note.id });
    await bob.post("A message", { to: [site.actor.id] });
    release();
    await Promise.all(likes);
    expect(answers).toEqual([...Array(6).fill(429), ...Array(64).fill(202)]);
    expect((await site.waiting()).map(({ text }) => text).sort()).toEqual(["", "A message", "A reply"]);
    for (const command of ["responses", "account"])
      expect(site.command([command]).stderr).toContain("likes and boosts were refused 6 times");
  },
);
