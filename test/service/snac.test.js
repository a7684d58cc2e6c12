import { beforeAll, describe, expect, it } from "vitest";
import { fileOf } from "../support/archives.js";
import { withCommands } from "../support/commands.js";
import { png } from "../support/images.js";
import { startFederatedSite } from "../support/peer.js";
import { findProgram } from "../support/programs.js";
import { startSnac } from "../support/snac.js";
import { answerOf, HAS_CADDY, until } from "../support/service.js";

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
