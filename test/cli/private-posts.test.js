import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { fileOf } from "../support/archives.js";
import { createAuthor, script } from "../support/author.js";
import { withCommands } from "../support/commands.js";
import { png } from "../support/images.js";
import { AS_OBJECT, PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { git, scratch, writeFiles } from "../support/sandbox.js";
import { answerOf, formOf, HAS_CADDY, multipartOf, SERVICE } from "../support/service.js";
import { cli } from "../support/warm.js";

const ELSEWHERE = "http://127.0.0.1:9/posts/1";
const PRIVATE = /direct or followers-only message.*--visibility public/;

const keptText = ({ stderr }) => readFileSync(/Your text is kept in (.*)\.\n$/.exec(stderr)[1], "utf8");
const headOf = ({ work }) => git(work, "rev-parse", "HEAD");

/** Has the clone reach `bare` through an ssh that runs `body`. By default that logs in to this machine. */
function useSsh(work, bare, body = 'shift; exec sh -c "$*"') {
  git(work, "remote", "set-url", "origin", `status.example:${bare}`);
  git(work, "config", "ssh.variant", "simple");
  git(work, "config", "core.sshCommand", script(body));
}

let site, peer, bob, fan, stranger;
const sent = async (words, type = "Create") => (await peer.gets(type, words)).object;
const privatePosts = async (...words) =>
  (await site.say("list", "--private", "--json", ...words))
    .split("\n")
    .filter(Boolean)
    .map((it) => JSON.parse(it));

beforeAll(async () => {
  if (!HAS_CADDY) return;
  site = withCommands(await startFederatedSite());
  peer = await startPeer(site);
  bob = peer.person("bob");
  fan = await (await startPeer(site)).person("fan").follow();
  stranger = (await startPeer(site)).person("stranger");
});

describe.skipIf(!HAS_CADDY)("a private post by command", () => {
  const direct = (...args) => site.say("post", "--visibility", "direct", ...args);
  const statusesFor = (url) =>
    Promise.all(
      [bob.get(url), fan.get(url), stranger.get(url), answerOf(url, AS_OBJECT), answerOf(url)].map(
        async (answer) => (await answer).status,
      ),
    );

  it("reaches its audience alone, with its picture, and leaves git as it was", async () => {
    const before = [headOf(site), site.tip()];
    const picture = ["--attach", fileOf(png(3, 2), "a.png"), "--alt", "A boat"];
    const url = await direct("--cw", "Plans", ...picture, `${bob.handle} Sail?`);
    const note = await sent("Sail?");
    expect(note).toMatchObject({ id: url, to: [bob.id], summary: "Plans" });
    const [{ name, url: address }] = [note.attachment].flat();
    expect([name, (await answerOf(address)).headers.get("Content-Type")]).toEqual(["A boat", "image/png"]);
    expect(await statusesFor(url)).toEqual([200, 404, 404, 404, 404]);
    const forFollowers = await site.say("post", "--visibility", "followers", "Friends");
    expect(await statusesFor(forFollowers)).toEqual([404, 200, 404, 404, 404]);
    expect([headOf(site), site.tip()]).toEqual(before);
    expect(await site.say("list", "--private")).toMatch(
      /for your followers: Friends\n.*for @bob@\S+ \(Plans\) .*Sail\? \[A boat\]$/,
    );
  });

  it("is edited and deleted by its address, its identifier or as the last", async () => {
    const open = await site.say("post", "Stays");
    const url = await direct("-a", fileOf(png(3, 2), "a.png"), `${bob.handle} Noon`);
    const [{ id, attachments }] = await privatePosts("Noon");
    expect(await site.say("edit", "last", `${bob.handle} Dusk`)).toBe(url);
    expect(await sent("Dusk", "Update")).toMatchObject({ id: url, to: [bob.id] });
    await site.say("edit", id, "--cw", "Time", "--alt", "Grey");
    expect(await privatePosts("Dusk")).toMatchObject([
      { summary: "Time", attachments: [{ description: "Grey" }] },
    ]);
    await site.say("edit", url, "--detach", "1", "--cw", "");
    expect((await answerOf(attachments[0].url)).status).toBe(404);
    expect((await site.run(["edit", url, "--cw", ""])).stderr).toContain("nothing was changed");
    expect((await site.run(["edit", url, "--visibility", "public"])).stderr).toContain(
      "takes no --visibility",
    );

    await site.say("delete", "last");
    await peer.gets("Delete", url);
    expect([await privatePosts("Dusk"), (await bob.get(url)).status]).toEqual([[], 404]);
    expect((await site.run(["delete", "last"])).stderr).toContain("private post that has been deleted");
    expect(site.node(open)).toBeDefined();
    const newer = await site.say("post", "Newer");
    expect(await site.say("edit", "last", "Newest")).toBe(newer);
  });

  it("stays the last when an older status arrives from the phone, or is deleted", async () => {
    const fromPhone = await site.create({ content: ["From the phone"] });
    const url = await direct(`${bob.handle} After that`);
    expect(await site.say("edit", "last", "--cw", "One")).toBe(url);
    await site.say("delete", fromPhone);
    expect(await site.say("edit", "last", "--cw", "Two")).toBe(url);
  });

  it("is the last in another clone too", async () => {
    const open = await site.say("post", "Untouched");
    const url = await direct(`${bob.handle} At one`);
    const { stdout } = cli(site.cloneElsewhere(), ["edit", "last", "--cw", "Lunch"]);
    expect([stdout.trim(), site.node(open).summary]).toEqual([url, undefined]);
  });

  it("is refused if it would miss whom it is meant for, or a mistyped answer could be public", async () => {
    const message = await bob.post("Psst", { to: [site.actor.id] });
    const blocked = peer.person("eve");
    await site.say("block", blocked.handle);
    for (const [args, words] of [
      [["--visibility", "direct", `${bob.handle.slice(1)} Hush`], `Write it as ${bob.handle}`],
      [["--visibility", "direct", `${blocked.handle} Hush`], "is blocked, so nothing was sent"],
      [["--reply-to", message.id.slice(0, -1), "Hush"], "may be a private message"],
    ])
      expect(await site.run(["post", ...args])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(words),
      });
    expect([await privatePosts("Hush"), site.texts().includes("Hush")]).toEqual([[], false]);
  });

  it("is continued in private, for the same people", async () => {
    const url = await direct(`${bob.handle} First`);
    await site.say("post", "--reply-to", "last", "Also this");
    expect(await sent("Also this")).toMatchObject({ inReplyTo: url, to: [bob.id] });
    await site.say("post", "--reply-to", (await privatePosts("First"))[0].id, "And that");
    expect(await sent("And that")).toMatchObject({ inReplyTo: url, to: [bob.id] });
  });

  it.each([["--draft"], ["--at", "2999-01-01"], ["--no-push"]])(
    "takes no %s, and the text is kept",
    (...flags) => {
      const result = site.command(["post", "--visibility", "followers", ...flags, "Psst."]);
      expect([result.stderr, keptText(result)]).toEqual([
        expect.stringContaining(`no ${flags[0]}`),
        "Psst.\n",
      ]);
    },
  );

  it("comes back in the editor after a failure, but not in that of a public post", async () => {
    const lost = bob.handle.replace("bob", "lost");
    const post = (body, ...flags) => site.run(["post", ...flags], { env: { EDITOR: script(body) } });
    const failed = await post(`echo "${lost} Hush" >"$1"`, "--visibility", "direct");
    expect(failed.stderr).toMatch(/could not be found[^]*Your text is kept/);
    expect((await post('echo Aloud >>"$1"')).status).toBe(0);
    expect(site.texts().join()).not.toContain("Hush");
    await post('sed s/lost/bob/ "$1" >"$1.new"; mv "$1.new" "$1"', "--visibility", "direct");
    expect((await sent("Hush")).to).toEqual([bob.id]);
  });
});

