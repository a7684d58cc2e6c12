import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { withCommands } from "../support/commands.js";
import { png } from "../support/images.js";
import { objectAt, startFederatedSite, startPeer } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { coldCli, git, ROOT, scratch } from "../support/sandbox.js";
import { startSshd } from "../support/servers.js";
import { answerOf, HAS_CADDY, multipartOf, until } from "../support/service.js";
import { status } from "../support/site.js";

const photo = (width) => new File([png(width, 7)], "a.png", { type: "image/png" });
const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

async function succeed(cwd, args, env) {
  const result = await coldCli(cwd, args, { env });
  expect(result.status, result.output).toBe(0);
  return result;
}

/** Kills the service, and deletes the repository, the published site and the clone. */
async function loseEverything(site) {
  await site.stop("SIGKILL");
  for (const path of [site.bare, site.publicDirectory, site.work])
    rmSync(path, { recursive: true, maxRetries: 10 });
}

async function startFollowedSite() {
  const site = withCommands(await startFederatedSite({ files: status("old", "2026-01-02T10:00:00Z") }));
  const peer = await startPeer(site);
  return { site, peer, bob: await peer.person("bob").follow(), file: join(scratch(), "site.tar") };
}

describe.skipIf(!HAS_CADDY)("a backup of a site with the service", () => {
  it.skipIf(!findProgram("sshd"))(
    "brings everything back over ssh, once the server and the clone are gone",
    async () => {
      const { site, peer, bob, file } = await startFollowedSite();
      const { port, ssh } = await startSshd();
      const [remote, env] = [
        `ssh://${userInfo().username}@127.0.0.1:${port}${site.bare}`,
        { GIT_SSH_COMMAND: ssh },
      ];
      const [cat, dan] = [peer.person("cat"), peer.person("dan")];

      const fromPhone = (await site.send(multipartOf({ content: "From the phone", photo: photo(11) })))
        .location;
      const note = (await peer.gets("Create", "From the phone")).object;
      await cat.post("Approved words", { inReplyTo: note.id });
      await site.ask("responses", "approve", (await until(async () => (await site.waiting())[0])).id);
      await dan.post("Waiting words", { inReplyTo: note.id });
      await site.say("follow", cat.handle);
      await cat.send({ type: "Accept", object: await peer.gets("Follow", cat.id) });
      await site.send(multipartOf({ content: "Only for you", visibility: "followers", photo: photo(12) }));
      const secret = (await peer.gets("Create", "Only for you")).object;
      const picture = await bytesAt(secret.attachment[0].url);
      const draft = await site.create({ content: ["A draft"], "post-status": ["draft"] });
      await site.create({
        content: ["For later"],
        published: [new Date(Date.now() + 3_600_000).toISOString()],
      });
      const appToken = await site.say("token", "app", "--mastodon");
      await site.settle();
      const state = async () => ({
        refs: git(site.bare, "for-each-ref"),
        files: site.files(),
        waiting: await site.waiting(),
        followers: await site.ask("account", "followers"),
        following: await site.listed("following"),
        key: (await objectAt(site.actor.id)).publicKey,
      });
      const [before, told] = [await state(), peer.received.length];
      expect([before.waiting.length, before.following.length]).toEqual([1, 1]);

      git(site.work, "remote", "set-url", "origin", remote);
      expect((await succeed(site.work, ["backup", file], env)).output).toBe("");
      expect(statSync(file).mode & 0o777).toBe(0o600);
      await loseEverything(site);

      const { stdout } = await succeed(site.root, ["restore", file, remote], env);
      expect(stdout).toContain(`start the service:\n  status-git setup '${remote}'`);
      expect(readFileSync(join(site.bare, "hooks/status-git-service.cjs"), "utf8")).toBe(
        readFileSync(join(ROOT, "dist/service.js"), "utf8"),
      );
      const folder = join(site.bare, "status-git-service");
      expect([folder, join(folder, "service.sqlite")].map((it) => statSync(it).mode & 0o777)).toEqual([
        0o700, 0o600,
      ]);
      await succeed(site.root, ["init", site.work, "--remote", site.bare]);
      await site.start();
      await site.settle();
      expect(await state()).toEqual(before);
      const page = (await answerOf(fromPhone)).text;
      expect([page.includes("Approved words"), page.includes("Waiting words")]).toEqual([true, false]);
      expect((await bob.get(secret.id)).json.content).toContain("Only for you");
      expect((await dan.get(secret.id)).status).toBe(404);
      expect([await bytesAt(secret.attachment[0].url), picture.toString("latin1", 1, 4)]).toEqual([
        picture,
        "PNG",
      ]);
      expect(peer.received.slice(told)).toEqual([]);

      await site.ask("responses", "approve", before.waiting[0].id);
      expect((await answerOf(fromPhone)).text).toContain("Waiting words");
      await cat.post("News from cat");
      const headers = { Authorization: `Bearer ${appToken}` };
      await until(async () =>
        (await answerOf(`${site.url}/api/v1/timelines/home`, { headers })).text.includes("News from cat"),
      );
      await site.send({ action: "update", url: draft, replace: { "post-status": ["published"] } });
      await peer.gets("Create", "A draft");
      await site.say("edit", fromPhone, "Mended from the clone");
      await peer.gets("Update", "Mended from the clone");
      expect(site.texts()).toContain("For later");
      await site.stop();
      await site.start({
        env: {
          NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, "test/support/clock-ahead.cjs"))}`,
          CLOCK_AHEAD_WHILE: file,
        },
      });
      await until(() => site.read("index.html").includes("For later"));
      await peer.gets("Create", "For later");
      expect(peer.received.slice(told).map(({ type }) => type)).toEqual(["Create", "Update", "Create"]);
    },
    240_000,
  );

  it("taken amid posts announces each of them once, and deletes none", async () => {
    const { site, peer, file } = await startFollowedSite();
    // With every delivery held back, the restored service has to send them all.
    peer.answer = () => 503;
    await site.create({ content: ["Post 0."] });
    let isDone = false;
    const backingUp = succeed(site.work, ["backup", file]).finally(() => (isDone = true));
    for (let count = 1; !isDone; count++) await site.create({ content: [`Post ${count}.`] });
    await backingUp;
    expect(readdirSync(join(site.bare, "status-git-service")).filter((it) => /backup/.test(it))).toEqual([]);
    await loseEverything(site);

    await succeed(site.root, ["restore", file, site.bare]);
    peer.answer = () => 202;
    await site.start();
    await site.settle();
    const told = peer.received
      .slice(1)
      .map(({ type, object }) => `${type} ${/Post \d+\./.exec(object.content)}`);
    const posts = site.texts().filter((it) => it.startsWith("Post"));
    expect([posts[0], told.sort()]).toEqual(["Post 0.", posts.map((it) => `Create ${it}`)]);
  }, 120_000);

  it("holds what a killed service left in its log, and is not replaced once the database is lost", async () => {
    const { site, file } = await startFollowedSite();
    await site.stop("SIGKILL");
    await succeed(site.work, ["backup", file]);
    const saved = readFileSync(file);

    rmSync(join(site.bare, "status-git-service"), { recursive: true });
    expect((await coldCli(site.work, ["backup", file])).stderr).toContain("holds a database that the server");
    await site.start();
    expect((await coldCli(site.work, ["backup", file])).stderr).toContain(
      "holds an account key that the server",
    );
    expect(readFileSync(file).equals(saved)).toBe(true);

    await loseEverything(site);
    await succeed(site.root, ["restore", file, site.bare]);
    expect(existsSync(join(site.bare, `status-git-${site.servicePort}.service`))).toBe(true);
    await site.start();
    expect((await site.counts()).followers).toBe(1);
  }, 120_000);
});
