import { sign } from "node:crypto";
import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { withCore } from "../support/core.js";
import { AS_OBJECT, objectAt, PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { answerOf, HAS_CADDY } from "../support/service.js";
import { status } from "../support/site.js";

describe.skipIf(!HAS_CADDY)("between the owner and other accounts", () => {
  let site, peer, bob, eve;
  beforeAll(async () => {
    site = await startFederatedSite({ files: status("one", "2026-01-02T10:00:00Z") });
  });
  beforeEach(async () => {
    peer = await startPeer(site);
    [bob, eve] = [peer.person("bob"), peer.person("eve")];
  });

  describe("an actor speaks only for themselves:", () => {
    const follow = (...people) =>
      withCore(site, async ({ following }) => {
        for (const { id } of people) await following.follow(id);
      });
    const shown = () =>
      withCore(site, ({ timeline }) =>
        timeline
          .page({ limit: 40 })
          .filter(({ author }) => author.account.startsWith(`${peer.origin}/`))
          .map(({ html, boosted }) => (boosted ? `boost of ${boosted.html}` : html))
          .sort(),
      );

    it("nobody edits, replaces, deletes or unboosts for a neighbour", async () => {
      await follow(bob, eve);
      const post = await bob.post("Bob's");
      await bob.send({ id: `${bob.id}/boost`, type: "Announce", to: [PUBLIC], object: post.id });
      const forged = { ...post, content: "Forged", published: "2020-01-01T00:00:00Z" };
      for (const activity of [
        { type: "Update", object: forged },
        { type: "Create", object: { ...forged, attributedTo: eve.id } },
        { type: "Delete", object: post.id },
        { type: "Undo", object: `${bob.id}/boost` },
      ])
        await eve.send(activity);
      expect(await shown()).toEqual(["Bob's", "boost of Bob's"]);
    });

    it("a boost shows what the post's own server says, and nobody else can call it off", async () => {
      await follow(bob, eve);
      const far = await startPeer(site);
      const post = far.person("cat").note("As written");
      const path = new URL(post.id).pathname;
      far.documents.set(path, 503);
      const object = { ...post, content: "Forged" };
      await bob.send({ id: `${bob.id}/boost`, type: "Announce", to: [PUBLIC], object });
      await eve.send({ type: "Undo", object: `${bob.id}/boost` });
      far.documents.set(path, post);
      await site.settle();
      expect(await shown()).toEqual(["boost of As written"]);
    });

    it("nobody accepts, rejects or moves for another", async () => {
      await follow(bob, eve);
      const { id } = await peer.gets("Follow", bob.id);
      for (const type of ["Accept", "Reject"]) await eve.send({ type, object: id });
      await eve.send({
        type: "Move",
        object: bob.id,
        target: peer.person("new", { alsoKnownAs: [bob.id] }).id,
      });
      await bob.send({ type: "Move", object: bob.id, target: peer.person("unwilling").id });
      const follows = async () =>
        (await withCore(site, ({ following }) => following.list()))
          .filter(({ account }) => account.startsWith(`${peer.origin}/`))
          .map(({ account, isAccepted }) => [account, isAccepted]);
      expect(await follows()).toEqual([bob, eve].map((it) => [it.id, false]));
      await bob.send({ type: "Accept", object: id });
      expect((await follows())[0]).toEqual([bob.id, true]);
    });

    it("a post that is made private loses its boosts, and gets no more", async () => {
      await follow(bob, eve);
      const post = await bob.post("Too open");
      await eve.send({ type: "Announce", to: [PUBLIC], object: post.id });
      await bob.send({ type: "Update", object: { ...post, to: [`${bob.id}/followers`] } });
      await eve.send({ type: "Announce", to: [PUBLIC], object: post.id });
      expect(await shown()).toEqual(["Too open"]);
    });

    it("an edit that comes late does not undo a later one", async () => {
      const reply = await bob.post("First", {
        inReplyTo: (await objectAt(`${site.url}/statuses/2026-01/one`)).id,
      });
      for (const [content, day] of [
        ["Third", 3],
        ["Second", 2],
      ])
        await bob.send({
          type: "Update",
          object: { ...reply, content, updated: `2026-02-0${day}T10:00:00Z` },
        });
      expect((await site.waiting()).map(({ text }) => text)).toEqual(["Third"]);
    });
  });

  describe("a private post", () => {
    const post = async (visibility, text) => {
      const fields = { visibility, text, markup: "plain", attachments: [] };
      return (await withCore(site, ({ privatePosting }) => privatePosting.create(fields))).post.url;
    };
    const inboxesWith = (words) => peer.all("Create", words).map(({ inbox }) => inbox);

    it("is given only to a signed request from its audience, and to no cache", async () => {
      await eve.follow();
      const [direct, forFollowers] = [
        await post("direct", `${bob.handle} Psst`),
        await post("followers", "Friends"),
      ];
      const { json, headers } = await bob.get(direct);
      expect([json.to, headers.get("Cache-Control")]).toEqual([[bob.id], "no-store"]);
      expect((await eve.get(forFollowers)).json.content).toContain("Friends");

      const created = Math.floor(Date.now() / 1000);
      const input = `("@method" "@path");created=${created};keyid="${bob.id}#key"`;
      const signed = `"@method": GET\n"@path": ${new URL(direct).pathname}\n"@signature-params": ${input}`;
      const forAnyHost = {
        "signature-input": `sig1=${input}`,
        signature: `sig1=:${sign("sha256", Buffer.from(signed), bob.privateKey).toString("base64")}:`,
      };
      await eve.send({ type: "Undo", object: `${eve.id}/follow` });
      const refused = await Promise.all([
        answerOf(direct, AS_OBJECT),
        answerOf(direct, { headers: { ...AS_OBJECT.headers, ...forAnyHost } }),
        bob.get(direct, { key: peer.person("thief", { hasOwnKey: true }).privateKey }),
        bob.get(forFollowers),
        eve.get(direct),
        eve.get(forFollowers),
      ]);
      expect(refused.map((it) => it.status)).toEqual(Array(6).fill(404));
    });

    it("does not go along with a neighbour who has claimed its reader's inbox", async () => {
      const claim = (sharedInbox) =>
        eve.send({ type: "Update", object: { ...peer.documents.get("/eve"), endpoints: { sharedInbox } } });
      await Promise.all([bob.follow(), eve.follow()]);
      peer.answer = (path) => (path === "/bob/inbox" ? 503 : 202);
      await post("direct", `${bob.handle} Only for you`);
      await claim(`${bob.id}/inbox`);
      await claim(`${eve.id}/inbox`);
      peer.answer = () => 202;
      await site.settle();
      expect(inboxesWith("Only for you")).toEqual(["/bob/inbox"]);
    });

    it("sends no more words to someone who is blocked, but its deletion", async () => {
      const url = await post("direct", `${bob.handle} ${eve.handle} For both`);
      await site.settle();
      await site.ask("responses", "block", eve.handle);
      await withCore(site, async ({ privatePosting }) => {
        await privatePosting.edit(url, { text: "For one" });
        await privatePosting.create({
          visibility: "direct",
          text: "More",
          markup: "plain",
          attachments: [],
          replyTo: url,
        });
      });
      await site.settle();
      expect([peer.all("Update").map(({ inbox }) => inbox), inboxesWith("More")]).toEqual([
        ["/bob/inbox"],
        ["/bob/inbox"],
      ]);
      await withCore(site, ({ privatePosting }) => privatePosting.delete(url));
      await site.settle();
      expect(
        peer
          .all("Delete")
          .map(({ inbox }) => inbox)
          .sort(),
      ).toEqual(["/bob/inbox", "/eve/inbox"]);
    });
  });
});