describe.skipIf(!HAS_CADDY)("a private post through Micropub", () => {
  const create = (fields, options) => site.send(formOf({ visibility: "private", ...fields }), options);

  it("is sent with its picture, read back, updated and deleted", async () => {
    const tip = site.tip();
    const photo = new File([png(3, 2)], "a.png", { type: "image/png" });
    const fields = { content: `${bob.handle} Row?`, visibility: "private", photo, "mp-photo-alt": "Oars" };
    const { location: url } = await site.send(multipartOf(fields));
    expect(await sent("Row?")).toMatchObject({ id: url, to: [bob.id] });
    const source = await site.source(url);
    expect(source).toMatchObject({ visibility: ["private"], photo: [{ alt: "Oars" }] });
    const update = (replace) => site.send({ action: "update", url, replace });
    expect((await update({ content: ["Swim?"] })).status).toBe(200);
    expect((await sent("Swim?", "Update")).to).toEqual([bob.id]);
    expect((await site.source(url)).photo).toEqual(source.photo);
    expect((await update({ visibility: ["public"] })).status).toBe(400);
    expect((await site.send({ action: "delete", url })).status).toBe(204);
    await peer.gets("Delete", url);
    expect([(await answerOf(source.photo[0].value)).status, site.tip()]).toEqual([404, tip]);
  });

  it("is reached only by the app that wrote it", async () => {
    const { location: url } = await create({ content: "Mine", visibility: "followers" });
    const byCommand = await site.say("post", "--visibility", "followers", "Mine too");
    const other = await site.say("token", "other");
    for (const [address, token] of [
      [url, other],
      [byCommand, site.token],
    ]) {
      const answers = [
        await site.query({ q: "source", url: address }, token),
        await site.send({ action: "update", url: address, replace: { content: ["Taken"] } }, { token }),
        await site.send({ action: "delete", url: address }, { token }),
      ];
      expect(answers.map(({ status }) => status)).toEqual([400, 400, 400]);
    }
    expect((await site.query({ q: "source" })).text).not.toContain("Mine");
    expect(await privatePosts("Mine")).toHaveLength(2);
  });

  it("is made once for one Idempotency-Key, which no other post can use", async () => {
    const options = { headers: { "Idempotency-Key": "once" } };
    const twice = await Promise.all([1, 2].map(() => create({ content: "Once" }, options)));
    expect(twice.map(({ status, location }) => [status, location])).toEqual(
      Array(2).fill([201, (await privatePosts("Once"))[0].url]),
    );
    const tip = site.tip();
    for (const fields of [{ content: "Twice" }, { content: "Once", visibility: "public" }])
      expect((await create(fields, options)).status).toBe(422);
    await site.send({ action: "delete", url: twice[0].location });
    expect((await create({ content: "Once" }, options)).status).toBe(410);
    expect([await privatePosts("Once"), site.tip()]).toEqual([[], tip]);
  });

  it.each([{ "post-status": "draft" }, { published: "2999-01-01T00:00:00Z" }])(
    "is refused with %o",
    async (more) => {
      const tip = site.tip();
      const { status, text } = await create({ content: "Later", ...more });
      expect([status, text, site.tip()]).toEqual([400, expect.stringContaining("sent at once"), tip]);
    },
  );
});

