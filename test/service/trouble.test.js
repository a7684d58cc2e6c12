import { once } from "node:events";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { Agent, get } from "node:http";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { startFederatedSite, startPeer } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { git, inShell, ROOT, run, scratch, start } from "../support/sandbox.js";
import { freePort, startDaemon } from "../support/servers.js";
import { answerOf, formOf, HAS_CADDY, SERVICE, startServedSite, until } from "../support/service.js";
import { createSite, status } from "../support/site.js";
import { leaveLocks, withGitWrapper, WRITES_FAIL } from "../support/trouble.js";

const OLD = status("old", "2026-01-02T10:00:00Z", { text: "From before." });
const post = (site, content) => site.send(formOf({ content }));
const health = async (site) => {
  const { status, json } = await answerOf(site.at("health"));
  return [status, json.status];
};
const timesPublished = (site, text) =>
  site.json("all.json").items.filter((it) => (it.content_text ?? it.content_html).includes(text)).length;
const refusal = (words) => ({ status: 503, json: { error_description: expect.stringContaining(words) } });

describe.skipIf(!HAS_CADDY || !findProgram("prlimit"))("on a full disk", () => {
  /** With a limit on the size of files, which needs no root, and which the service's children inherit. */
  async function startLimitedSite(files = OLD) {
    const site = await startServedSite({ files });
    await site.query({ q: "source" });
    await site.stop();
    await site.start({ env: withGitWrapper(WRITES_FAIL) });
    site.limitFiles = (bytes) =>
      inShell(site.root, `${findProgram("prlimit")} --pid ${site.service.child.pid} --fsize=${bytes}:`);
    return site;
  }

  it("answers 503, still reads, and takes the post once there is room", async () => {
    const site = await startLimitedSite();
    const tip = site.tip();
    site.limitFiles(0);
    expect(await health(site)).toEqual([503, "the disk is full"]);
    expect([await post(site, "No room"), site.tip()]).toMatchObject([refusal("disk is full"), tip]);
    const url = `${site.url}/statuses/2026-01/old`;
    expect(await site.send({ action: "update", url, replace: { content: ["x"] } })).toMatchObject(
      refusal("disk is full"),
    );
    expect((await site.source(url)).content).toEqual(["From before."]);

    site.limitFiles("unlimited");
    expect([(await post(site, "No room")).status, timesPublished(site, "No room")]).toEqual([201, 1]);
    expect([await health(site), site.files()]).toEqual([[200, "ok"], site.freshFiles()]);
    git(site.bare, "fsck", "--no-dangling");
  });

  it("publishes by itself a post for which only git had room", async () => {
    // The feeds that hold this text are larger than any write to git or to the database.
    const site = await startLimitedSite(
      status("long", "2026-01-02T10:00:00Z", { text: "word ".repeat(100_000) }),
    );
    site.limitFiles(400_000);
    expect(await post(site, "Half way")).toMatchObject(refusal("saved in git"));
    expect(await health(site)).toEqual([503, "the disk is full"]);

    site.limitFiles("unlimited");
    await until(async () => (await health(site))[0] === 200);
    expect(timesPublished(site, "Half way")).toBe(1);
    expect([(await post(site, "Half way")).status, timesPublished(site, "Half way")]).toEqual([201, 1]);
  });
});

describe.skipIf(!HAS_CADDY)("without the live branch", () => {
  it("refuses every change, tells followers nothing, and says how to get the branch back", async () => {
    const site = await startFederatedSite({ files: OLD });
    const peer = await startPeer(site);
    await peer.person("bob").follow();
    const url = await site.create({ content: ["From the phone"] });
    await peer.gets("Create", "From the phone");
    const [files, tip] = [site.files(), site.tip()];
    git(site.bare, "update-ref", "-d", "refs/heads/live");

    const refused = await post(site, "Into the void");
    expect(refused).toMatchObject(refusal(`git branch live ${tip}`));
    expect(await site.send(formOf({ action: "delete", url }))).toMatchObject(refusal("live has gone"));
    await site.stop();
    await site.start();
    expect(await post(site, "Into the void")).toMatchObject(refusal("live has gone"));
    expect(await health(site)).toEqual([503, "the live branch has gone"]);
    expect([git(site.bare, "branch", "--list"), site.files()]).toEqual(["", files]);

    inShell(site.bare, /git branch .*/.exec(refused.json.error_description)[0]);
    expect((await post(site, "Into the void")).status).toBe(201);
    await peer.gets("Create", "Into the void");
    expect(peer.received.map(({ type }) => type).filter((it) => it !== "Update")).toEqual([
      "Accept",
      "Create",
      "Create",
    ]);
    expect([await health(site), site.json("all.json").items.length]).toEqual([[200, "ok"], 3]);
  });

  it("takes the first post of a repository that never had one", async () => {
    const servicePort = await freePort();
    const site = createSite({ config: { servicePort } });
    site.byHand();
    const args = [SERVICE, "--git-directory", site.bare];
    const token = run(process.execPath, [...args, "token", "test"]).stdout.trim();
    await startDaemon(servicePort, process.execPath, args);
    const at = (name) => `http://127.0.0.1:${servicePort}/.status-git/${name}`;
    expect(await health({ at })).toEqual([200, "ok"]);
    const body = formOf({ content: "The first", access_token: token });
    const { status } = await answerOf(at("micropub"), { method: "POST", body });
    expect([status, timesPublished(site, "The first")]).toEqual([201, 1]);
  });
});

