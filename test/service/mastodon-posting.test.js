import sharp from "sharp";
import { beforeAll, describe, expect, it } from "vitest";
import { png } from "../support/images.js";
import { idsOf, newApp, textsOf } from "../support/mastodon.js";
import { PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { git, inShell, readFiles } from "../support/sandbox.js";
import { answerOf, HAS_CADDY, multipartOf } from "../support/service.js";

const SITE_JSON =
  '{\n  // What the site is called.\n  "title": "Notes",\n  "handle": "ann" // For ever.\n}\n';
const inDays = (days) => new Date(Math.floor(Date.now() / 1000 + days * 86_400) * 1000).toISOString();

describe.skipIf(!HAS_CADDY)("writing from a Mastodon app", () => {
  let site, app, peer, bob;
  const picture = (width = 8) => new File([png(width, 6)], "a.png", { type: "image/png" });
  const upload = (description, file = picture()) =>
    app.ok("POST v2/media", multipartOf({ file, description }));
  const descriptionsOf = (status) => status.media_attachments.map(({ description }) => description);
  const edit = ({ id }, fields) => app.ok(`PUT v1/statuses/${id}`, fields);
  const siteJson = () => git(site.bare, "show", "live:site.json");
  const editProfile = (fields) => app.ok("PATCH v1/accounts/update_credentials", multipartOf(fields));

  beforeAll(async () => {
    site = await startFederatedSite({ files: { "site.json": SITE_JSON } });
    [app, peer] = [await newApp(site), await startPeer(site)];
    bob = await peer.person("bob").follow();
  });

  it("publishes a post before it answers, with no location in its picture", async () => {
    const photo = await sharp(png(40, 30))
      .withExif({ IFD3: { GPSLatitudeRef: "N", GPSLatitude: "48/1 51/1 0/1" } })
      .jpeg()
      .toBuffer();
    const { id } = await upload("At first", new File([photo], "a.jpg", { type: "image/jpeg" }));
    await app.ok(`PUT v1/media/${id}`, { description: "A wall" });
    const status = await app.post("Hallo #Wand", { media_ids: [id], spoiler_text: "Grau", language: "de" });
    expect((await answerOf(status.url)).text).toMatch(/Grau[^]*Hallo[^]*A wall/);
    expect(status).toMatchObject({
      ...{ visibility: "public", spoiler_text: "Grau", sensitive: true, language: "de" },
      ...{ tags: [{ name: "wand" }], media_attachments: [{ type: "image", description: "A wall" }] },
    });
    const served = Buffer.from(await (await fetch(status.media_attachments[0].url)).arrayBuffer());
    const hasLocation = async (bytes) => (await sharp(bytes).metadata()).exif?.includes("N\0") ?? false;
    expect([await hasLocation(photo), await hasLocation(served)]).toEqual([true, false]);
    expect((await peer.gets("Create", "Hallo")).object.id).toBe(status.uri);
  });

  it("posts unlisted, and answers in the same way", async () => {
    const first = await app.post("Quietly", { visibility: "unlisted" });
    const reply = await app.post("And more", { in_reply_to_id: first.id });
    expect(reply).toMatchObject({
      visibility: "unlisted",
      in_reply_to_id: first.id,
      in_reply_to_account_id: "1",
    });
    expect(idsOf((await app.get(`v1/statuses/${first.id}/context`)).descendants)).toEqual([reply.id]);
    expect((await app.get(`v1/statuses/${first.id}`)).replies_count).toBe(1);
    expect(idsOf(await app.get("v1/timelines/public"))).not.toContain(first.id);
    expect((await peer.gets("Create", "Quietly")).object.cc).toContain(PUBLIC);
  });

  it.each(["private", "direct"])(
    "keeps a %s post out of git and the site, through its whole life",
    async (visibility) => {
      const [tip, text] = [site.tip(), `${bob.handle} Hushed ${visibility}`];
      const status = await app.post(text, { visibility, media_ids: [(await upload("Hushed picture")).id] });
      expect(status).toMatchObject({ visibility, mentions: [{ acct: bob.handle.slice(1) }] });
      expect((await fetch(status.media_attachments[0].url)).status).toBe(200);
      expect(JSON.stringify(await peer.gets("Create", `Hushed ${visibility}`))).not.toContain(PUBLIC);
      expect((await app.post(`${bob.handle} Hushed again`, { in_reply_to_id: status.id })).visibility).toBe(
        visibility,
      );

      const [id] = idsOf(status.media_attachments);
      const edited = await edit(status, {
        status: `${text}!`,
        media_ids: [id],
        media_attributes: [{ id, description: "Hushed anew" }],
      });
      expect([edited.visibility, descriptionsOf(edited)]).toEqual([visibility, ["Hushed anew"]]);
      for (const action of ["pin", "reblog"])
        expect(await app.refusal(`POST v1/statuses/${status.id}/${action}`)).toMatch(/^422 .*public/);
      const deleted = await app.ok(`DELETE v1/statuses/${status.id}`);
      expect([deleted.text, descriptionsOf(deleted)]).toEqual([`${text}!`, ["Hushed anew"]]);

      const everything = inShell(
        site.bare,
        "git cat-file --batch-all-objects --batch | grep -ac Hushed || true",
      ).stdout;
      expect([site.tip(), everything.trim()]).toEqual([tip, "0"]);
      expect(Object.values(readFiles(`${site.publicDirectory}/`, "latin1")).join()).not.toContain("Hushed");
    },
  );

  it.each([
    [{ status: "" }, "422 there is nothing to post"],
    [{ status: " \n " }, "422 there is nothing to post"],
    [{ visibility: "local" }, "422 visibility holds"],
    [{ language: "no such" }, "422 language holds"],
    [{ media_ids: ["5"] }, "422 an attachment has been removed"],
    [{ in_reply_to_id: "5" }, "404 "],
    [{ poll: { options: ["a", "b"] } }, "422 this site cannot create polls"],
    [{ scheduled_at: inDays(-1) }, "422 scheduled_at has passed"],
    [{ scheduled_at: inDays(1), visibility: "private" }, "422 a private post cannot be scheduled"],
  ])("commits nothing for a bad post (%#)", async (fields, words) => {
    const tip = site.tip();
    expect(await app.refusal("POST v1/statuses", { status: "Words", ...fields })).toContain(words);
    expect(site.tip()).toBe(tip);
  });

  it.each(["public", "private"])(
    "makes one %s post of requests with one Idempotency-Key",
    async (visibility) => {
      const body = { status: `Once ${visibility}`, visibility, media_ids: [(await upload("Once")).id] };
      const key = { "Idempotency-Key": visibility };
      const send = () => app.ok("POST v1/statuses", body, key);
      const answers = [...(await Promise.all([send(), send()])), await send()];
      expect(new Set(idsOf(answers)).size).toBe(1);
      expect(textsOf(await app.get("v1/timelines/home")).filter((it) => it === body.status)).toHaveLength(1);
      expect(await app.refusal("POST v1/statuses", { ...body, status: "Other" }, key)).toMatch(/^4\d\d /);
    },
  );

  it("schedules, moves and cancels posts", async () => {
    const [time, later] = [inDays(1), inDays(2)];
    const draft = await app.post("Tomorrow", { scheduled_at: time, media_ids: [(await upload("Dawn")).id] });
    expect(draft).toMatchObject({
      scheduled_at: time,
      params: { text: "Tomorrow" },
      media_attachments: [{ description: "Dawn" }],
    });
    expect(textsOf(await app.get("v1/timelines/home"))).not.toContain("Tomorrow");
    const path = `v1/scheduled_statuses/${draft.id}`;
    expect(await app.ok(`PUT ${path}`, { scheduled_at: later })).toMatchObject({
      id: draft.id,
      scheduled_at: later,
    });
    expect(await app.get("v1/scheduled_statuses")).toMatchObject([{ id: draft.id, scheduled_at: later }]);
    await app.ok(`DELETE ${path}`);
    expect(await app.get("v1/scheduled_statuses")).toEqual([]);
    const anew = await app.post("Today after all", { media_ids: draft.params.media_ids });
    expect(anew.media_attachments).toMatchObject([{ description: "Dawn" }]);
  });

  it("lists scheduled posts with the soonest first", async () => {
    for (const days of [3, 1, 4, 2]) await app.post(`Day ${days}`, { scheduled_at: inDays(days) });
    const texts = (await app.get("v1/scheduled_statuses")).map(({ params }) => params.text);
    expect(texts).toEqual(["Day 1", "Day 2", "Day 3", "Day 4"]);
  });

  it("refuses an upload that is no file, or is empty or broken", async () => {
    for (const file of [
      "words",
      new File([], "a.png"),
      new File(["Not a picture"], "a.png", { type: "image/png" }),
    ])
      expect(await app.refusal("POST v2/media", multipartOf({ file }))).toMatch(/^4(?:15|22) \w/);
  });

  it("neither widens what was asked to be private, nor overwrites a change from elsewhere", async () => {
    const { id, url } = await app.post("First version");
    const path = `v1/statuses/${id}`;
    expect(await app.refusal(`PUT ${path}`, { status: "Hush", visibility: "private" })).toContain(
      "who may read",
    );
    expect(await app.refusal(`POST ${path}/reblog`, { visibility: "private" })).toContain("always public");
    await app.get(`${path}/source`);
    await site.send({ action: "update", url, replace: { content: ["From elsewhere"] } });
    expect(await app.refusal(`PUT ${path}`, { status: "Stale" })).toContain("changed elsewhere");
    expect(textsOf([await app.get(path)])).toEqual(["From elsewhere"]);
    expect(textsOf([await app.ok(`PUT ${path}`, { status: "Meant" })])).toEqual(["Meant"]);
  });

  it("keeps a thread whose first status is moved to a topic", async () => {
    const first = await app.post("Boats");
    const reply = await app.post("And ships", { in_reply_to_id: first.id });
    await site.send({ action: "update", url: first.url, replace: { category: ["harbour"] } });
    expect(await app.get(`v1/statuses/${first.id}`)).toMatchObject({
      url: expect.stringContaining("/harbour/"),
      replies_count: 1,
    });
    expect((await app.get(`v1/statuses/${first.id}/context`)).descendants).toMatchObject([
      { id: reply.id, in_reply_to_id: first.id },
    ]);
  });

  it("keeps the markup, topic and title of a status that it edits", async () => {
    site.pull();
    const url = site.ok([
      "post",
      "--markup",
      "markdown",
      "--topic",
      "birds",
      "--title",
      "Wrens",
      "Very *small*",
    ]);
    const [status] = (await app.get(`v2/search?q=${url}`)).statuses;
    expect(await app.get(`v1/statuses/${status.id}/source`)).toMatchObject({
      text: "Very *small*",
      content_type: "text/markdown",
    });
    const edited = await edit(status, { status: "Very *loud*", language: "en" });
    expect(edited).toMatchObject({ id: status.id, url, edited_at: expect.any(String) });
    expect(edited.content).toMatch(/Wrens.*<em>loud<\/em>/);
    expect(git(site.bare, "show", "--name-only", "--format=", "live")).toContain("topic/birds/");
  });

  it("describes, adds and removes pictures by an edit, and empties no post", async () => {
    const media_ids = idsOf([await upload("One"), await upload("Two", picture(9))]);
    const status = await app.post("Pictures", { media_ids, spoiler_text: "Look" });
    const [, id] = idsOf(status.media_attachments);
    const edited = await edit(status, {
      status: "Pictures",
      media_ids: [id, (await upload("Three", picture(10))).id],
      media_attributes: [{ id, description: "Second" }],
    });
    expect([descriptionsOf(edited), edited.spoiler_text]).toEqual([["Second", "Three"], ""]);
    expect(await app.refusal(`PUT v1/statuses/${status.id}`, {})).toMatch(/^422 /);
    expect(await app.get(`v1/statuses/${status.id}`)).toEqual(edited);
  });

  it("loses no picture to an edit from a device that shows an older version", async () => {
    const status = await app.post("Two", {
      media_ids: idsOf([await upload("One"), await upload("Two", picture(9))]),
    });
    const [first, second] = idsOf(status.media_attachments);
    const edited = await edit(status, { status: "One left", media_ids: [second] });
    expect(
      await app.refusal(`PUT v1/statuses/${status.id}`, { status: "Stale", media_ids: [first] }),
    ).toMatch(/^422 /);
    expect(await app.get(`v1/statuses/${status.id}`)).toEqual(edited);
  });

  it("pins, and deletes so that the post can be written anew", async () => {
    const status = await app.post("Tpyo", { media_ids: [(await upload("Kept")).id] });
    const pinned = () => app.get("v1/accounts/1/statuses?pinned=true");
    for (const [action, expected] of [
      ["pin", 1],
      ["pin", 1],
      ["unpin", 0],
      ["pin", 1],
    ]) {
      await app.ok(`POST v1/statuses/${status.id}/${action}`);
      expect(await pinned()).toMatchObject(Array(expected).fill({ id: status.id, pinned: true }));
    }
    const deleted = await app.ok(`DELETE v1/statuses/${status.id}`);
    expect([deleted.text, await pinned(), siteJson().includes("pinned")]).toEqual(["Tpyo", [], false]);
    expect(await app.refusal(`GET v1/statuses/${status.id}`)).toMatch(/^404/);
    expect(descriptionsOf(await app.post("Typo", { media_ids: idsOf(deleted.media_attachments) }))).toEqual([
      "Kept",
    ]);
  });

  it("commits the profile to site.json, whose comments stay", async () => {
    const fields = {
      ...{ display_name: "Ann", note: "Birds", locked: "true", avatar: picture() },
      ...{ "fields_attributes[0][name]": "Home", "fields_attributes[0][value]": `${peer.origin}/home` },
    };
    const account = await editProfile(fields);
    expect(account).toMatchObject({
      display_name: "Ann",
      locked: true,
      source: { note: "Birds", fields: [{ name: "Home" }] },
    });
    expect(account.avatar).toMatch(/avatar-\w+\.png/);
    expect(siteJson()).toMatch(/What the site is called[^]*"title": "Ann"[^]*"ann", \/\/ For ever/);
    const tip = site.tip();
    await editProfile(fields);
    const words = { fields_attributes: [{ name: "", value: "old" }] };
    expect(await app.refusal("PATCH v1/accounts/update_credentials", words)).toMatch(/^422 .*has no name/);
    expect(site.tip()).toBe(tip);
    await editProfile({ display_name: "", note: "", locked: "false" });
    expect(siteJson()).toMatch(/What the site is called[^]*For ever/);
    expect(siteJson()).not.toMatch(/title|description|approveFollowers/);
  });

  it("shares markers and the usual visibility with a second device", async () => {
    const [other, unlisted] = [
      await newApp(site, "", "tablet"),
      await app.post("Aside", { visibility: "unlisted" }),
    ];
    await app.ok("POST v1/markers", { home: { last_read_id: unlisted.id } });
    expect(await other.get("v1/markers?timeline[]=home")).toMatchObject({
      home: { last_read_id: unlisted.id, version: 1 },
    });
    await editProfile({ "source[privacy]": "private" });
    expect((await other.get("v1/preferences"))["posting:default:visibility"]).toBe("private");
    expect((await other.post("As usual")).visibility).toBe("private");
    expect((await other.post("No wider", { in_reply_to_id: unlisted.id })).visibility).toBe("private");
  });
});