describe.skipIf(!HAS_CADDY)("an answer to a message that the service has received", () => {
  let direct, forFollowers, open;

  beforeAll(async () => {
    direct = (await bob.post("Direct", { to: [site.actor.id] })).id;
    const id = `${peer.origin}/users/bob/statuses/7`;
    const more = { id, url: `${peer.origin}/@bob/7`, to: [`${bob.id}/followers`], cc: [site.actor.id] };
    forFollowers = await bob.post("Followers", more);
    open = (await bob.post("Open", { cc: [site.actor.id] })).id;
  });

  it.each([
    ["command", (parent, words) => site.say("post", "--reply-to", parent, words)],
    ["Micropub", (parent, words) => site.create({ content: [words], "in-reply-to": [parent] })],
  ])("takes its visibility and mentions its author, by %s", async (way, answer) => {
    const unlisted = bob.note("Quiet", { to: [`${bob.id}/followers`], cc: [PUBLIC] }).id;
    const { followers } = site.actor;
    for (const [parent, name, audience] of [
      [direct, "direct", [bob.id]],
      [forFollowers.url, "followers", [followers, bob.id]],
      [unlisted, "unlisted", [followers, PUBLIC, bob.id]],
      [open, "public", [PUBLIC, followers, bob.id]],
    ]) {
      await answer(parent, `${name} by ${way}`);
      const { to, cc = [], tag } = await sent(`${name} by ${way}`);
      expect([to, cc].flat().map((it) => it.replace(/^as:Public$/, PUBLIC))).toEqual(audience);
      expect([tag].flat()).toMatchObject([{ type: "Mention", href: bob.id }]);
    }
    expect(site.texts().filter((it) => it.endsWith(way))).toEqual([`public by ${way}`, `unlisted by ${way}`]);
  });

  it("cannot wait in git if that is private, by any of its addresses, and the text is kept", async () => {
    const head = headOf(site);
    for (const [args, input] of [
      [[`${forFollowers.url}/?from=app#top`, "--draft"], "Psst."],
      [[forFollowers.id, "--draft", "Psst."]],
      [[direct, "--no-push", "--at", "2999-01-01", "Psst."]],
    ]) {
      const result = await site.run(["post", "--reply-to", ...args], { input });
      expect([result.status, result.stderr, keptText(result)]).toEqual([
        1,
        expect.stringMatching(PRIVATE),
        "Psst.\n",
      ]);
    }
    const opened = join(scratch(), "opened");
    const env = { EDITOR: script(`touch ${opened}`) };
    expect(site.command(["post", "--draft", "--reply-to", direct], { env }).stderr).toMatch(PRIVATE);
    expect([headOf(site), existsSync(opened)]).toEqual([head, false]);
  });

  it("is published if that is public, or with --visibility public", () => {
    expect(site.node(site.ok(["post", "--reply-to", open, "Hello."])).inReplyTo).toBe(open);
    const meant = site.ok(["post", "--reply-to", direct, "--visibility", "public", "Aloud."]);
    expect(site.node(meant).inReplyTo).toBe(direct);
  });

  it("is refused by edit, and when a draft is published or scheduled", () => {
    const permalink = site.ok(["post", "Plain."]);
    const id = site.ok(["post", "--draft", "--reply-to", direct, "--visibility", "public", "Psst."]);
    for (const args of [
      ["edit", permalink, "--reply-to", direct],
      ["edit", id, "--at", "2999-01-01"],
      ["publish", id],
    ])
      expect(site.command(args)).toMatchObject({ status: 1, stderr: expect.stringMatching(PRIVATE) });
    expect(keptText(site.command(["edit", permalink, "--reply-to", direct, "New."]))).toBe("New.\n");
    expect(site.node(site.ok(["publish", id, "--visibility", "public"])).inReplyTo).toBe(direct);
  });

  it("stays private over ssh too, and any answer is refused while the service fails", () => {
    const clone = site.cloneElsewhere();
    useSsh(clone, site.bare, 'echo "Welcome."; shift; exec sh -c "$*"');
    const post = (address) => cli(clone, ["post", "--no-push", "--reply-to", address, "Words."]);
    const installed = join(site.bare, "hooks/status-git-service.cjs");
    writeFiles("/", { [installed]: readFileSync(SERVICE) });
    expect([post(direct).stderr, post(open).status]).toEqual([expect.stringMatching(PRIVATE), 0]);
    expect(cli(clone, ["post", "--reply-to", direct, "It's $HOME\nEND\n"]).status).toBe(0);
    expect(site.ok(["list", "--private"])).toContain("It's $HOME END");
    writeFiles("/", { [installed]: null });
    expect(post(open).stderr).toMatch(/could not be asked.*not installed/);
  });
});

