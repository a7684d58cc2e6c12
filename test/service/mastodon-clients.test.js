// Outside clients, unchanged, through Caddy.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { describe, expect, it } from "vitest";
import { afterFile } from "../support/after-file.js";
import { HAS_BROWSER, newPage } from "../support/browser.js";
import { png } from "../support/images.js";
import { PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { ROOT, scratch, start } from "../support/sandbox.js";
import { startHttp } from "../support/servers.js";
import { answerOf, HAS_CADDY, until } from "../support/service.js";

const [TOOT, PYTHON] = [findProgram("toot"), findProgram("Mastodon.py")];
const PYTHON_SETTINGS = { no_proxy: "*", PYTHONUNBUFFERED: "1", PYTHONUTF8: "1" };

async function startWorld() {
  const site = await startFederatedSite();
  const [peer, picture] = [await startPeer(site), join(scratch(), "heron.png")];
  const bob = peer.person("bob");
  writeFileSync(picture, png(40, 30));
  return {
    ...{ site, peer, bob, picture },
    async acceptFollow() {
      const { id, type, actor, object } = await peer.gets("Follow");
      await bob.send({ type: "Accept", object: { id, type, actor, object } });
    },
    answer: (inReplyTo, content) =>
      bob.post(content, {
        inReplyTo,
        to: [PUBLIC, site.actor.id],
        tag: [{ type: "Mention", href: site.actor.id }],
      }),
  };
}

/** Pairs a new browser on the page that an app has opened, and allows the app. */
async function allow(site, address) {
  const page = await newPage();
  await page.goto(address);
  await page.getByRole("textbox").fill((await site.ask("pair")).trim());
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.getByRole("button", { name: "Allow" }).click();
  return page;
}

describe.skipIf(!HAS_CADDY || !HAS_BROWSER)("an outside client", () => {
  it.skipIf(!TOOT)("toot signs in with a copied code, and does a day's things", async () => {
    const { site, peer, bob, picture, acceptFollow, answer } = await startWorld();
    const env = { ...PYTHON_SETTINGS, XDG_CONFIG_HOME: scratch() };
    const toot = async (...words) => {
      const { status, stdout, output } = await start(TOOT, [...words, "--no-color"], { env });
      expect(status, output).toBe(0);
      return stdout;
    };
    const idOf = (shown, words) => /ID (\d+)/.exec(shown.slice(shown.indexOf(words)))[1];

    const host = new URL(site.url).host;
    const login = start(TOOT, ["login", "--instance", host, "--disable-https", "--no-color"], {
      env,
      input: null,
    });
    afterFile(() => login.child.kill());
    await until(() => login.seen.stdout.includes("default browser?") || login.child.exitCode !== null);
    expect(login.seen.stderr).toBe("");
    const page = await allow(site, /^http\S+/m.exec(login.seen.stdout)[0]);
    login.child.stdin.end(`n\n${await page.getByLabel("Copy this code").inputValue()}\n`);
    expect((await login).output).toContain("Successfully logged in");
    expect(await toot("whoami")).toContain("@ann Notes");

    const posted = await toot("post", "A heron.", "--media", picture, "--description", "Grey, on one leg");
    const permalink = /http\S+/.exec(posted.slice(posted.indexOf("posted")))[0];
    expect((await answerOf(permalink)).text).toContain('alt="Grey, on one leg"');

    await toot("follow", bob.handle);
    await acceptFollow();
    const note = await bob.post("<p>Good morning.</p>");
    await answer(permalink, "<p>What a bird.</p>");
    const timeline = await toot("timeline", "--once");
    const [own, morning] = [idOf(timeline, "A heron."), idOf(timeline, "Good morning.")];
    const [notifications, found] = await Promise.all([
      toot("notifications"),
      toot("search", "bob"),
      toot("favourite", morning),
      toot("reblog", morning),
    ]);
    await Promise.all([peer.gets("Like", note.id), peer.gets("Announce", note.id)]);
    expect(notifications).toMatch(/mentioned you[^]*What a bird\./);
    expect(found).toContain(bob.handle);

    await toot("post", "Thank you.", "--reply-to", idOf(notifications, "What a bird."));
    await peer.gets("Create", "Thank you.");
    expect(await toot("thread", own)).toMatch(/A heron\.[^]*What a bird\.[^]*Thank you\./);
    await toot("delete", own);
    expect(site.texts()).toEqual(["Thank you."]);
  });

  it.skipIf(!PYTHON)("Mastodon.py signs in by a redirect, and does a day's things", async () => {
    const { site, peer, bob, picture, acceptFollow, answer } = await startWorld();
    const script = join(ROOT, "test/support/mastodon-py.py");
    const { child, seen } = start(PYTHON, [script, site.url], { env: PYTHON_SETTINGS, input: null });
    afterFile(() => child.kill());
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    const call = async (method, args = [], keywords = {}) => {
      child.stdin.write(`${JSON.stringify([method, args, keywords])}\n`);
      const { result, error } = JSON.parse(
        (await lines.next()).value ?? JSON.stringify({ error: seen.stderr }),
      );
      if (error) throw new Error(`${method}: ${error}`);
      return result;
    };

    const back = `${await startHttp((_, response) => response.end("Welcome back."))}/back`;
    await call("create_app", ["A script"], { redirect_uris: back });
    const page = await allow(site, await call("auth_request_url", [], { redirect_uris: back }));
    await page.waitForURL(`${back}?*`);
    await call("log_in", [], { code: new URL(page.url()).searchParams.get("code"), redirect_uri: back });
    expect(await call("me")).toMatchObject({ acct: "ann", display_name: "Notes" });

    const media = await call("media_post", [picture], { description: "Grey" });
    const own = await call("status_post", ["A heron. #birds"], { media_ids: [media.id] });
    expect(own.media_attachments).toMatchObject([{ description: "Grey", meta: { original: { width: 40 } } }]);
    expect((await answerOf(own.media_attachments[0].url)).headers.get("Content-Type")).toBe("image/png");

    const [person] = (await call("search_v2", [bob.handle])).accounts;
    expect(await call("account_follow", [person.id])).toMatchObject({ requested: true });
    await acceptFollow();
    const note = await bob.post("<p>Good morning.</p>");
    const morning = (await call("timeline_home")).find(({ uri }) => uri === note.id);
    expect(await call("status_favourite", [morning.id])).toMatchObject({ favourited: true });
    expect(await call("status_reblog", [morning.id])).toMatchObject({ reblog: { id: morning.id } });
    await Promise.all([peer.gets("Like", note.id), peer.gets("Announce", note.id)]);

    await answer(own.uri, "<p>What a bird.</p>");
    const [mention] = await call("notifications");
    expect(mention).toMatchObject({ type: "mention", status: { in_reply_to_id: own.id } });
    const thanks = await call("status_post", [`${bob.handle} Thank you.`], {
      in_reply_to_id: mention.status.id,
    });
    await peer.gets("Create", "Thank you.");
    expect(thanks.mentions).toMatchObject([{ id: person.id }]);
    expect((await call("status_context", [own.id])).descendants).toMatchObject([
      { id: mention.status.id },
      { id: thanks.id },
    ]);

    const edited = await call("status_update", [own.id, "An egret. #birds"], {
      media_ids: [own.media_attachments[0].id],
    });
    expect(edited).toMatchObject({ id: own.id, media_attachments: [{ description: "Grey" }] });
    expect((await answerOf(own.url)).text).toContain("An egret.");
    expect((await call("search_v2", ["egret"])).statuses).toMatchObject([{ id: own.id }]);
    expect(await call("timeline_hashtag", ["birds"])).toMatchObject([{ id: own.id }]);
    const profile = { note: "Watches birds.", avatar: picture, fields: [["Home", "https://ann.example/"]] };
    expect(await call("account_update_credentials", [], profile)).toMatchObject({
      avatar: expect.stringContaining("/avatar-"),
      source: { note: "Watches birds.", fields: [{ name: "Home" }] },
    });

    await call("status_delete", [own.id]);
    expect((await answerOf(own.url)).status).toBe(404);
    await call("revoke_access_token");
    expect(await site.ask("tokens")).not.toContain("A script");
  });
});
