import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { caddyBlockForFormerAddress } from "../../src/setup/former-address";
import { withCommands } from "../support/commands.js";
import { newAddress, replaceableServer } from "../support/moving.js";
import { objectAt, startFederatedSite, startPeer } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { git } from "../support/sandbox.js";
import { ask } from "../support/servers.js";
import { answerOf, formOf, HAS_CADDY, until } from "../support/service.js";
import { RETRYING_AT_ONCE, startSnac } from "../support/snac.js";

const actorAt = (url) => `${url}/.status-git/actors/site`;

async function startMovableSite(name, options) {
  const server = replaceableServer(name);
  const site = withCommands(await startFederatedSite({ startServer: server.start, ...options }));
  await site.say("install", site.bare);
  const url = await newAddress();
  return {
    site,
    server,
    url,
    move: (...flags) => site.run(["move-domain", url, "--web-server", name, ...flags]),
  };
}

describe.skipIf(!HAS_CADDY || !findProgram("snac"))("a new domain, with snac2", { timeout: 300_000 }, () => {
  it("takes along the follower, the follow and the threads", async () => {
    const [{ site, server, url, move }, { home, snac, api, handle, following }] = await Promise.all([
      startMovableSite("caddy"),
      startSnac(RETRYING_AT_ONCE),
    ]);
    const inTimeline = async (words) =>
      (await api("timelines/home")).find((it) => it.content.includes(words));
    const namedIn = (folder) =>
      readdirSync(join(home, "user/bob", folder))
        .filter((name) => /^[\da-f]+\.json$/.test(name))
        .map((name) => JSON.parse(readFileSync(join(home, "user/bob", folder, name), "utf8")));
    snac("follow", ["bob", site.actor.id]);
    await until(async () => (await site.counts()).followers === 1);
    await site.say("follow", handle);
    await until(async () => (await site.listed("following"))[0].isAccepted);
    const first = await site.say("post", `First boat ${handle}`);
    await site.say("post", "--reply-to", first, "Second boat");
    const doomed = await site.say("post", "Sinking boat");
    const seen = await until(() => inTimeline("First boat"));
    await until(() => inTimeline("Sinking boat"));
    const answer = (status, id = seen.id, visibility = "public") =>
      api("statuses", { status, in_reply_to_id: id, visibility });
    await answer("Approved answer");
    await until(async () => (await site.counts()).responses === 1);
    await site.say("responses", "approve", "--all");
    await answer("Waiting answer");
    await until(async () => (await site.counts()).responses === 1);
    await site.settle();

    const early = await move();
    expect(early.status).toBe(1);
    expect(early.stderr).toContain("Nothing was changed.");
    expect(git(site.bare, "config", "status.publicUrl")).toBe(site.url);
    await server.serve(url, early.stdout);
    const moved = await move();
    expect(moved.stderr).toBe("");
    expect(moved.stdout).toMatch(/following 1 account again[^]*asking 1 follower/);

    // Each follows the other's present account, and no other.
    await until(() => following().join() === `Accept ${actorAt(url)}`);
    await until(
      () =>
        namedIn("followers")
          .map((it) => it.id)
          .join() === actorAt(url),
    );
    await until(async () => !(await site.ask("account")).includes("yet to follow"));
    await api("statuses", { status: "Fresh fish", visibility: "public" });
    await until(async () => (await site.ask("timeline")).includes("Fresh fish"));

    const third = await site.say("post", "--reply-to", first, "Third boat");
    expect(third.startsWith(url)).toBe(true);
    const later = await until(() => inTimeline("Third boat"));
    expect([later.uri.startsWith(url), later.in_reply_to_id]).toEqual([true, seen.id]);
    await answer("Late answer");
    await api(`statuses/${seen.id}/favourite`, {});
    await until(async () => (await site.counts()).responses === 3);
    await site.say("responses", "approve", "--all");
    const { status, location } = await answerOf(first);
    expect([status, location]).toEqual([301, first.replace(site.url, url)]);
    const page = (await answerOf(location)).text;
    for (const words of [
      "Second boat",
      "Third boat",
      "Approved answer",
      "Waiting answer",
      "Late answer",
      ">1 like<",
    ])
      expect(page).toContain(words);

    // Its timeline leaves out an account that it no longer follows, so these look at what it has stored.
    const boats = () =>
      readdirSync(join(home, "object"), { recursive: true })
        .filter((name) => name.endsWith(".json"))
        .map((name) => JSON.parse(readFileSync(join(home, "object", name), "utf8")))
        .filter((it) => it.content?.includes(" boat"));
    const boat = (words) => boats().find((it) => it.content.includes(words));
    expect(boats()).toHaveLength(4);
    // It takes an edit from such an account only if its user is mentioned.
    await site.say("edit", first, `Mended boat ${handle}`);
    expect((await until(() => boat("Mended boat"))).id).toBe(seen.uri);
    await site.say("delete", doomed);
    await until(() => !boat("Sinking boat"));
    expect(boats()).toHaveLength(3);
    expect((await move()).stdout).toContain("told before, and all have moved");
    expect((await site.counts()).followers).toBe(1);
  });

  it("takes along a follower whom the owner does not follow", async () => {
    const [{ site, server, url, move }, { snac, following }] = await Promise.all([
      startMovableSite("caddy"),
      startSnac(RETRYING_AT_ONCE),
    ]);
    snac("follow", ["bob", site.actor.id]);
    await until(() => following().join() === `Accept ${site.actor.id}`);
    await server.serve(url, (await move()).stdout);
    expect((await move()).stdout).toContain("asking 1 follower");
    await until(() => following().join() === `Accept ${actorAt(url)}`);
  });
});

