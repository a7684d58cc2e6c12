import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { fileOf } from "../support/archives.js";
import { withCore } from "../support/core.js";
import { png } from "../support/images.js";
import { AS_OBJECT, objectAt, PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { startNginx } from "../support/servers.js";
import { answerOf, HAS_CADDY, multipartOf, until } from "../support/service.js";
import { status } from "../support/site.js";

const ONE = status("one", "2026-01-02T10:00:00Z");
const logOf = ({ service }) => service.seen.stdout + service.seen.stderr;
const notificationsOf = (site) =>
  withCore(site, ({ index, notifications }) => index.update().then(() => notifications.grouped(50)));

describe.skipIf(!HAS_CADDY)("as other servers expect", () => {
  let site, note, peer, bob;
  const from = async ({ id }) => (await site.waiting()).filter(({ author }) => author.account === id);
  const isFollower = async ({ id }) => (await site.ask("account", "followers")).includes(id);
  const page = () => site.read("statuses/2026-01/one.page.html");
  const pushSiteJson = (fields) => {
    site.pull();
    site.push({ "site.json": JSON.stringify({ handle: "ann", ...fields }) });
  };

  beforeAll(async () => {
    site = await startFederatedSite({ files: ONE });
    note = await objectAt(`${site.url}/statuses/2026-01/one`);
  });
  beforeEach(async () => {
    peer = await startPeer(site);
    bob = peer.person("bob");
  });
  afterEach(() => site.settle());

  it("someone who blocks the account stops following, and can still delete their reply", async () => {
    await bob.follow();
    const reply = await bob.post("Parting words", { inReplyTo: note.id });
    await site.ask("responses", "approve", (await from(bob))[0].id);
    expect(page()).toContain("Parting words");
    peer.documents.set("/bob", 403);
    expect([await bob.send({ type: "Block", object: site.actor.id }), await isFollower(bob)]).toEqual([
      202,
      false,
    ]);
    expect(await bob.send({ type: "Delete", object: reply.id })).toBe(202);
    await until(() => !page().includes("Parting words"));
  });

  it("an edit and a deletion reach those who boosted, answered or were mentioned, and follow nobody", async () => {
    const peers = [peer, await startPeer(site), await startPeer(site)];
    const [cat, dan] = [peers[1].person("cat"), peers[2].person("dan")];
    const url = await site.create({ content: [`Hello ${dan.handle}`] });
    const { id } = (await peers[2].gets("Create", "Hello")).object;
    await bob.send({ type: "Announce", to: [PUBLIC], object: id });
    await cat.post("An answer", { inReplyTo: id });
    await site.send({ action: "update", url, replace: { content: ["Mended"] } });
    for (const it of peers) expect((await it.gets("Update", "Mended")).object.id).toBe(id);
    await site.send({ action: "delete", url });
    for (const it of peers) expect((await it.gets("Delete")).object.id).toBe(id);
  });

  it("a reply to a reply that waits joins the thread", async () => {
    const [cat, parent] = [peer.person("cat"), await bob.post("The parent", { inReplyTo: note.id })];
    await cat.post("The child", { inReplyTo: parent.id });
    await site.ask("responses", "approve", (await from(bob))[0].id, (await from(cat))[0].id);
    expect(page()).toMatch(/The parent[^]*The child|The child[^]*The parent/);
  });

  it("a tag is a Hashtag that leads to its page", async () => {
    const { tag, content } = await objectAt(await site.create({ content: ["Late again #Ferry"] }));
    expect(tag).toMatchObject([{ type: "Hashtag", name: "#Ferry" }]);
    expect(content).toContain(`<a href="${tag[0].href}" class="mention hashtag" rel="tag">`);
    expect((await answerOf(tag[0].href)).text).toContain("Late again");
  });

  it("anyone may quote a status, for as long as their post is there", async () => {
    expect(note.interactionPolicy.canQuote.automaticApproval).toEqual([PUBLIC]);
    const quote = bob.note("Look at this", { quote: note.id });
    await bob.send({ id: `${bob.id}/ask`, type: "QuoteRequest", object: note.id, instrument: quote.id });
    const { object, result } = await peer.gets("Accept");
    expect([object.id, await objectAt(result)]).toMatchObject([
      `${bob.id}/ask`,
      { type: "QuoteAuthorization", interactingObject: quote.id, interactionTarget: note.id },
    ]);
    expect(await from(bob)).toMatchObject([{ kind: "mention", text: "Look at this", canBePublished: true }]);
    await bob.send({ type: "Delete", object: quote.id });
    expect((await answerOf(result, AS_OBJECT)).status).toBe(404);
  });

  it("nobody gets leave to quote for a neighbour", async () => {
    const instrument = bob.note("Not Eve's", { quote: note.id }).id;
    await peer.person("eve").send({ type: "QuoteRequest", object: note.id, instrument });
    await site.settle();
    expect(peer.received).toEqual([]);
  });

  it("the owner is told of Misskey's quotes and of Pleroma's emoji", async () => {
    for (const name of ["_misskey_quote", "quoteUri"]) await bob.post(`By ${name}`, { [name]: note.id });
    await bob.send({ type: "EmojiReact", object: note.id, content: "🦀" });
    const his = (await notificationsOf(site)).filter(({ accounts }) => accounts[0]?.account === bob.id);
    expect(his).toMatchObject([
      { kind: "like", text: "🦀", post: { url: note.url } },
      { kind: "quote", post: { html: "By quoteUri" } },
      { kind: "quote", post: { html: "By _misskey_quote" } },
    ]);
    expect((await from(bob)).map(({ kind }) => kind).sort()).toEqual(["like", "mention", "mention"]);
  });

  it("a status with a fifth attachment links to its page, and its author is warned", async () => {
    const withPhotos = async (count) => {
      const photo = Array.from(
        { length: count },
        (_, index) => new File([png(index + 1, 1)], `${index}.png`),
      );
      const { location } = await site.send(multipartOf({ h: "entry", content: `${count} photos`, photo }));
      return objectAt(location);
    };
    const [four, five] = [await withPhotos(4), await withPhotos(5)];
    expect([four, five].map(({ content, url }) => content.includes(`href="${url}"`))).toEqual([false, true]);
    await site.settle();
    const warnings = (await notificationsOf(site)).filter(({ text }) => text?.includes("four attachments"));
    expect(warnings).toMatchObject([{ post: { url: five.url } }]);
  });

  it("the author is told of a mention that reached nobody, and a true one is sent", async () => {
    const typo = bob.handle.replace("bob", "bbo");
    const url = await site.create({ content: [`${typo} and ${bob.handle}`] });
    await site.settle();
    const notices = (await notificationsOf(site)).filter(({ text }) => text?.includes(new URL(bob.id).host));
    expect(notices).toMatchObject([
      { text: expect.stringContaining(`${typo} has reached nobody`), post: { url } },
    ]);
    expect(peer.all("Create")).toHaveLength(1);
  });

  it("that notice goes once a server that was down has been reached", async () => {
    const path = `/.well-known/webfinger?resource=acct:${bob.handle.slice(1)}`;
    const document = peer.documents.get(path);
    peer.documents.set(path, 503);
    await site.create({ content: [`Are you there, ${bob.handle}`] });
    await until(() => logOf(site).includes(`${bob.handle} could not be looked up`));
    peer.documents.set(path, document);
    await peer.gets("Create", "Are you there");
    expect((await notificationsOf(site)).filter(({ text }) => text?.includes(bob.handle))).toEqual([]);
  });

  it("a permalink with a query leads to the object's id", async () => {
    expect((await answerOf(`${note.url}?utm_source=x`, AS_OBJECT)).location).toBe(note.id);
  });

  it("no pinned status makes an empty list", async () => {
    expect((await objectAt(site.actor.featured)).orderedItems).toEqual([]);
  });

  it.each(["Public", "as:Public", PUBLIC])("a reply to %s is public", async (everyone) => {
    await bob.post("For all", { to: [everyone], inReplyTo: note.id });
    expect(await from(bob)).toMatchObject([{ isPublic: true, canBePublished: true }]);
  });

  it("polls, articles and custom emoji keep their content", async () => {
    const options = ["Tea", "Coffee"].map((name) => ({ name, replies: { totalItems: name.length } }));
    const emoji = { type: "Emoji", name: ":blob:", icon: { url: `${peer.origin}/blob.png` } };
    const posts = [
      { type: "Question", content: "Which?", oneOf: options },
      { type: "Article", name: "On ferries", summary: "In short", content: "At length" },
      { content: "Hello :blob:", tag: [emoji] },
    ].map((fields) => bob.note("", { inReplyTo: note.id, ...fields }));
    for (const object of posts) await bob.send({ type: "Create", object });
    expect((await from(bob)).map(({ text }) => text).sort()).toEqual([
      "Hello :blob:",
      "On ferries\n\nAt length",
      "Which?\n\n○ Tea\n○ Coffee",
    ]);
    expect(
      await withCore(site, ({ views }) => posts.map(({ id }) => views.post(views.find(id)))),
    ).toMatchObject([
      { poll: { isMultiple: false, options: [{ name: "Tea", votes: 3 }, { votes: 6 }] } },
      { title: "On ferries", html: "At length" },
      { emojis: [{ code: "blob", url: expect.stringContaining(site.at("")) }] },
    ]);
  });

  it("the actor is indexable only if site.json says so", async () => {
    pushSiteJson({ indexable: true });
    expect([site.actor.indexable, (await objectAt(site.actor.id)).indexable]).toEqual([false, true]);
  });

  it("a new follower waits for the owner if site.json says so", async () => {
    pushSiteJson({ approveFollowers: true });
    const [cat, dan] = [peer.person("cat"), peer.person("dan")];
    for (const it of [bob, cat, dan])
      await it.send({ id: `${it.id}/follow`, type: "Follow", object: site.actor.id });
    await dan.send({ type: "Undo", object: `${dan.id}/follow` });
    await site.settle();
    expect([(await objectAt(site.actor.id)).manuallyApprovesFollowers, peer.received]).toEqual([true, []]);
    expect((await site.ask("account", "requests")).match(/@\w+(?=@)/g).sort()).toEqual(["@bob", "@cat"]);
    await site.ask("account", "accept", bob.handle);
    await site.ask("account", "reject", cat.handle);
    await Promise.all([peer.gets("Accept", `${bob.id}/follow`), peer.gets("Reject", `${cat.id}/follow`)]);
    expect([await isFollower(bob), await isFollower(cat)]).toEqual([true, false]);
  });

  it("an old handle still resolves", async () => {
    const { host } = new URL(site.url);
    pushSiteJson({ handle: "anna" });
    const { json } = await answerOf(`${site.url}/.well-known/webfinger?resource=acct:ann@${host}`);
    expect([json.subject, json.links[0].href]).toEqual([`acct:anna@${host}`, site.actor.id]);
  });
});

it.skipIf(!HAS_CADDY)(
  "says that the key is lost with the service's folder, until it is restored",
  async () => {
    const site = await startFederatedSite();
    const saved = fileOf(await site.ask("account", "save"));
    const warning = /folder was lost.*status-git account restore/;
    expect(site.command(["account"]).stderr).not.toMatch(warning);
    await site.stop();
    rmSync(join(site.bare, "status-git-service"), { recursive: true });
    await site.start();
    await until(() => warning.test(logOf(site)));
    expect(site.command(["account"]).stderr).toMatch(warning);
    site.ok(["account", "restore", saved]);
    expect(site.command(["account"]).stderr).not.toMatch(warning);
    expect((await objectAt(site.actor.id)).publicKey).toEqual(site.actor.publicKey);
  },
);

it.skipIf(!findProgram("nginx"))("has nginx say that a permalink varies with Accept", async () => {
  const site = await startFederatedSite({ files: ONE, startServer: startNginx });
  for (const init of [{}, AS_OBJECT]) {
    const { headers } = await answerOf(`${site.url}/statuses/2026-01/one`, init);
    expect(headers.get("Vary").split(/, */)).toContain("Accept");
  }
});
