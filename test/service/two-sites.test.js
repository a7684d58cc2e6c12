import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { fileOf } from "../support/archives.js";
import { withCommands } from "../support/commands.js";
import { png } from "../support/images.js";
import { startFederatedSite, startPeer } from "../support/peer.js";
import { git, scratch } from "../support/sandbox.js";
import { HAS_CADDY, until } from "../support/service.js";

// Each test goes on from where the one before it ended.
describe.skipIf(!HAS_CADDY)("two of our sites", () => {
  let ann, ben, peer, cat, dan, notified, own;
  const shows = (site, words) =>
    until(async () => (await site.listed("timeline")).find((it) => JSON.stringify(it).includes(words)), 20);
  const noticesOf = async (site, kind) =>
    (await site.listed("notifications", "--peek")).filter((it) => it.kind === kind);
  const hears = (site, kind) => until(async () => (await noticesOf(site, kind))[0], 20);
  const settle = async () => {
    for (const site of [ben, ann, ben]) await site.settle();
  };

  beforeAll(async () => {
    notified = join(scratch(), "notified");
    const notifyCommand = `{ echo "[$STATUS_GIT_NOTIFICATION]"; cat; } >>${notified}`;
    const flags = ["--allow-private-addresses", "--notify-command", notifyCommand];
    [ann, ben] = [
      await startFederatedSite({ flags, siteJson: { approveFollowers: true } }),
      await startFederatedSite({ siteJson: { handle: "ben", title: "Boats" } }),
    ].map(withCommands);
    peer = await startPeer(ann);
    [cat, dan] = [peer.person("cat"), peer.person("dan")];
  });

  it("follow by handle, and show recent posts at once", async () => {
    await ben.create({ content: ["From before"] });
    await ben.settle();
    expect(await ann.say("follow", ben.handle)).toContain(ben.handle);
    expect(await ann.say("timeline")).toContain("> From before");
    await settle();
    expect(JSON.parse(await ann.say("following", "--json"))).toMatchObject([
      { handle: ben.handle, name: "Boats", isAccepted: true },
    ]);
    expect(await ben.say("notifications")).toContain(`${ann.handle} "Notes" follows you`);
  });

  it("import a list despite one bad address, and write one", async () => {
    const lost = cat.handle.replace("cat", "lost");
    const rows = [cat.handle, lost, ben.handle].map((it) => `${it.slice(1)},true\n`);
    const result = await ann.run([
      "follow",
      fileOf(`Account address,Show boosts\n${rows.join("")}`, "a.csv"),
    ]);
    expect([result.status, result.stdout]).toEqual([1, expect.stringContaining("already")]);
    expect(result.stderr).toMatch(/skipped: .*lost@[^]*1 of 3 addresses could not be followed/);
    expect(await ann.say("following")).toMatch(/@cat@.*waiting to be accepted/);
    await cat.send({ type: "Accept", object: (await peer.gets("Follow")).id });
    expect(await ann.say("following")).not.toContain("waiting");
    const lines = (await ann.say("following", "--csv")).split(/\r?\n/).map((it) => it.split(",")[0]);
    expect(lines.sort()).toEqual(["Account address", ben.handle.slice(1), cat.handle.slice(1)]);
    expect((await ann.run(["follow", "folows.csv"])).stderr).toContain("there is no file folows.csv");
  });

  it("let a follower wait, until it is rejected or accepted", async () => {
    await ben.say("follow", ann.url);
    await hears(ann, "follow-request");
    expect(await ann.run(["account", "requests"])).toMatchObject({
      stdout: expect.stringContaining(ben.handle),
      stderr: expect.stringContaining("1 follow request waits"),
    });
    await ann.say("account", "reject", ben.handle);
    await settle();
    expect([await ben.listed("following"), (await ann.counts()).followers]).toEqual([[], 0]);
    await ben.say("follow", ann.handle);
    await settle();
    expect(await ann.say("account", "accept", ben.handle)).toBe(`${ben.handle} follows you now.`);
    await settle();
    expect(await ben.listed("following")).toMatchObject([{ isAccepted: true }]);
  });

  it("show a warning and a picture, and follow an edit and a deletion", async () => {
    await ben.say("post", "--cw", "Sea", "-a", fileOf(png(3, 2), "a.png"), "--alt", "A boat", "It floats");
    await shows(ann, "It floats");
    expect(await ann.say("timeline")).toMatch(/^(?![^]*It floats)[^]*warning: Sea/);
    expect(await ann.say("timeline", "--expand")).toMatch(/> It floats\n {2}image: A boat http/);
    await ben.say("edit", "last", "It sinks");
    expect((await shows(ann, "It sinks")).edited).toBeDefined();
    await ben.say("delete", "last");
    await settle();
    expect(await ann.say("timeline", "--expand")).not.toContain("Sea");
  });

  it("page the timeline", async () => {
    for (const words of ["One", "Two"]) await cat.post(words, { published: new Date().toISOString() });
    const first = await ann.run(["timeline", "-n", "2"]);
    const rest = await ann.run(["timeline", "--before", /--before (\d+)/.exec(first.stderr)[1]]);
    expect([first, rest].map(({ stdout }) => stdout.match(/> .*/g))).toEqual([
      ["> Two", "> One"],
      ["> From before"],
    ]);
    expect(rest.stderr).not.toContain("--before");
  });

  it("fetch the missing parents of a thread, and say where it breaks off", async () => {
    const parent = dan.note("Question", { inReplyTo: `${peer.origin}/gone` });
    const { id } = await cat.post("Answer", { inReplyTo: parent.id });
    const { stdout, stderr } = await ann.run(["thread", id]);
    expect(stdout.match(/> .*/g)).toEqual(["> Question", "> Answer"]);
    expect(stderr).toContain(`goes on above, at ${peer.origin}/gone`);
  });

  it("group likes, and mark as read only what was not peeked at", async () => {
    own = await ann.say("post", "Likeable");
    const { iri } = await shows(ben, "Likeable");
    await ann.say("notifications");
    expect(await ben.say("like", own)).toBe(`liked ${own}`);
    await dan.send({ type: "Like", object: iri });
    await settle();
    const unread = async (...flags) =>
      JSON.parse(await ann.say("notifications", "--unread", "--json", ...flags));
    expect(await unread("--peek")).toMatchObject([{ kind: "like", count: 2, post: { url: own } }]);
    expect(await ann.say("notifications", "-n", "1")).toMatch(/^NEW .*@dan@.*, @ben@.* liked "Likeable"/);
    expect(await unread()).toEqual([]);
    await ben.say("like", "--undo", own);
    await settle();
    expect(await noticesOf(ann, "like")).toMatchObject([{ count: 1 }]);
  });

  it("find an unread notification below newer ones that are read", async () => {
    for (const words of ["Older", "Newer"]) await dan.post(words, { to: [ann.actor.id] });
    expect(await ann.say("notifications", "-n", "1")).toContain("> Newer");
    expect(await ann.say("notifications", "-n", "1", "--unread")).toContain("> Older");
    const [newest, second] = await ann.listed("notifications", "--limit", "2");
    expect(await ann.listed("notifications", "--limit", "1", "--before", newest.id)).toEqual([second]);
  });

  it("boost and bookmark, and take both back", async () => {
    const { id } = dan.note("Worth sharing");
    await ann.say("boost", id);
    await shows(ben, "Worth sharing");
    expect(await ben.say("timeline", "-n", "1")).toMatch(/^@dan@.*\n {2}boosted by @ann@/);
    await ann.say("bookmark", id);
    expect(await ann.say("bookmarks")).toMatch(/you boosted, bookmarked it[^]*Worth sharing/);
    for (const action of ["boost", "bookmark"]) await ann.say(action, "--undo", id);
    await settle();
    expect([await ann.say("bookmarks"), await ben.say("timeline")]).toEqual([
      "",
      expect.not.stringContaining("Worth sharing"),
    ]);
    expect(await ann.say("boost", "--undo", id)).toBe(`you have not boosted ${id}`);
  });

  it("vote once, for an option that exists", async () => {
    const oneOf = ["Tea", "Coffee"].map((name) => ({ type: "Note", name }));
    const { id } = await cat.post("Which?", { type: "Question", oneOf });
    expect((await ann.run(["vote", id, "3"])).status).toBe(1);
    expect(await ann.say("vote", id, "2")).toBe("voted for: Coffee");
    expect((await peer.gets("Create", "Coffee")).object).toMatchObject({ name: "Coffee", inReplyTo: id });
    expect((await ann.run(["vote", id, "Tea"])).status).toBe(1);
    expect(await ann.say("thread", id)).toMatch(/2\. Coffee .*with yours/);
  });

  it("end other commands, and a plain push, with what waits", async () => {
    await ben.say("post", "--reply-to", own, "First reply");
    await settle();
    expect(await noticesOf(ann, "reply")).toMatchObject([{ accounts: [{ handle: ben.handle }] }]);
    const line = /\d responses wait; 1 notification is unread\.\n$/;
    for (const args of [["timeline"], ["post", "More"], ["list", "--private"], ["delete", "last"]])
      expect((await ann.run(args)).stderr).toMatch(line);
    expect(ann.push({ "notes.txt": "1" })).toMatch(line);
    git(ann.bare, "config", "status.servicePort", "off");
    const withoutService = ann.push({ "notes.txt": "2" });
    git(ann.bare, "config", "status.servicePort", String(ann.servicePort));
    expect(withoutService).not.toContain("unread");
  });

  it("tell of a trusted person's reply, and run the owner's command with its text", async () => {
    await ann.say("responses", "trust", (await hears(ann, "reply")).waitsAs);
    await ben.say("post", "--reply-to", own, "Second $(reply)");
    await settle();
    const [newest] = await noticesOf(ann, "reply");
    expect([newest.post.html, newest.isRead, newest.waitsAs]).toEqual([
      expect.stringContaining("Second"),
      false,
      undefined,
    ]);
    await until(
      () => existsSync(notified) && readFileSync(notified, "utf8").includes("> Second $(reply)"),
      20,
    );
    expect(readFileSync(notified, "utf8")).toContain(`[reply]\n${ben.handle} "Boats" replied\n`);
  });

  it("talk in private", async () => {
    const url = await ben.say("post", "--visibility", "direct", `${ann.handle} Lunch?`);
    await settle();
    const answer = await ann.say("post", "--reply-to", url, "At one");
    expect((await hears(ben, "message")).post).toMatchObject({ url: answer, visibility: "direct" });
    expect((await ben.say("thread", answer)).match(/Lunch\?|At one/g)).toEqual(["Lunch?", "At one"]);
    await ben.say("post", "--visibility", "followers", "For friends");
    expect((await shows(ann, "For friends")).visibility).toBe("followers");
  });

  it("mute, unfollow and block", async () => {
    await ann.say("mute", ben.handle);
    expect(await ann.say("mute")).toContain(new URL(ben.url).host);
    expect((await ann.say("timeline")) + (await ann.say("notifications"))).not.toContain("@ben@");
    expect((await ann.run(["following"])).stderr).not.toContain("unread");
    await ann.say("unmute", ben.handle);
    expect(await ann.say("timeline")).toContain("From before");

    await ann.say("unfollow", cat.handle);
    expect((await peer.gets("Undo", '"type":"Follow"')).object.object).toBe(cat.id);
    expect(await ann.say("timeline")).not.toContain("> Two");

    await ann.say("block", ben.handle);
    await settle();
    expect([await ann.listed("following"), (await ann.counts()).followers]).toEqual([[], 0]);
    expect([await ben.listed("following"), (await ben.counts()).followers]).toEqual([[], 0]);
    expect((await ann.run(["follow", ben.handle])).stderr).toContain("unblock");
    await ann.say("unblock", ben.handle);
    expect(await ann.say("block")).toBe("");
  });
});
