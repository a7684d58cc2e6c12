import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { fileOf } from "../support/archives.js";
import { withCommands } from "../support/commands.js";
import { png } from "../support/images.js";
import { startFederatedSite } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { run, scratch } from "../support/sandbox.js";
import { freePort, startDaemon } from "../support/servers.js";
import { answerOf, formOf, HAS_CADDY, until } from "../support/service.js";

/** A real snac2 with the user `bob`, driven through Mastodon's client API. */
async function startSnac() {
  const [home, port] = [join(scratch(), "snac"), await freePort()];
  const snac = (command, args = [], options) =>
    run(findProgram("snac"), [command, home, ...args], options).stdout;
  snac("init", [], { input: `127.0.0.1\n${port}\n127.0.0.1:${port}\n\n\n` });
  const config = JSON.parse(readFileSync(join(home, "server.json"), "utf8"));
  const quiet = { protocol: "http", disable_email_notifications: true, disable_inbox_collection: true };
  // With its usual four threads all sending, none would be left to give us its key.
  writeFileSync(join(home, "server.json"), JSON.stringify({ ...config, ...quiet, num_threads: 16 }));
  const [, passwd] = /password is (\S+)/.exec(snac("adduser", ["bob"]));
  const { seen } = await startDaemon(port, findProgram("snac"), ["httpd", home]);
  const origin = `http://127.0.0.1:${port}`;
  const { text } = await answerOf(`${origin}/oauth/x-snac-get-token`, {
    method: "POST",
    body: formOf({ login: "bob", passwd }),
  });
  const api = async (path, fields) => {
    const method = fields ? "POST" : "GET";
    const headers = { Authorization: `Bearer ${text.trim()}`, "Content-Type": "application/json" };
    const response = await fetch(`${origin}/api/v1/${path}`, {
      method,
      headers,
      body: fields && JSON.stringify(fields),
    });
    return response.json();
  };
  // Its client API deletes nothing and makes no poll, so these press the buttons of its own page.
  const press = (page, fields) =>
    answerOf(`${origin}/bob/admin/${page}`, {
      method: "POST",
      headers: {
        Authorization: `Basic ${btoa(`bob:${passwd}`)}`,
        "Content-Type": "application/x-www-form-urlencoded",
      },
      body: formOf(fields),
    });
  const deletePost = (id) => press("action", { action: "Delete", id, actor: `${origin}/bob` });
  const postPoll = (content, options) =>
    press("note", { content, poll_options: options.join("\n"), poll_multiple: "off", poll_end_secs: "3600" });
  const followers = () => readdirSync(join(home, "user/bob/followers"));
  return {
    snac,
    api,
    deletePost,
    postPoll,
    followers,
    log: () => seen.stderr,
    handle: `@bob@127.0.0.1:${port}`,
  };
}