const SERVERS = [
  ["caddy", "/notes"],
  ["nginx", ""],
].filter(([name]) => findProgram(name));

describe("a new domain", { timeout: 300_000 }, () => {
  it.each(SERVERS)("is finished after install, and sends one Move (%s%s)", async (name, basePath) => {
    const { site, server, url, move } = await startMovableSite(name, {
      basePath,
      siteJson: { approveFollowers: true },
    });
    const [peer, oldActor] = [await startPeer(site), site.actor];
    const [bob, eve] = [peer.person("bob"), peer.person("eve")];
    for (const person of [bob, eve])
      await person.send({ id: `${person.id}/follow`, type: "Follow", object: oldActor.id });
    expect((await move()).stderr).toContain("a request to follow cannot move");
    for (const person of [bob, eve]) await site.ask("account", "accept", person.handle);
    await site.say("follow", bob.handle);
    const oldFollow = await peer.gets("Follow");
    const first = await site.say("post", "First boat");
    await site.say("post", "--reply-to", first, "Second boat");
    const note = (await peer.gets("Create", "First boat")).object;
    await site.say("post", "--visibility", "direct", `Secret ${bob.handle}`);
    const secret = (await peer.gets("Create", "Secret")).object;
    await site.settle();

    const { stderr } = await site.run(["install", site.bare, "--public-url", url]);
    expect(stderr).toContain("Your followers have not been told");
    expect(stderr).toContain(`status-git move-domain ${url} --from ${site.url} `);
    expect((await move()).stderr).toContain("--from");
    const before = peer.received.length;

    // The old domain only redirects, so no server could check a Move.
    const { stdout: block } = await move("--from", site.url, "--dry-run");
    await server.serve(url, block.replace("actors|", ""));
    const halfway = await move("--from", site.url);
    expect(halfway.status).toBe(1);
    expect(halfway.stderr).toContain(`${site.url} does not reach the service`);
    await site.settle();
    expect(peer.all("Move")).toEqual([]);
    await server.serve(url, block);
    expect((await objectAt(oldActor.id)).movedTo).toBeUndefined();
    for (let run = 0; run < 2; run++) expect(await move()).toMatchObject({ status: 0, stderr: "" });
    await site.settle();
    expect(peer.received.slice(before)).toHaveLength(3);
    expect(peer.all("Update").at(-1)).toMatchObject({ actor: actorAt(url), object: { id: actorAt(url) } });
    expect(peer.all("Move")).toMatchObject([
      { actor: oldActor.id, object: oldActor.id, target: actorAt(url) },
    ]);
    expect(await objectAt(oldActor.id)).toMatchObject({
      id: oldActor.id,
      movedTo: actorAt(url),
      publicKey: oldActor.publicKey,
    });
    const newActor = await objectAt(actorAt(url));
    expect([newActor.alsoKnownAs, newActor.movedTo]).toEqual([[oldActor.id], undefined]);
    expect(await objectAt(note.id)).toMatchObject({ id: note.id, attributedTo: oldActor.id });
    expect((await answerOf(`${site.url}/topics/caf%C3%A9/a%2Fb?q=%7Bx%7D`)).location).toBe(
      `${url}/topics/caf%C3%A9/a%2Fb?q=%7Bx%7D`,
    );
    const braces = await ask(site.url, `${basePath}/a?q={http.request.method}`);
    expect(braces.headers.location).toBe(`${url}/a?q={http.request.method}`);
    expect((await answerOf(site.url)).location).toMatch(new RegExp(`^${url}/?$`));

    // The old Follow stands until the new one is accepted.
    await bob.send({ type: "Accept", object: await peer.gets("Follow", actorAt(url)) });
    expect(await peer.gets("Undo")).toMatchObject({ actor: oldActor.id, object: { id: oldFollow.id } });

    // As Mastodon moves a follower. It needs no new approval.
    site.actor = newActor;
    await bob.send({ id: `${bob.id}/follow-2`, type: "Follow", object: newActor.id });
    expect((await peer.gets("Accept", "follow-2")).actor).toBe(newActor.id);
    site.actor = oldActor;
    await bob.send({ type: "Undo", object: { id: `${bob.id}/follow`, type: "Follow", object: oldActor.id } });
    expect(await site.ask("account")).toMatch(/followers: 2\n.*new address: 1\n/);
    expect((await move("--resend")).stdout).toContain("asking 1 follower");
    await eve.send({ type: "Undo", object: { id: `${eve.id}/follow`, type: "Follow", object: oldActor.id } });
    expect((await site.counts()).followers).toBe(1);
    await peer.person("late").send({ type: "Follow", object: oldActor.id });
    expect((await peer.gets("Reject")).actor).toBe(oldActor.id);

    // A private conversation goes on, and its old messages stay the old account's.
    expect((await bob.get(secret.id)).json).toMatchObject({ id: secret.id, attributedTo: oldActor.id });
    expect((await eve.get(secret.id)).status).toBe(404);
    await bob.post("Secret answer", { to: [oldActor.id], inReplyTo: secret.id });
    expect(await site.ask("notifications")).toContain("Secret answer");
    await site.say("post", "--reply-to", secret.id, "More secrets");
    expect(await peer.gets("Create", "More secrets")).toMatchObject({
      actor: newActor.id,
      object: { inReplyTo: secret.id, to: [bob.id] },
    });
    await site.say("delete", secret.id);
    expect(await peer.gets("Delete")).toMatchObject({ actor: oldActor.id, object: { id: secret.id } });

    await bob.post("By the old permalink", { inReplyTo: first });
    const source = `${peer.origin}/page`;
    const mention = await answerOf(site.at("webmention"), {
      method: "POST",
      body: formOf({ source, target: first }),
    });
    expect(mention.status).toBe(202);
    await site.say("responses", "approve", "--all");
    expect((await answerOf(first.replace(site.url, url))).text).toMatch(
      /Second boat[^]*By the old permalink|By the old permalink[^]*Second boat/,
    );
    const query = `${url}/.status-git/micropub?${formOf({ q: "source", url: first })}`;
    expect((await answerOf(query, { headers: { Authorization: `Bearer ${site.token}` } })).text).toContain(
      "First boat",
    );
    for (const words of ["Once", "Twice"]) {
      await site.say("edit", first, words);
      expect(await peer.gets("Update", words)).toMatchObject({
        actor: oldActor.id,
        object: { id: note.id },
        signature: { creator: oldActor.publicKey.id },
      });
    }
  });

  it("writes no configuration for an address that a web server would misread", () => {
    const publicUrl = "https://new.example";
    for (const formerUrl of ["https://old.example/$x", "https://a{b}.example", "https://old.example/a;b"])
      expect(() => caddyBlockForFormerAddress({ formerUrl, publicUrl })).toThrow("cannot be written");
  });
});
