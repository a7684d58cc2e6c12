import { beforeEach, describe, expect, it } from "vitest";
import { objectAt, PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { coldCli, git, readFiles } from "../support/sandbox.js";
import { answerOf, HAS_CADDY, until } from "../support/service.js";
import { status } from "../support/site.js";

describe.skipIf(!HAS_CADDY)("responses by ActivityPub", () => {
  let site, peer, bob, note;
  const page = () => site.read("statuses/2026-01/one.page.html");
  const published = () => Object.values(site.files()).join();
  const waiting = () => JSON.parse(site.ok(["responses", "--json"]));
  const followers = () => site.ok(["account", "followers"]).split("\n").filter(Boolean);
  const idOf = (words, ...flags) =>
    JSON.parse(site.ok(["responses", "--json", ...flags])).find((it) => JSON.stringify(it).includes(words))
      .id;
  const reply = (person, content, more) => person.post(content, { inReplyTo: note.id, ...more });

  beforeEach(async () => {
    site = await startFederatedSite({ files: status("one", "2026-01-02T10:00:00Z") });
    peer = await startPeer(site);
    bob = peer.person("bob", { name: "Bob <b>\u001b[31m" });
    note = await objectAt(`${site.url}/statuses/2026-01/one`);
    return () => site.stop();
  });

  it("wait for approval, and are then drawn as text and safe links", async () => {
    const html = `<p>Nice <a href="https://link.example/">boat</a> &lt;i&gt;<script>alert(1)</script></p>
      <p><a href="javascript:alert(2)">trap</a> &lt;file:///x&gt; <img src="https://track.example/a.gif"></p>`;
    await reply(bob, html, { summary: "Careful", published: "2026-01-03T10:00:00Z" });
    await bob.send({ type: "Like", object: note.id });
    await bob.send({ type: "Announce", object: note.url, to: [PUBLIC] });
    expect(published()).not.toMatch(/Nice|bob/);
    expect(site.ok(["responses"])).toMatch(
      /^\w{8} {2}2026-01-03 {2}reply by @bob@.* "Bob <b>"\n {2}to "Status one\."[^]*> Nice boat \(https:\/\/link.example\/\) <i>/,
    );

    const tip = site.tip();
    expect(site.ok(["responses", "approve", "--all"])).toBe("published 3 responses.");
    expect(page()).toMatch(
      /Careful[^]*Nice <a href="https:\/\/link.example\/" rel="nofollow ugc noreferrer">boat<\/a> &lt;i&gt;[^]*>1 like<.*Bob &lt;b&gt;[^]*>1 boost<.*Bob &lt;b&gt;/,
    );
    expect(page()).not.toMatch(/<script|<img|href="(?:javascript|file):/);
    expect([site.tip(), site.files()]).toEqual([tip, site.freshFiles()]);
  });

  it("are never published if they are direct, for followers, or about no status", async () => {
    await reply(bob, "Secret one", { to: [site.actor.id] });
    await reply(bob, "Secret two", { to: [`${bob.id}/followers`], cc: [site.actor.id] });
    await bob.post("Secret three", { cc: [site.actor.id] });
    await bob.post("Not for us");
    await peer.person("shy").send({ type: "Announce", object: note.id, to: [`${bob.id}/followers`] });
    const listed = site.ok(["responses"]);
    expect(listed).toMatch(/private: only you can see it\n.*\n {2}at .*\n {2}> Secret one/);
    expect(listed.match(/only you|private: for the author's followers|public, but/g).sort()).toEqual([
      "only you",
      "private: for the author's followers",
      "private: for the author's followers",
      "public, but",
    ]);
    expect(site.command(["responses", "approve", idOf("Secret one")]).stderr).toContain(
      "can never be published",
    );
    expect(site.ok(["responses", "approve", "--all"])).toBe(
      "published 0 responses, and left 4 that can never be.",
    );
    site.ok(["responses", "trust", bob.handle]);
    await reply(bob, "Secret four", { to: [site.actor.id] });
    await reply(bob, "Trusted words");
    await until(() => page().includes("Trusted words"));
    expect(published() + git(site.bare, "cat-file", "--batch-all-objects", "--batch")).not.toMatch(
      /Secret|shy/,
    );
    expect(
      (await answerOf(site.at("responses"), { headers: { Authorization: `Bearer ${site.token}` } })).status,
    ).toBe(401);
    site.ok(["responses", "forget", bob.handle]);
    expect(site.command(["responses", "reject", "--all", "--approved"]).stderr).toContain(
      "only those that wait",
    );
    expect(site.ok(["responses", "reject", "--all"])).toBe("removed 5 responses.");
  });

  it("are published once when two commands approve them at the same moment", async () => {
    await reply(bob, "Approved twice");
    const approvals = await Promise.all(
      [1, 2].map(() => coldCli(site.work, ["responses", "approve", "--all"])),
    );
    expect(approvals.map(({ output }) => output).sort()).toEqual([
      "published 0 responses.\n",
      "published 1 response.\n",
    ]);
    expect([page().includes("Approved twice"), waiting()]).toEqual([true, []]);
  });

  it("need approval again once edited, and go for good when deleted or undone", async () => {
    await bob.send({ type: "Like", object: note.id });
    await bob.send({ type: "Announce", object: note.id, to: [PUBLIC] });
    site.ok(["responses", "approve", "--all"]);
    const object = await reply(bob, "First words");
    const firstId = idOf("First words");
    await bob.send({ type: "Update", object: { ...object, content: "Second words" } });
    expect(site.command(["responses", "approve", firstId]).stderr).toContain("edited or deleted since");
    site.ok(["responses", "approve", idOf("Second words")]);
    await bob.send({ type: "Update", object: { ...object, content: "Second words" } });
    expect([page().includes("Second words"), waiting()]).toEqual([true, []]);
    await bob.send({ type: "Update", object: { ...object, content: "Third words" } });
    await until(() => !page().includes("Second words"));
    expect(page()).not.toContain("Third words");
    site.ok(["responses", "approve", "--all"]);

    await bob.send({ type: "Delete", object: { id: object.id, type: "Tombstone" } });
    await bob.send({ type: "Undo", object: { type: "Like", object: note.id } });
    await until(() => !/Third words|>\d+ likes?</.test(page()));
    expect(page()).toContain(">1 boost<");
    await site.stop();
    git(site.bare, "gc", "--quiet", "--prune=now");
    expect(
      git(site.bare, "cat-file", "--batch-all-objects", "--batch") +
        Object.values(readFiles(site.bare)).join(),
    ).not.toMatch(/(?:Second|Third) words/);
    await site.start();
  });

  it("stay away when their Delete or Undo has overtaken them", async () => {
    const [object, like] = [
      bob.note("Regretted", { inReplyTo: note.id }),
      { id: `${bob.id}/like`, type: "Like", object: note.id },
    ];
    await bob.send({ type: "Delete", object: object.id });
    await bob.send({ type: "Undo", object: like });
    expect([await bob.send({ type: "Create", object }), await bob.send(like), waiting()]).toEqual([
      202,
      202,
      [],
    ]);
  });

  it("stay rejected, and go with a blocked account or host, or a deleted one", async () => {
    const other = await startPeer(site);
    const [cat, dan, eve] = [
      await other.person("cat").follow(),
      await other.person("dan").follow(),
      peer.person("eve"),
    ];
    const object = await reply(cat, "Unwanted");
    site.ok(["responses", "reject", idOf("Unwanted")]);
    await cat.send({ type: "Create", object });
    expect(waiting()).toEqual([]);
    for (const person of [cat, dan, eve]) await reply(person, `Words of ${person.handle}`);
    site.ok(["responses", "approve", "--all"]);
    const saved = `${site.root}/saved.json`;
    site.ok(["account", "save", saved]);
    expect(site.ok(["responses", "block", idOf(cat.handle, "--approved")])).toContain(
      "1 response and 1 follower",
    );
    expect(site.ok(["responses", "block", new URL(other.origin).host])).toContain(
      "1 response and 1 follower",
    );
    await other.gets("Reject", `${cat.id}/follow`);
    expect(site.ok(["account", "restore", saved])).toMatch(
      /with 0 followers.\nleft out 4 followers and responses/,
    );
    await reply(dan, "Again");
    await dan.send({ type: "Follow", object: site.actor.id });
    expect([waiting(), followers(), page().match(/Words of @\w+/g)]).toEqual([[], [], ["Words of @eve"]]);
    expect(site.ok(["responses", "rules"]).split("\n")).toHaveLength(2);

    // After a restart, the key is neither remembered nor to be had.
    await site.stop();
    await site.start();
    peer.documents.set("/eve", 410);
    expect(await eve.send({ type: "Delete", object: eve.id })).toBe(202);
    await until(() => !page().includes("Words of"));
  });

  it("change nothing if unsigned, wrongly signed, or spoken for another", async () => {
    await bob.send({ type: "Announce", object: note.id, to: [PUBLIC] });
    site.ok(["responses", "approve", "--all"]);
    const own = await reply(bob, "Bob's own");
    await bob.follow();
    const [neighbour, far] = [
      peer.person("mallory", { hasOwnKey: true }),
      (await startPeer(site)).person("far", { hasOwnKey: true }),
    ];
    const state = () => [waiting(), followers(), git(site.bare, "rev-parse", "refs/status-git/responses")];
    const before = state();
    const deletion = { type: "Delete", object: own.id };
    for (const options of [
      {
        tamper: ({ headers: { signature, ...headers }, ...rest }) => ({
          ...rest,
          headers: { ...headers, unused: signature },
        }),
      },
      { key: far.privateKey },
      { tamper: (request) => ({ ...request, body: request.body.replace("{", '{"name":"x",') }) },
      { date: new Date(Date.now() - 86_400_000) },
    ])
      expect(await bob.send(deletion, options)).toBe(401);
    expect(await bob.send({ type: "Delete", object: bob.id }, { key: far.privateKey })).toBe(401);
    for (const forger of [neighbour, far]) {
      expect(await forger.send({ ...deletion, actor: bob.id })).toBe(401);
      for (const activity of [
        deletion,
        { type: "Delete", object: bob.id },
        { type: "Update", object: { ...own, content: "Forged" } },
        { type: "Update", object: { ...own, attributedTo: forger.id, content: "Forged" } },
        { type: "Create", object: bob.note("Forged", { inReplyTo: note.id }) },
        {
          type: "Undo",
          object: { id: `${bob.id}/follow`, type: "Follow", actor: bob.id, object: site.actor.id },
        },
        { type: "Undo", object: { type: "Announce", actor: bob.id, object: note.id } },
      ])
        await forger.send(activity);
    }
    await peer
      .person("aimer", { inbox: "http://localhost/inbox" })
      .send({ type: "Follow", object: site.actor.id });
    expect(state()).toEqual(before);
  });

  it("cannot make the service fetch or store without bound", async () => {
    const many = (path) => Array.from({ length: 40 }, (_, index) => `${peer.origin}/${path}/${index}`);
    peer.requests.length = 0;
    await bob.send({
      "@context": ["https://www.w3.org/ns/activitystreams", ...many("context")],
      type: "Create",
      object: bob.note("Many", { inReplyTo: note.id, attachment: many("file") }),
    });
    expect(peer.requests.length).toBeLessThanOrEqual(8);
    await reply(bob, `Long ${"word ".repeat(20_000)}`);
    expect(waiting().find(({ text }) => text.startsWith("Long")).text.length).toBeLessThanOrEqual(5001);
    expect(await bob.send({ type: "Create", object: bob.note("a".repeat(300_000)) })).toBe(413);
  });
});
