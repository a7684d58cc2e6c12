import { rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, it } from "vitest";
import { backoff } from "../../src/service/jobs/backoff";
import { fileOf } from "../support/archives.js";
import { png } from "../support/images.js";
import { AS_OBJECT, objectAt, PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { git, scratch } from "../support/sandbox.js";
import { startNginx } from "../support/servers.js";
import { answerOf, HAS_CADDY, startServedSite, until } from "../support/service.js";
import { manyStatuses, status } from "../support/site.js";
import { startCli } from "../support/warm.js";

const OLD = status("old", "2026-01-02T10:00:00Z", { text: "From before." });
const removing = (files) => Object.fromEntries(Object.keys(files).map((path) => [path, null]));

it("doubles the pause between tries, up to six hours", () => {
  const times = [0];
  while (times.length < 18) times.push(times.at(-1) + backoff(times.at(-1)));
  expect(times.slice(1, 5)).toEqual([2000, 4000, 8000, 16_000]);
  expect(times.at(-1) - times.at(-2)).toBe(6 * 3_600_000);
});

describe.each([
  ["Caddy, below a path", "caddy", { basePath: "/notes" }],
  ["nginx", "nginx", { startServer: startNginx }],
])("behind %s", (_, program, options) => {
  it.skipIf(!findProgram(program))("a handle makes an account, with no restart", async () => {
    const site = await startServedSite({ files: OLD, flags: ["--allow-private-addresses"], ...options });
    const { origin, host } = new URL(site.url);
    const finger = (name) => answerOf(`${origin}/.well-known/webfinger?resource=acct:${name}@${host}`);
    const permalink = `${site.url}/statuses/2026-01/old`;
    expect([
      (await finger("ann")).status,
      (await answerOf(site.at("actors/site"), AS_OBJECT)).status,
    ]).toEqual([404, 404]);
    expect((await answerOf(permalink, AS_OBJECT)).text).toMatch(/^<!doctype html>/);

    site.push({ "site.json": '{"handle": "@Ann"}' });
    const { href } = (await finger("ann")).json.links.find(({ rel }) => rel === "self");
    site.actor = await objectAt(href);
    expect(site.actor).toMatchObject({ id: site.at("actors/site"), preferredUsername: "Ann" });
    expect([(await finger("bob")).status, (await objectAt(`${site.url}/`)).id]).toEqual([404, href]);
    const note = await objectAt(permalink);
    expect([note, await objectAt(note.id)]).toMatchObject([{ type: "Note", url: permalink }, note]);
    expect((await answerOf(note.id, { headers: { Accept: "text/html" } })).location).toBe(permalink);
    expect((await answerOf(permalink)).text).toMatch(/^<!doctype html>/);
    expect((await answerOf(`${site.url}/follow`)).text).toContain(`@Ann@${host}`);
    const { links } = (await answerOf(`${origin}/.well-known/nodeinfo`)).json;
    expect((await answerOf(links[0].href)).json).toMatchObject({
      software: { name: "status-git" },
      usage: { localPosts: 1 },
    });
    await (await startPeer(site)).person("bob").follow();
  });
});

describe.skipIf(!HAS_CADDY)("followers", () => {
  const SITE_JSON = {
    title: "Notes",
    handle: "ann",
    description: "Boats & <beans>",
    avatar: "face.png",
    links: ["https://ann.example/"],
  };
  let site, peer, bob;
  beforeEach(async () => {
    site = await startFederatedSite({ files: { ...OLD, "face.png": png(4, 4) }, siteJson: SITE_JSON });
    peer = await startPeer(site);
    bob = await peer.person("bob").follow();
    await peer.person("cat").follow();
    return () => site.stop();
  });
  const followers = async () =>
    (await objectAt((await objectAt(site.actor.followers)).first)).orderedItems ?? [];
  /** What the peer is sent because of `change`. */
  async function sentFor(change, held) {
    await site.settle();
    const count = peer.received.length;
    await change();
    await site.settle(held);
    return peer.received.slice(count);
  }

  it("see the profile, and are told when it changes", async () => {
    expect(site.actor).toMatchObject({
      type: "Person",
      name: "Notes",
      summary: "<p>Boats &amp; &lt;beans&gt;</p>",
      url: `${site.url}/`,
    });
    expect(JSON.stringify(site.actor.attachment)).toContain("https://ann.example/");
    expect((await fetch(site.actor.icon.url)).headers.get("Content-Type")).toBe("image/png");
    site.push({ "site.json": JSON.stringify({ ...SITE_JSON, title: "Sea notes", pinned: "old" }) });
    expect((await peer.gets("Update", "Sea notes")).object.id).toBe(site.actor.id);
    expect((await objectAt(site.actor.featured)).orderedItems).toMatchObject([
      { content: expect.stringContaining("From before") },
    ]);
  });

  it("get a status once at their shared inbox, then its edit and move, then its deletion", async () => {
    const picture = fileOf(png(3, 2), "boat.png");
    let url;
    const flags = [
      "--cw",
      "Fish & chips",
      "--language",
      "de",
      "--attach",
      picture,
      "--alt",
      "Ein Boot",
      "--reply-to",
      "old",
    ];
    const [{ object, ...create }, ...rest] = await sentFor(
      () => (url = site.ok(["post", ...flags, "Moin <3"])),
    );
    expect([create, rest]).toMatchObject([{ type: "Create", inbox: "/inbox", actor: site.actor.id }, []]);
    expect(object).toMatchObject({
      url,
      to: [PUBLIC],
      cc: [site.actor.followers],
      summary: "Fish & chips",
      sensitive: true,
      contentMap: { de: expect.stringContaining("Moin &lt;3") },
      inReplyTo: (await objectAt(`${site.url}/statuses/2026-01/old`)).id,
    });
    expect(object.attachment).toMatchObject([{ mediaType: "image/png", name: "Ein Boot", width: 3 }]);

    const moved = await sentFor(() => site.ok(["edit", "last", "--topic", "sea", "Moin moin"]));
    expect(moved).toMatchObject([
      {
        type: "Update",
        object: { id: object.id, url: expect.stringContaining("/topics/sea/"), updated: expect.any(String) },
      },
    ]);
    expect((await objectAt(url)).id).toBe(object.id);
    expect(await sentFor(() => site.ok(["delete", "last"]))).toMatchObject([
      { type: "Delete", object: { id: object.id } },
    ]);
    expect((await answerOf(object.id, AS_OBJECT)).status).toBe(410);

    const [again] = await sentFor(() => site.send({ action: "undelete", url: moved[0].object.url }));
    expect([again.type, again.object.id === object.id]).toEqual(["Create", false]);
    site.pull();
  });

  it("get what comes by Micropub, or by a fetch that runs no hook", async () => {
    expect(await sentFor(() => site.create({ content: ["By phone"] }))).toMatchObject([{ type: "Create" }]);
    site.pull();
    site.commit(status("fetched", "2026-02-01T10:00:00Z"));
    expect(await sentFor(site.deliver)).toMatchObject([
      { object: { url: `${site.url}/statuses/2026-02/fetched` } },
    ]);
  });

  it("get no draft, import or old status, and nothing for a rewritten history", async () => {
    const sent = await sentFor(() => {
      site.ok(["post", "--draft", "Unripe"]);
      site.ok(["import", fileOf(`${new Date().toISOString()}\tImported today\n`, "twtxt.txt")]);
      site.push(status("old", "2026-01-02T10:00:00Z", { text: "From before, mended." }));
      git(site.work, "reset", "--soft", git(site.work, "commit-tree", "-m", "All in one", "HEAD^{tree}"));
    });
    const rewritten = await sentFor(() => {
      site.push();
      git(site.bare, "gc", "--quiet", "--prune=now");
      site.byHand();
    });
    expect([sent, rewritten]).toEqual([[], []]);
    expect(await sentFor(() => site.ok(["publish", "last"]))).toMatchObject([{ type: "Create" }]);
  });

  it("are not the only ones told: so are those mentioned or answered", async () => {
    const other = await startPeer(site);
    const [dan, eve] = [other.person("dan", { endpoints: {} }), other.person("eve", { endpoints: {} })];
    const question = eve.note("Anyone?");
    const [{ object }] = await sentFor(() =>
      site.ok([
        "post",
        "--markup",
        "markdown",
        "--reply-to",
        question.id,
        `Ask ${dan.handle}, not \`@cat@${new URL(other.origin).host}\`.`,
      ]),
    );
    expect(other.received.map(({ type, inbox }) => `${type} ${inbox}`).sort()).toEqual([
      "Create /dan/inbox",
      "Create /eve/inbox",
    ]);
    expect(object).toMatchObject({
      inReplyTo: question.id,
      tag: [{ type: "Mention", href: dan.id }, { href: eve.id }],
    });
    expect(object.content).toContain(
      `<a href="${dan.id}" class="u-url mention">${dan.handle}</a></span>, not <code>`,
    );
    expect(other.requests.join()).not.toContain("cat");
  });

  it("hear of very many deletions only on the owner's word, and can page the outbox", async () => {
    const many = manyStatuses(22, "2026-02-20T10:00:00Z");
    const created = await sentFor(() => site.push(many));
    expect(created.map(({ object }) => object.url.split("/").at(-1))).toEqual(
      [...Array(22).keys()].map((it) => `n${it}`),
    );
    const { totalItems, first } = await objectAt(site.actor.outbox);
    const pages = [await objectAt(first)];
    pages.push(await objectAt(pages[0].next));
    const times = pages.flatMap((it) => it.orderedItems).map(({ object }) => Date.parse(object.published));
    expect([pages[0].orderedItems.length, times.length, pages[1].next]).toEqual([20, totalItems, undefined]);
    expect(times).toEqual(times.toSorted((a, b) => b - a));

    expect(
      await sentFor(() => expect(site.push(removing(many))).toContain("account send-deletions"), 22),
    ).toEqual([]);
    site.push(status("n0", "2026-02-19T13:00:00Z"));
    await site.settle(21);
    expect(site.ok(["account"])).toContain("the deletion of 21 statuses waits");
    site.ok(["account", "send-deletions"]);
    await site.settle();
    expect(peer.received.slice(peer.received.indexOf(created.at(-1)) + 1).map(({ type }) => type)).toEqual(
      Array(21).fill("Delete"),
    );
  });

  it("get once what was posted while the service was down, or was cut off by kill -9", async () => {
    const slow = await startPeer(site);
    await slow.person("sam").follow();
    await site.settle();
    await site.stop();
    site.ok(["post", "While down"]);
    slow.answer = () => new Promise(() => {});
    await site.start();
    await peer.gets("Create", "While down");
    // The hanging server holds up neither this push nor the other server.
    site.ok(["post", "While hanging"]);
    await peer.gets("Create", "While hanging");
    await until(() => site.ok(["account"]).includes("other servers: 2"));
    await site.stop("SIGKILL");
    const failures = [503];
    slow.answer = () => failures.pop() ?? 202;
    await site.start();
    await site.settle();
    for (const words of ["While down", "While hanging"])
      expect([words, peer.all("Create", words).length, slow.all("Create", words).length]).toEqual([
        words,
        1,
        1,
      ]);

    slow.answer = () => 410;
    await sentFor(() => site.ok(["post", "Is anyone there?"]));
    expect((await followers()).join()).not.toContain("sam");
  });

  it("get a status that was fetched before its turn, and what a typo in site.json held up", async () => {
    const fetchedFirst = async () => {
      const url = await site.create({ content: ["Fetched first"] });
      expect((await objectAt(url)).url).toBe(url);
    };
    expect(await sentFor(fetchedFirst)).toMatchObject([{ type: "Create" }]);
    site.pull();
    site.push({ "site.json": '{"handle": "ann" "title"' });
    site.ok(["delete", "last"]);
    site.ok(["post", "During the typo"]);
    const count = peer.received.length;
    await site.settle(2);
    site.push({ "site.json": git(site.work, "show", "HEAD~3:site.json") });
    await site.settle();
    expect(peer.received.slice(count).map(({ type }) => type)).toEqual(["Delete", "Create"]);
  });

  it("get no words of a status whose deletion is held", async () => {
    const late = status("late", "2026-02-25T10:00:00Z");
    peer.answer = () => 503;
    site.push(late);
    await until(async () => (await site.counts()).requests > 0);
    site.push(status("late", "2026-02-25T10:00:00Z", { files: { "3=2026-02-25": "no date" } }));
    await until(() => site.ok(["account"]).includes("1 status waits"));
    // Stopping ends any request from before the deletion, and starting makes the Create due at once.
    await site.stop();
    peer.answer = () => 202;
    await site.start();
    site.ok(["account", "send-deletions"]);
    await site.settle();
    expect(peer.all("Create", "Status late.")).toEqual([]);
  });

  it("are saved and restored with the key, and a damaged file changes nothing", async () => {
    const file = join(scratch(), "account.json");
    await sentFor(() => site.ok(["post", "Is anyone there?"]));
    site.ok(["account", "save", file]);
    expect(statSync(file).mode & 0o777).toBe(0o600);
    await site.stop();
    for (const name of ["status-git-service", "status-build"])
      rmSync(join(site.bare, name), { recursive: true });
    await site.start();
    expect((await objectAt(site.actor.id)).publicKey).not.toEqual(site.actor.publicKey);
    writeFileSync(`${file}.cut`, '{"format": "status-git-account", "version": 1');
    expect(site.command(["account", "restore", `${file}.cut`])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Nothing was changed"),
    });
    expect(site.ok(["account", "restore", file])).toBe("restored the account, with 2 followers.");
    expect((await objectAt(site.actor.id)).publicKey).toEqual(site.actor.publicKey);
    expect(await sentFor(() => site.ok(["edit", "last", "Somebody is."]))).toMatchObject([
      { type: "Update" },
    ]);
    expect(Object.values(site.files()).join()).not.toContain("PRIVATE KEY");
  });

  it("can be moved in and out", async () => {
    const [before, after] = [peer.person("before"), peer.person("after")];
    site.push({ "site.json": JSON.stringify({ ...SITE_JSON, alsoKnownAs: before.handle }) });
    expect((await peer.gets("Update", before.id)).object.alsoKnownAs).toEqual([before.id]);
    const args = ["account", "move", after.handle, "--allow-private-addresses"];
    const moving = () => startCli(site.work, args);
    expect(await moving()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("does not name this account"),
    });
    peer.documents.get("/after").alsoKnownAs = [site.actor.id];
    expect((await moving()).status).toBe(0);
    expect(await peer.gets("Move")).toMatchObject({ object: site.actor.id, target: after.id });
    expect((await objectAt(site.actor.id)).movedTo).toBe(after.id);
    await site.settle();
    const [{ object }] = await sentFor(() => site.ok(["account", "move", "nowhere"]));
    expect([object.id, object.movedTo]).toEqual([site.actor.id, undefined]);
  });

  it("leave by Undo", async () => {
    expect(await followers()).toContain(bob.id);
    await bob.send({ type: "Undo", object: `${bob.id}/follow` });
    await peer.person("cat").send({ type: "Undo", object: { type: "Follow", object: site.actor.id } });
    expect([await followers(), await sentFor(() => site.ok(["post", "Alone"]))]).toEqual([[], []]);
  });
});