// Each test goes on from where the one before it ended.
describe.skipIf(!HAS_CADDY || !findProgram("snac"))("with snac2", { timeout: 300_000 }, () => {
  let site, snac, api, deletePost, postPoll, followers, log, handle;
  const inTimeline = async (words) => (await api("timelines/home")).find((it) => it.content.includes(words));
  const inOurs = (words, ...command) =>
    until(async () => (await site.listed(...command)).find((it) => JSON.stringify(it).includes(words)));

  beforeAll(async () => {
    [site, { snac, api, deletePost, postPoll, followers, log, handle }] = await Promise.all([
      startFederatedSite(),
      startSnac(),
    ]);
    withCommands(site);
  });

  it("we are followed, and get responses", async () => {
    snac("follow", ["bob", site.actor.id]);
    await until(async () => (await site.counts()).followers === 1);

    const picture = fileOf(png(3, 2), "boat.png");
    const url = site.ok([
      "post",
      "--cw",
      "Boats",
      "--attach",
      picture,
      "--alt",
      "A grey boat",
      `Hello ${handle}`,
    ]);
    const seen = await until(() => inTimeline("Hello"));
    expect(seen).toMatchObject({
      spoiler_text: "Boats",
      account: { display_name: "Notes" },
      media_attachments: [{ description: "A grey boat" }],
    });
    await until(async () => (await api("notifications")).some(({ type }) => type === "mention"));
    site.ok(["edit", "last", `Goodbye ${handle}`]);
    expect((await until(() => inTimeline("Goodbye"))).uri).toBe(seen.uri);

    const answer = await api("statuses", {
      status: "A fine boat",
      in_reply_to_id: seen.id,
      visibility: "public",
    });
    await api("statuses", { status: "Between us", in_reply_to_id: seen.id, visibility: "direct" });
    for (const action of ["favourite", "reblog"]) await api(`statuses/${seen.id}/${action}`, {});
    await until(async () => (await site.counts()).responses === 4);
    expect(site.ok(["responses", "approve", "--all"])).toBe(
      "published 3 responses, and left 1 that can never be.",
    );
    const page = async () => (await answerOf(url)).text;
    expect(await page()).toMatch(/^(?![^]*Between us)[^]*A fine boat[^]*>1 like<[^]*>1 boost</);

    site.ok(["post", "--reply-to", answer.url, "Thank you"]);
    expect((await until(() => inTimeline("Thank you"))).in_reply_to_id).toBe(answer.id);
    site.ok(["delete", "last"]);
    await api(`statuses/${seen.id}/unfavourite`, {});
    await deletePost(answer.uri);
    // It tells only its followers of that, so the weekly check has to find out.
    await until(async () => !(await inTimeline("Thank you")) && !/>\d+ likes?</.test(await page()));
    await site.withStore(({ jobs }) =>
      jobs.add({ kind: "recheck", subject: answer.uri, body: "", targets: [answer.uri] }),
    );
    await until(
      async () => !(await inTimeline("Thank you")) && !/>\d+ likes?<|A fine boat/.test(await page()),
    );
  });

  it("we follow, read its posts and boosts, and like and boost", async () => {
    await api("statuses", { status: "From before", visibility: "public" });
    site.ok(["follow", handle]);
    expect(site.ok(["timeline"])).toContain("From before");
    await until(async () => (await site.listed("following"))[0].isAccepted);
    const { id } = await api("statuses", {
      status: "Fresh fish",
      spoiler_text: "Food",
      visibility: "public",
    });
    const post = await inOurs("Fresh fish", "timeline");
    expect(post).toMatchObject({ summary: "Food", author: { handle } });
    for (const action of ["like", "boost"]) site.ok([action, post.url]);
    const counts = async () => {
      const { favourites_count: likes, reblogs_count: boosts } = await api(`statuses/${id}`);
      return `${likes} ${boosts}`;
    };
    await until(async () => (await counts()) === "1 1");
    for (const action of ["like", "boost"]) site.ok([action, "--undo", post.url]);
    // It takes note of an undone boost, and goes on counting it.
    await until(async () => (await counts()).startsWith("0 ") && log().includes("Unboost for"));

    site.ok(["post", "Pass it on"]);
    await api(`statuses/${(await until(() => inTimeline("Pass it on"))).id}/reblog`, {});
    await until(async () =>
      (await site.listed("timeline")).some(
        ({ author, boosted }) => author.handle === handle && boosted?.html.includes("Pass it on"),
      ),
    );
  });

  it("we vote in its poll", async () => {
    await postPoll("Which drink?", ["Tea", "Coffee"]);
    const { url, poll } = await inOurs("Which drink?", "timeline");
    expect(poll.options.map(({ name }) => name)).toEqual(["Tea", "Coffee"]);
    site.ok(["vote", url, "Coffee"]);
    await until(async () => (await inTimeline("Which drink?")).poll.options[1].votes_count === 1);
  });

  it("we speak in private, both ways", async () => {
    const tip = site.tip();
    site.ok(["post", "--visibility", "followers", "For friends"]);
    expect((await until(() => inTimeline("For friends"))).visibility).not.toMatch(/public|unlisted/);
    site.ok([
      "post",
      "--visibility",
      "direct",
      "-a",
      fileOf(png(3, 2), "a.png"),
      "--alt",
      "Map",
      `${handle} Lunch?`,
    ]);
    const seen = await until(() => inTimeline("Lunch?"));
    // Its client API calls all that is not public "private".
    const visibility = expect.stringMatching(/^(?:private|direct)$/);
    expect(seen).toMatchObject({ visibility, media_attachments: [{ description: "Map" }] });
    site.ok(["edit", "last", `${handle} Supper?`]);
    await until(() => inTimeline("Supper?"));

    const message = await api("statuses", {
      status: "At seven",
      in_reply_to_id: seen.id,
      visibility: "direct",
    });
    const { kind, post } = await inOurs("At seven", "notifications");
    expect([kind, post.visibility]).toEqual(["message", "direct"]);
    site.ok(["post", "--reply-to", post.url, "Agreed"]);
    expect(await until(() => inTimeline("Agreed"))).toMatchObject({ visibility, in_reply_to_id: message.id });
    expect(JSON.parse(site.ok(["list", "--private", "--json", "Agreed"]))).toMatchObject({
      visibility: "direct",
      to: [handle],
    });
    site.ok(["delete", "last"]);
    await until(async () => !(await inTimeline("Agreed")));
    expect(site.tip()).toBe(tip);
  });

  it("each stops following the other", async () => {
    expect(followers()).toHaveLength(1);
    site.ok(["unfollow", handle]);
    await until(() => followers().length === 0);
    snac("unfollow", ["bob", site.actor.id]);
    await until(async () => (await site.counts()).followers === 0);
  });
});