it.each(["exit 255", "exec sleep 600"])("refuses on a site with a handle when ssh does %s", (body) => {
  const author = createAuthor();
  author.commit({ "site.json": '{"handle": "ann"}' });
  useSsh(author.work, author.bare, body);
  git(author.work, "config", "status.serverTimeout", "1");
  const args = ["post", "--no-push", "--reply-to", ELSEWHERE, "Words."];
  const result = author.command(args);
  expect([result.status, keptText(result)]).toEqual([1, "Words.\n"]);
  expect(result.stderr).toMatch(/could not be asked.*--visibility public/);
  expect(author.command([...args, "--visibility", "public"]).status).toBe(0);
});

it("says nothing of the service on a site that has none, with or without a connection", () => {
  const author = createAuthor();
  const post = (...flags) => author.command(["post", ...flags, "--reply-to", ELSEWHERE, "Words."]).stderr;
  expect(post()).toMatch(/^published 1 new status[^\n]*\n$/);
  useSsh(author.work, author.bare);
  expect(post()).toMatch(/^published 1 new status[^\n]*\n$/);
  expect(existsSync(join(author.bare, "status-git-service"))).toBe(false);
  useSsh(author.work, author.bare, "exit 255");
  expect(post("--no-push")).toMatch(/^committed, and not pushed[^\n]*\n$/);
  expect(post()).toMatch(/^error: not published: the push failed.*The commit is kept/);
});

it("refuses a private post on a site with no service, and keeps its text from the next editor", () => {
  const author = createAuthor();
  const head = headOf(author);
  const result = author.command(["post", "--visibility", "direct"], { input: "Psst." });
  expect([result.stderr, keptText(result), headOf(author)]).toEqual([
    expect.stringContaining("private posts need the service"),
    "Psst.\n",
    head,
  ]);
  const permalink = author.ok(["post"], { env: { EDITOR: script('echo Aloud >>"$1"') } });
  expect(JSON.stringify(author.node(permalink))).not.toContain("Psst");
});
