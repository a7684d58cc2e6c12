// Every secret is a word of its own, so that wherever one turns up, it is known who may have it.
import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { expect, it } from "vitest";
import { fileOf } from "../support/archives.js";
import { withCommands } from "../support/commands.js";
import { png } from "../support/images.js";
import { AS_OBJECT, startFederatedSite, startPeer } from "../support/peer.js";
import { readFiles, run } from "../support/sandbox.js";
import { answerOf, HAS_CADDY, multipartOf } from "../support/service.js";

const SEED = Number(process.env.PRIVACY_SEED ?? 1);
const STEPS = Number(process.env.PRIVACY_STEPS ?? 50);
const SECRET = /hush[\da-f]{12}/g;
const KINDS = [
  "post",
  "post",
  "post",
  "answer",
  "answer",
  "edit",
  "edit",
  "delete",
  "message",
  "message",
  "follow",
  "unfollow",
  "block",
  "mistake",
  "outage",
];

const step = fc.record({
  kind: fc.constantFrom(...KINDS),
  visibility: fc.constantFrom("public", "unlisted", "followers", "direct", "direct"),
  byApp: fc.boolean(),
  hasPicture: fc.boolean(),
  who: fc.nat(2),
  which: fc.nat(100),
});

/** Does what the steps say, and keeps its own account of who may read what. */
class World {
  /** For each secret, the people who may have it. */
  audiences = new Map();
  /** The start of each private picture's file, up to its size, which no other picture has. */
  pictures = [];
  publicPictures = [];
  posts = [];
  messages = [];
  width = 1;

  constructor(site, people) {
    Object.assign(this, { site, people });
  }

  word(audience) {
    const word = `${audience ? "hush" : "open"}${randomBytes(6).toString("hex")}`;
    if (audience) this.audiences.set(word, audience);
    return word;
  }

  picture(audience) {
    const picture = png(++this.width, 7);
    (audience ? this.pictures : this.publicPictures).push(picture.toString("latin1", 0, 24));
    return picture;
  }

  /** Returns the new post's address, or nothing if it was refused. */
  async write({ byApp, hasPicture }, audience, { mention = "", visibility, parent, isDraft }) {
    const [content, summary, alt] = [
      `${mention} ${this.word(audience)}`,
      this.word(audience),
      this.word(audience),
    ];
    const picture = hasPicture && this.picture(audience);
    if (byApp) {
      const fields = {
        ...{ content, summary },
        ...(visibility && { visibility }),
        ...(parent && { "in-reply-to": parent }),
        ...(isDraft && { "post-status": "draft" }),
        ...(picture && { photo: new File([picture], "a.png", { type: "image/png" }), "mp-photo-alt": alt }),
      };
      return (await this.site.send(multipartOf(fields))).location ?? "";
    }
    const flags = [
      visibility && ["--visibility", visibility],
      parent && ["--reply-to", parent],
      isDraft && "--draft",
      picture && ["--attach", fileOf(picture, "a.png"), "--alt", alt],
    ];
    return (
      await this.site.run(["post", "--cw", summary, ...flags.filter(Boolean).flat(), content])
    ).stdout.trim();
  }

  async publish(step, visibility, named, fields) {
    const followers = visibility === "followers" ? this.people.filter((it) => it.isFollower) : [];
    const audience = /direct|followers/.test(visibility) ? new Set([...named, ...followers]) : undefined;
    const url = await this.write(step, audience, fields);
    if (!named.some((it) => it.isBlocked)) expect(url).not.toBe("");
    if (url) this.posts.push({ url, visibility, named, audience, byApp: step.byApp });
  }

  post(step, person) {
    const { visibility, which } = step;
    const named = visibility === "direct" || which % 2 ? [person] : [];
    return this.publish(step, visibility, named, { visibility, mention: named[0]?.handle });
  }

  async answer(step) {
    const parents = [...this.messages, ...this.posts];
    const parent = parents[step.which % parents.length];
    if (parent) await this.publish(step, parent.visibility, parent.named, { parent: parent.url });
  }

  async edit({ which, hasPicture }) {
    const post = this.posts[which % this.posts.length];
    if (!post) return;
    const { url, audience, visibility, byApp } = post;
    if (visibility === "followers") for (const it of this.people) if (it.isFollower) audience.add(it);
    const [text, summary] = [this.word(audience), this.word(audience)];
    const attach = hasPicture && !byApp ? ["--attach", fileOf(this.picture(audience), "a.png")] : [];
    if (!byApp) return this.site.say("edit", url, "--cw", summary, ...attach, text);
    const replace = { content: [text], summary: [summary] };
    expect((await this.site.send({ action: "update", url, replace })).status).toBe(200);
  }

  async delete({ which }) {
    const [post] = this.posts.splice(which % this.posts.length, 1);
    if (post?.byApp) expect((await this.site.send({ action: "delete", url: post.url })).status).toBe(204);
    else if (post) await this.site.say("delete", post.url);
  }