describe.skipIf(!HAS_CADDY)("a running service", () => {
  let site, peer, bob;
  beforeAll(async () => {
    site = await startFederatedSite({ files: OLD });
    peer = await startPeer(site);
    bob = await peer.person("bob").follow();
  });
  const LOCKS = ["HEAD.lock", "packed-refs.lock", "refs/heads/live.lock"];
  const present = (names) => names.filter((name) => existsSync(join(site.bare, name)));

  it("removes the old locks of a killed git, on each of its refs", async () => {
    const own = git(site.bare, "for-each-ref", "--format=%(refname).lock", "refs/status-git").split("\n");
    leaveLocks(site.bare, [...LOCKS, ...own.filter(Boolean)], 3600);
    expect([(await post(site, "Past the locks")).status, present(LOCKS)]).toEqual([201, []]);
    await peer.gets("Create", "Past the locks");

    const approveFrom = async (person, type) => {
      await person.send({ type, object: `${site.url}/statuses/2026-01/old`, to: ["as:Public"] });
      return site.ok(["responses", "approve", "--all"]);
    };
    expect(await approveFrom(bob, "Like")).toBe("published 1 response.");
    leaveLocks(site.bare, ["refs/status-git/responses.lock"], 3600);
    expect(await approveFrom(peer.person("cat"), "Like")).toBe("published 1 response.");
    expect(present(["refs/status-git/responses.lock"])).toEqual([]);
  });

  it("leaves a new lock, and says what to do", async () => {
    leaveLocks(site.bare, ["HEAD.lock"], 0);
    expect(await post(site, "Locked out")).toMatchObject(refusal("rm HEAD.lock"));
    rmSync(join(site.bare, "HEAD.lock"));
    expect([(await post(site, "Locked out")).status, timesPublished(site, "Locked out")]).toEqual([201, 1]);
  });

  it("releases scheduled posts, and locks no address out, after the clock is put back", async () => {
    const ahead = join(scratch(), "ahead");
    writeFileSync(ahead, "");
    await site.stop();
    const nodeFlags = ["--require", join(ROOT, "test/support/clock-ahead.cjs")];
    await site.start({ nodeFlags, env: { CLOCK_AHEAD_WHILE: ahead } });
    const guess = async () => (await site.send(formOf({ content: "x" }), { token: "wrong" })).status;
    for (let count = 0; count < 11; count++) await guess();
    rmSync(ahead);

    expect(await guess()).toBe(401);
    site.ok(["post", "--at", new Date(Date.now() + 2000).toISOString(), "On time"]);
    await until(() => timesPublished(site, "On time"));
  });

  it("keeps a second one from starting, until it is killed", async () => {
    const args = [SERVICE, "--git-directory", site.bare, "--service-port", String(await freePort())];
    expect(await start(process.execPath, args, { timeout: 30_000 })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(
        `already running for ${site.bare}, as process ${site.service.child.pid}.`,
      ),
    });
    await site.stop("SIGKILL");
    await site.start();
    expect((await post(site, "The successor")).status).toBe(201);
  });

  it("leaves another repository's service to say that the port is taken", () => {
    const args = [SERVICE, "--git-directory", createSite().bare, "--service-port", String(site.servicePort)];
    expect(run(process.execPath, args).stderr).toContain("is in use");
  });

  it("leaves it to the web server to close an idle connection", async () => {
    const agent = new Agent({ keepAlive: true });
    const asking = get(`http://127.0.0.1:${site.servicePort}/.status-git/health`, { agent });
    const [{ headers }] = await once(asking, "response");
    agent.destroy();
    // Node names its timeout there, if it has one.
    expect([headers.connection, headers["keep-alive"]]).toEqual(["keep-alive", undefined]);
  });
});
