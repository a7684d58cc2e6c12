import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { createAuthor, script } from "../support/author.js";
import { startFederatedSite, startPeer } from "../support/peer.js";
import { git, scratch, writeFiles } from "../support/sandbox.js";
import { HAS_CADDY, SERVICE } from "../support/service.js";
import { cli } from "../support/warm.js";

const ELSEWHERE = "https://other.example/posts/1";
const PRIVATE = /direct or followers-only message.*--visibility public/;

const keptText = ({ stderr }) => readFileSync(/Your text is kept in (.*)\.\n$/.exec(stderr)[1], "utf8");
const headOf = ({ work }) => git(work, "rev-parse", "HEAD");

/** Has the clone reach `bare` through an ssh that runs `body`. By default that logs in to this machine. */
function useSsh(work, bare, body = 'shift; exec sh -c "$*"') {
  git(work, "remote", "set-url", "origin", `status.example:${bare}`);
  git(work, "config", "ssh.variant", "simple");
  git(work, "config", "core.sshCommand", script(body));
}

describe.skipIf(!HAS_CADDY)("an answer to a message that the service has received", () => {
  let site, direct, forFollowers, open;

  beforeAll(async () => {
    site = await startFederatedSite();
    const peer = await startPeer(site);
    const bob = peer.person("bob");
    direct = (await bob.post("Direct", { to: [site.actor.id] })).id;
    const id = `${peer.origin}/users/bob/statuses/7`;
    const more = { id, url: `${peer.origin}/@bob/7`, to: [`${bob.id}/followers`], cc: [site.actor.id] };
    forFollowers = await bob.post("Followers", more);
    open = (await bob.post("Open", { cc: [site.actor.id] })).id;
  });

  it("is refused if that is private, by any of its addresses, and the text is kept", () => {
    const head = headOf(site);
    for (const [args, input] of [
      [[direct, "Psst."]],
      [[`${forFollowers.url}/?from=app#top`], "Psst."],
      [[forFollowers.id, "--draft", "Psst."]],
      [[direct, "--no-push", "--at", "2999-01-01", "Psst."]],
    ]) {
      const result = site.command(["post", "--reply-to", ...args], { input });
      expect([result.status, result.stderr, keptText(result)]).toEqual([
        1,
        expect.stringMatching(PRIVATE),
        "Psst.\n",
      ]);
    }
    const opened = join(scratch(), "opened");
    const env = { EDITOR: script(`touch ${opened}`) };
    expect(site.command(["post", "--reply-to", direct], { env }).stderr).toMatch(PRIVATE);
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

  it("is refused over ssh too, as is any answer while the service fails", () => {
    const clone = site.cloneElsewhere();
    useSsh(clone, site.bare, 'echo "Welcome."; shift; exec sh -c "$*"');
    const post = (address) => cli(clone, ["post", "--no-push", "--reply-to", address, "Words."]);
    const installed = join(site.bare, "hooks/status-git-service.cjs");
    writeFiles("/", { [installed]: readFileSync(SERVICE) });
    expect([post(direct).stderr, post(open).status]).toEqual([expect.stringMatching(PRIVATE), 0]);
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

it("takes no other visibility than public", () => {
  expect(createAuthor().command(["post", "--visibility", "direct", "Psst."])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Only "public" is possible'),
  });
});