  /** The owner then publishes all that can be published. */
  async message({ which, visibility: wish }, person) {
    const [audience, visibility] = [new Set([person]), wish === "followers" ? wish : "direct"];
    const to = [this.site.actor.id, ...(visibility === "followers" ? [`${person.id}/followers`] : [])];
    const inReplyTo = this.posts[which % this.posts.length]?.url;
    const { id } = await person.post(this.word(audience), { to, inReplyTo, summary: this.word(audience) });
    if (!person.isBlocked) this.messages.push({ url: id, visibility, named: [person] });
    await this.site.run(["responses", "approve", "--all"]);
  }

  async follow(_, person) {
    if (person.isBlocked) await this.site.ask("unblock", person.id);
    await person.send({
      id: `${person.id}/follow/${++this.width}`,
      type: "Follow",
      object: this.site.actor.id,
    });
    Object.assign(person, { isFollower: true, isBlocked: false });
  }

  async unfollow(_, person) {
    const object = {
      id: `${person.id}/follow`,
      type: "Follow",
      actor: person.id,
      object: this.site.actor.id,
    };
    await person.send({ type: "Undo", object });
    person.isFollower = false;
  }

  /** Their messages are erased, and an answer to one must still not be published. */
  async block(step, person) {
    await this.site.ask("block", person.id);
    Object.assign(person, { isFollower: false, isBlocked: true });
    for (const { url } of this.messages.filter(({ named }) => named.includes(person)))
      await this.write(step, new Set([person]), { parent: url });
    this.messages = this.messages.filter(({ named }) => !named.includes(person));
  }

  async mistake(step, person) {
    const fault = step.which % 2 ? { isDraft: true } : { mention: person.handle.replace("@", "@no") };
    expect(await this.write(step, new Set(), { visibility: "followers", ...fault })).toBe("");
  }

  /** The refusal is final, and so is logged. */
  async outage(step, person) {
    person.peer.answer = () => 400;
    await this.post({ ...step, visibility: "direct" }, person);
    await this.site.settle();
    person.peer.answer = () => 202;
  }

  secretsIn(text) {
    return [...(text.match(SECRET) ?? []), ...this.pictures.filter((it) => text.includes(it))];
  }
}

const objectsOf = (cwd) =>
  run("git", ["cat-file", "--batch-all-objects", "--batch"], { cwd, encoding: "latin1" }).stdout;

it.skipIf(!HAS_CADDY)("lets nothing private reach git, the site, the log or an outsider", async () => {
  const site = withCommands(await startFederatedSite());
  const people = [];
  for (const name of ["bob", "cat", "dan"]) {
    const peer = await startPeer(site);
    people.push(Object.assign(peer.person(name), { peer }));
  }
  const world = new World(site, people);
  for (const person of people.slice(1)) await world.follow({}, person);
  const steps = fc.sample(step, { seed: SEED, numRuns: STEPS, unbiased: true });
  expect(new Set(steps.map(({ kind }) => kind))).toEqual(new Set(KINDS));
  for (const next of steps) {
    await world[next.kind](next, people[next.who]);
    // Followers are counted when a post is sent.
    await site.settle();
  }

  const asked = [site.actor.outbox, `${site.actor.outbox}?cursor=0`, ...world.posts.map(({ url }) => url)];
  const fetchedBy = async (get) => (await Promise.all(asked.map(get))).map(({ text }) => text).join();
  const places = {
    clone: objectsOf(site.work),
    server: objectsOf(site.bare),
    site: Object.entries(readFiles(site.publicDirectory, "latin1")).join(),
    log: site.service.seen.stdout + site.service.seen.stderr,
    unsigned: await fetchedBy((url) => answerOf(url, AS_OBJECT)),
  };
  for (const [place, text] of Object.entries(places))
    expect([place, world.secretsIn(text)]).toEqual([place, []]);
  for (const person of people) {
    const secrets = world.secretsIn(JSON.stringify([person.peer.received, person.peer.requests]));
    // A follower may fetch what was written for followers before they were one.
    const forFollowers = world.posts.filter((it) => it.visibility === "followers").map((it) => it.audience);
    const fetched = world
      .secretsIn(await fetchedBy((url) => person.get(url)))
      .filter((it) => !(person.isFollower && forFollowers.includes(world.audiences.get(it))));
    expect([...secrets, ...fetched].filter((it) => !world.audiences.get(it).has(person))).toEqual([]);
  }

  // The search would have found them: it finds what is public, and what was delivered.
  for (const place of ["clone", "server", "site"]) expect(places[place]).toMatch(/open[\da-f]{12}/);
  expect(world.publicPictures.filter((it) => places.server.includes(it))).not.toEqual([]);
  expect(JSON.stringify(people.map(({ peer }) => peer.received))).toMatch(SECRET);
  expect(world.pictures).not.toEqual([]);
});
