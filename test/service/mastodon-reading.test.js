import { beforeAll, describe, expect, it } from "vitest";
import { item, serveFiles } from "../support/feeds.js";
import { idsOf, newApp, textsOf } from "../support/mastodon.js";
import { PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { HAS_CADDY, until } from "../support/service.js";
import { status } from "../support/site.js";

const OLD = Array.from({ length: 100 }, (_, at) =>
  status(`old${at}`, `2012-03-0${1 + (at % 3)}T10:00:00Z`, { text: `Imported ${at}. #past` }),
);

describe.skipIf(!HAS_CADDY)("reading in a Mastodon app", () => {
  let site, app, peer, bob, own;
  const home = () => app.get("v1/timelines/home");
  const shown = (text, path = "v1/timelines/home") =>
    until(async () => (await app.get(path)).find((it) => it.content.includes(text)), 10);
  const idOf = async ({ handle }) => (await app.get(`v1/accounts/lookup?acct=${handle.slice(1)}`)).id;
  const act = async (person, action) => app.ok(`POST v1/accounts/${await idOf(person)}/${action}`);
  const relationship = async (person) =>
    (await app.get(`v1/accounts/relationships?id[]=${await idOf(person)}`))[0];
  const toAnn = () => ({ to: [site.actor.id], tag: [{ type: "Mention", href: site.actor.id }] });
  const notified = (type, query = "") =>
    until(async () => (await app.get(`v1/notifications?${query}`)).find((it) => it.type === type), 10);
  async function followed(name) {
    const person = peer.person(name);
    expect(await act(person, "follow")).toMatchObject({ following: false, requested: true });
    await person.send({ type: "Accept", object: (await peer.gets("Follow", person.id)).id });
    await until(async () => (await relationship(person)).following, 10);
    return person;
  }

  beforeAll(async () => {
    site = await startFederatedSite({
      files: Object.assign({}, ...OLD),
      siteJson: { approveFollowers: true },
    });
    [app, peer] = [await newApp(site), await startPeer(site)];
    bob = await followed("bob");
    own = await app.post("A heron today");
  });

  it.each(["timelines/home?", "timelines/tag/Past?", "accounts/1/statuses?tagged=past&"])(
    "pages through statuses that share their times, in both directions, at %s",
    async (list) => {
      const down = await app.pages(`v1/${list}limit=10`);
      const imported = textsOf(down.flat()).filter((it) => it.startsWith("Imported"));
      expect([imported.length, new Set(imported).size, down.at(-1).length > 0]).toEqual([100, 100, true]);
      const ids = idsOf(down.flat());
      expect(ids).toEqual(ids.toSorted((a, b) => b - a));
      const up = await app.pages(`v1/${list}limit=13&min_id=0`, "prev");
      expect(idsOf(up.reverse().flat())).toEqual(ids);
      expect(idsOf(await app.get(`v1/${list}limit=3&since_id=${ids[50]}`))).toEqual(ids.slice(0, 3));
    },
  );

  it("edits, pins and boosts an old status, which keeps its place", async () => {
    const [old] = (await app.get("v2/search?q=Imported%2042.")).statuses;
    const { text } = await app.get(`v1/statuses/${old.id}/source`);
    const edited = await app.ok(`PUT v1/statuses/${old.id}`, { status: `${text} Still true.` });
    expect(edited).toMatchObject({ id: old.id, url: old.url, created_at: old.created_at });
    expect(textsOf([edited])).toEqual(["Imported 42. #past Still true."]);
    await app.ok(`POST v1/statuses/${old.id}/pin`);
    expect(idsOf(await app.get("v1/accounts/1/statuses?pinned=true"))).toEqual([old.id]);
    await app.ok(`POST v1/statuses/${old.id}/reblog`);
    expect((await home())[0].reblog.id).toBe(old.id);
  });

  it("forgets a status that is deleted by a push, with its boost, marks and notifications", async () => {
    const { id, uri, url } = await app.post("Rash #regret");
    for (const action of ["reblog", "bookmark", "favourite"])
      await app.ok(`POST v1/statuses/${id}/${action}`);
    await bob.send({ type: "Like", object: uri });
    await notified("favourite");
    site.pull();
    site.ok(["delete", url]);
    for (const list of ["bookmarks", "favourites", "notifications", "timelines/tag/regret"])
      expect(await app.get(`v1/${list}`)).toEqual([]);
    expect(JSON.stringify([await home(), await app.get("v1/accounts/1/statuses")])).not.toContain(id);
  });

  it("does not pin a post from the future to the top", async () => {
    await bob.post("From the future", { published: "2090-01-01T00:00:00Z" });
    await shown("From the future");
    await bob.post("From now");
    await shown("From now");
    expect(textsOf(await home()).slice(0, 2)).toEqual(["From now", "From the future"]);
  });

  it("lists someone's posts by tag and by author, as they are edited", async () => {
    const note = await bob.post("Tagged", { tag: [{ type: "Hashtag", name: "#Owls" }] });
    await shown("Tagged", "v1/timelines/tag/owls");
    await shown("Tagged", `v1/accounts/${await idOf(bob)}/statuses`);
    await bob.send({
      type: "Update",
      object: { ...note, content: "Bare", tag: [], updated: new Date().toISOString() },
    });
    await shown("Bare");
    expect(await app.get("v1/timelines/tag/owls")).toEqual([]);
  });

  it("likes, bookmarks and boosts, and takes each back", async () => {
    const note = await bob.post("Worth it");
    const { id } = await shown("Worth it");
    const toggle = (action, target = id) => app.ok(`POST v1/statuses/${target}/${action}`);
    const boost = await toggle("reblog");
    expect(boost).toMatchObject({
      account: { id: "1" },
      reblogged: true,
      reblog: { id, reblogged: true, reblogs_count: 1 },
    });
    expect([boost.id === id, (await home())[0].id]).toEqual([false, boost.id]);
    expect(await toggle("favourite", boost.id)).toMatchObject({ id, favourited: true, favourites_count: 1 });
    await toggle("bookmark");
    const marked = async () =>
      idsOf([...(await app.get("v1/favourites")), ...(await app.get("v1/bookmarks"))]);
    expect(await marked()).toEqual([id, id]);
    await Promise.all([peer.gets("Like", note.id), peer.gets("Announce", note.id)]);
    for (const action of ["unfavourite", "unbookmark"]) await toggle(action);
    expect(await toggle("unreblog")).toMatchObject({
      id,
      favourited: false,
      bookmarked: false,
      reblogged: false,
    });
    expect([await marked(), (await home())[0].id]).toEqual([[], id]);
    await peer.gets("Undo", "Like");
    expect(await app.refusal(`DELETE v1/statuses/${id}`)).toBe("404 that is no post of yours.");
  });

  it("votes once", async () => {
    const oneOf = ["Tea", "Coffee"].map((name) => ({ type: "Note", name, replies: { totalItems: 2 } }));
    await bob.post("Which?", { type: "Question", oneOf, endTime: "2090-01-01T00:00:00Z" });
    const request = `POST v1/polls/${(await shown("Which?")).poll.id}/votes`;
    expect(await app.refusal(request, { choices: [7] })).toMatch(/^422 .*exactly one/);
    expect(await app.ok(request, { choices: [1] })).toMatchObject({
      voted: true,
      own_votes: [1],
      votes_count: 5,
    });
    await peer.gets("Create", "Coffee");
    expect(await app.refusal(request, { choices: [0] })).toMatch(/^422 you have voted/);
  });

  it("shows a thread that goes back and forth", async () => {
    await bob.post("Where?", { inReplyTo: own.uri, tag: toAnn().tag });
    const { status: question } = await notified("mention");
    expect(question).toMatchObject({ in_reply_to_id: own.id, mentions: [{ id: "1" }] });
    const answer = await app.post(`${bob.handle} By the weir`, { in_reply_to_id: question.id });
    const context = (id) => app.get(`v1/statuses/${id}/context`);
    expect(idsOf((await context(own.id)).descendants)).toEqual([question.id, answer.id]);
    expect(idsOf((await context(answer.id)).ancestors)).toEqual([own.id, question.id]);
    expect((await peer.gets("Create", "By the weir")).object.inReplyTo).toBe(question.uri);
  });

  it("filters, counts and clears notifications, which leaves the likes", async () => {
    await bob.send({ type: "Like", object: own.uri });
    const like = await notified("favourite");
    expect(like).toMatchObject({
      account: { id: await idOf(bob) },
      status: { id: own.id, favourites_count: 1 },
    });
    expect(idsOf(await app.get("v1/notifications?types[]=favourite&types[]=novel"))).toEqual([like.id]);
    expect(idsOf(await app.get("v1/notifications?exclude_types[]=novel"))).toContain(like.id);
    expect(idsOf(await app.get("v1/notifications?exclude_types[]=favourite"))).not.toContain(like.id);
    const unread = async () => (await app.get("v1/notifications/unread_count")).count;
    expect(await unread()).toBeGreaterThan(0);
    await app.ok("POST v1/markers", { notifications: { last_read_id: like.id } });
    expect(await unread()).toBe(0);
    await app.ok("POST v1/notifications/clear");
    expect(await app.get("v1/notifications")).toEqual([]);
    expect(idsOf(await app.get(`v1/statuses/${own.id}/favourited_by`))).toEqual([like.account.id]);
  });

  it("gathers private messages into conversations, apart from the timeline", async () => {
    const note = await bob.post("Psst", toAnn());
    const list = () => app.get("v1/conversations");
    const first = await until(async () => (await list())[0], 10);
    expect(first).toMatchObject({
      unread: true,
      accounts: [{ id: await idOf(bob) }],
      last_status: { visibility: "direct" },
    });
    expect((await app.ok(`POST v1/conversations/${first.id}/read`)).unread).toBe(false);
    const reply = await app.post(`${bob.handle} Yes?`, { in_reply_to_id: first.last_status.id });
    expect(await list()).toMatchObject([
      { id: first.id, last_status: { id: reply.id, visibility: "direct" } },
    ]);
    expect(textsOf(await home()).join()).not.toMatch(/Psst|Yes\?/);
    await app.ok(`DELETE v1/conversations/${first.id}`);
    expect(await list()).toEqual([]);
    // Bob's clock is slow, and his answer is the newest all the same.
    await bob.post("Never mind", {
      ...toAnn(),
      inReplyTo: reply.uri,
      published: new Date(Date.now() - 60_000).toISOString(),
    });
    expect(await until(async () => (await list())[0], 10)).toMatchObject({
      id: first.id,
      unread: true,
      last_status: { content: expect.stringContaining("Never mind") },
    });
    expect((await peer.gets("Create", "Yes?")).object.inReplyTo).toBe(note.id);
  });

  it("decides on requests to follow, and removes a follower", async () => {
    const [cat, dan] = [peer.person("cat"), peer.person("dan")];
    for (const { send, id } of [cat, dan])
      await send({ id: `${id}/follow`, type: "Follow", object: site.actor.id });
    await until(async () => (await app.get("v1/follow_requests")).length === 2, 10);
    await notified("follow_request");
    const decide = async (person, how) => app.ok(`POST v1/follow_requests/${await idOf(person)}/${how}`);
    expect(await decide(cat, "authorize")).toMatchObject({ followed_by: true, requested_by: false });
    expect(await decide(dan, "reject")).toMatchObject({ followed_by: false, requested_by: false });
    await Promise.all([peer.gets("Accept", cat.id), peer.gets("Reject", dan.id)]);
    expect(idsOf(await app.get("v1/accounts/1/followers"))).toEqual([await idOf(cat)]);
    expect((await act(cat, "remove_from_followers")).followed_by).toBe(false);
  });

  it("mutes, unfollows and blocks, and takes each back", async () => {
    const eve = await followed("eve");
    await eve.post("Noise");
    const [id, isHeard] = [
      (await shown("Noise")).account.id,
      async () => textsOf(await home()).includes("Noise"),
    ];
    expect([(await act(eve, "mute")).muting, await isHeard(), idsOf(await app.get("v1/mutes"))]).toEqual([
      true,
      false,
      [id],
    ]);
    expect([(await act(eve, "unmute")).muting, await isHeard()]).toEqual([false, true]);
    expect([(await act(eve, "unfollow")).following, await isHeard()]).toEqual([false, false]);
    expect([(await act(eve, "block")).blocking, idsOf(await app.get("v1/blocks"))]).toEqual([true, [id]]);
    expect([(await act(eve, "unblock")).blocking, await app.get("v1/blocks")]).toEqual([false, []]);
  });

  it("finds the owner's words, tags, handles and addresses", async () => {
    const search = (query) => app.get(`v2/search?${new URLSearchParams(query)}`);
    expect(idsOf((await search({ q: "heron" })).statuses)).toEqual([own.id]);
    expect((await search({ q: "Imported", limit: 40, offset: 80 })).statuses).toHaveLength(20);
    expect((await search({ q: "#pa" })).hashtags).toMatchObject([{ name: "past" }]);
    expect(idsOf((await search({ q: "bo" })).accounts)).toEqual([await idOf(bob)]);
    const fay = peer.person("fay");
    expect((await search({ q: fay.handle })).accounts).toEqual([]);
    expect((await search({ q: fay.handle, resolve: true })).accounts).toMatchObject([{ username: "fay" }]);
    const note = fay.note("Far away", { to: [PUBLIC] });
    expect(textsOf((await search({ q: note.id, resolve: true })).statuses)).toEqual(["Far away"]);
    expect(await app.refusal(`GET v1/accounts/lookup?acct=${fay.handle.replace("fay", "nobody")}`)).toMatch(
      /^404/,
    );
  });

  it("shows a feed as an account, which can take no like", async () => {
    const body = `<rss version="2.0"><channel><title>A blog</title>${item("one", "From a feed")}</channel></rss>`;
    const { origin } = await serveFiles({ "/feed": body });
    const [account] = (await app.get(`v2/search?resolve=true&q=${origin}/feed`)).accounts;
    expect((await app.ok(`POST v1/accounts/${account.id}/follow`)).following).toBe(true);
    const post = await shown("From a feed");
    expect(post.account).toMatchObject({ id: account.id, display_name: "A blog", bot: true });
    expect(await idOf({ handle: `@${account.acct}` })).toBe(account.id);
    expect(await app.refusal(`POST v1/statuses/${post.id}/favourite`)).toMatch(
      /^422 .*a feed, which cannot take a like/,
    );
    expect((await app.ok(`POST v1/statuses/${post.id}/bookmark`)).bookmarked).toBe(true);
    expect(textsOf([await app.post(`@${account.acct} Well put`, { in_reply_to_id: post.id })])).toEqual([
      "Well put",
    ]);
  });
});
