import { readFileSync } from "node:fs";
import { join } from "node:path";
import { mf2 } from "microformats-parser";
import { beforeAll, describe, expect, it } from "vitest";
import { png } from "../support/images.js";
import { findProgram } from "../support/programs.js";
import { git, ROOT, run, scratch, start } from "../support/sandbox.js";
import { answerOf, formOf, HAS_CADDY, multipartOf, startServedSite } from "../support/service.js";

const media = (name, type) =>
  new File([readFileSync(join(ROOT, "test/fixtures/media", name))], name, { type });
const picture = (width) => new File([png(width, 4)], "picture.png", { type: "image/png" });

describe.skipIf(!HAS_CADDY)("Micropub", () => {
  let site;
  beforeAll(async () => (site = await startServedSite()) && undefined);

  /** What a reader gets at `url`, as microformats. */
  async function entryAt(url) {
    const { status, text } = await answerOf(url);
    expect(status).toBe(200);
    return mf2(text, { baseUrl: url }).items.find(({ type }) => type.includes("h-entry")).properties;
  }
  const textAt = async (url) => (await entryAt(url)).content[0].value;
  const update = (url, operations) => site.send({ action: "update", url, ...operations });
  const upload = (file) => site.send(multipartOf({ file }), { to: "media" });
  const published = () => Object.values(site.files()).join();

  it("is advertised with whole addresses, and names its media endpoint", async () => {
    const { rels } = mf2((await answerOf(`${site.url}/`)).text, { baseUrl: "http://localhost/" });
    expect(rels).toMatchObject({
      micropub: [site.at("micropub")],
      "indieauth-metadata": [site.at("metadata")],
      authorization_endpoint: [site.at("authorize")],
      token_endpoint: [site.at("token")],
    });
    expect((await site.query({ q: "config" })).json).toMatchObject({ "media-endpoint": site.at("media") });
    expect((await site.query({ q: "syndicate-to" })).json).toEqual({ "syndicate-to": [] });
  });

  it("keeps a photo that an app names by the address that it had in the draft", async () => {
    const draft = (
      await site.send(multipartOf({ content: "Boat", "post-status": "draft", photo: picture(7) }))
    ).location;
    const {
      photo: [value],
    } = await site.source(draft);
    const { location } = await update(draft, { replace: { "post-status": ["published"] } });
    await update(draft, { replace: { content: ["A boat"], photo: [{ value, alt: "Red" }] } });
    expect([await textAt(location), site.node(location).attachment]).toMatchObject([
      "A boat",
      [{ description: "Red" }],
    ]);
    await update(location, { delete: { photo: [value] } });
    expect(site.node(location).attachment).toBeUndefined();
  });

  it("lets a token that may not post edit a draft, but neither publish nor schedule it", async () => {
    const token = site.newToken(["draft", "update"]);
    const { location: url } = await site.send(formOf({ content: "Held back" }), { token });
    const replacing = (replace) => site.send({ action: "update", url, replace }, { token });
    expect((await replacing({ content: ["Still held back"] })).status).toBe(200);
    for (const published of [[], ["2999-01-01T00:00:00Z"]])
      expect((await replacing({ "post-status": ["published"], published })).json.error).toBe(
        "insufficient_scope",
      );
    expect(await site.source(url)).toMatchObject({ content: ["Still held back"], "post-status": ["draft"] });
  });

  describe("creates", () => {
    it.each([
      ["a form", formOf({ h: "entry", content: "By form: 1 < 2 & é" }), "By form: 1 < 2 & é"],
      ["JSON", { type: ["h-entry"], properties: { content: ["By JSON"] } }, "By JSON"],
      ["multipart data", multipartOf({ h: "entry", content: "By multipart" }), "By multipart"],
    ])("from %s, and answers 201 once that is served", async (_, body, text) => {
      const { status, location } = await site.send(body);
      expect([status, await textAt(location)]).toEqual([201, text]);
    });

    it.each([
      [formOf({ content: "One", category: "boats" }), ["boats"]],
      [formOf({ content: "Two", "category[]": ["boats", "beans"] }), ["boats", "beans"]],
      [{ properties: { content: ["Three"], category: ["boats", "sails"] } }, ["boats", "sails"]],
    ])("with the first category as the topic, and keeps the rest (%#)", async (body, category) => {
      const { location } = await site.send(body);
      expect(location).toContain("/topics/boats/");
      expect(await site.source(location)).toMatchObject({ category });
      expect((await site.query({ q: "category", filter: "BO" })).json).toEqual({ categories: ["boats"] });
    });

    it("markup from HTML, and never script", async () => {
      const html = `<p>A <b>bold</b> <a href="https://link.example/">link</a><script>alert(1)</script>
        <a href="javascript:alert(2)" onclick="alert(3)">trap</a> &lt;i&gt;</p>`;
      const [content] = (await entryAt(await site.create({ content: [{ html }] }))).content;
      expect(content.html).toMatch(/<strong>bold<\/strong> <a [^>]*href="https:\/\/link.example\/"/);
      expect(content.value).toBe("A bold link trap <i>");
      expect(published()).not.toContain("alert(");
    });

    it("from HTML whose link is its own address, which gets no brackets", async () => {
      const html = '<p>See <a href="https://link.example/a">https://link.example/a</a>.</p>';
      const [content] = (await entryAt(await site.create({ content: [{ html }] }))).content;
      expect(content.value).toBe("See https://link.example/a.");
      expect(content.html).toContain('href="https://link.example/a"');
    });

    it("with a nested object, which is kept and not published", async () => {
      const checkin = [{ type: ["h-card"], properties: { name: ["A hidden cove"], latitude: [45.5] } }];
      const url = await site.create({
        content: ["Lunch"],
        checkin,
        published: ["2026-03-02T12:15:00-07:00"],
      });
      expect(await site.source(url)).toMatchObject({ checkin, published: ["2026-03-02T12:15:00-07:00"] });
      expect([url.includes("/2026-03/"), published().includes("hidden cove")]).toEqual([true, false]);
    });

    it("a title, a warning, a reply and a language", async () => {
      const given = {
        content: ["Ja."],
        name: ["Antwort"],
        summary: ["Vorsicht"],
        "in-reply-to": ["https://other.example/1"],
        lang: ["de"],
      };
      const url = await site.create(given);
      expect(await site.source(url)).toMatchObject(given);
      expect(await entryAt(url)).toMatchObject({ name: ["Antwort"], summary: ["Vorsicht"] });
    });

    it("links for photos on other hosts, with their descriptions", async () => {
      const photo = ["https://other.example/a.jpg", { value: "https://other.example/b.jpg", alt: "A gull" }];
      const { content, photo: shown } = await entryAt(await site.create({ content: ["Look"], photo }));
      expect(content[0].html).toMatch(/href="https:\/\/other.example\/a.jpg".*b.jpg"[^>]*>A gull</s);
      expect([shown, content[0].html.includes("<img")]).toEqual([undefined, false]);
    });

    it("attachments from files in the request", async () => {
      const fields = {
        content: "Two",
        "photo[]": [picture(5), picture(6)],
        "mp-photo-alt[]": ["Five", "Six"],
      };
      const { photo } = await entryAt((await site.send(multipartOf(fields))).location);
      expect(photo.map(({ alt }) => alt)).toEqual(["Five", "Six"]);
      expect(Buffer.from(await (await fetch(photo[1].value)).arrayBuffer())).toEqual(png(6, 4));
    });

    it("a draft, which is in no published file until it is updated", async () => {
      const { status, location } = await site.send(formOf({ content: "Unripe", "post-status": "draft" }));
      expect([status, await site.source(location)]).toMatchObject([202, { "post-status": ["draft"] }]);
      await site.create({ content: ["A later post"] });
      expect(published()).not.toContain("Unripe");
      const ripe = await update(location, { replace: { "post-status": ["published"] } });
      expect([ripe.status, await textAt(ripe.location)]).toEqual([201, "Unripe"]);
    });

    it("a draft that one update edits and publishes, with no word of its first text", async () => {
      const { location } = await site.send(formOf({ content: "Rough words", "post-status": "draft" }));
      const before = site.tip();
      const done = await update(location, {
        replace: { content: ["Polished"], "post-status": ["published"] },
      });
      expect([done.status, await textAt(done.location)]).toEqual([201, "Polished"]);
      expect(published()).not.toContain("Rough words");
      expect(git(site.bare, "log", "--format=%s", `${before}..live`)).toMatch(/^Publish .*\nEdit .*$/);
    });

    it.each(["private", "followers", "secret"])(
      "nothing with the visibility %s on a site with no handle",
      async (visibility) => {
        const tip = site.tip();
        const { status, json } = await site.send(formOf({ content: "Secret", visibility }));
        expect([status, json.error, site.tip()]).toEqual([400, "invalid_request", tip]);
      },
    );

    it.each([
      [{ properties: {} }, "nothing to post"],
      [{ type: ["h-event"], properties: { name: ["Party"] } }, "only an h-entry"],
      [{ properties: { content: ["x"], published: ["soon"] } }, "published holds"],
      [{ properties: { content: ["x"], "in-reply-to": ["javascript:alert(1)"] } }, "in-reply-to holds"],
      [{ properties: { content: [7] } }, "content must be text"],
      [{ action: "burn", url: "x" }, "the action must be"],
      [{ action: "delete", url: "https://other.example/statuses/2026-03/a" }, "no permalink of this site"],
      [[], "must be an object"],
    ])("nothing from %j, and says why", async (body, words) => {
      const tip = site.tip();
      const { status, json } = await site.send(body);
      expect([status, json.error_description, site.tip()]).toEqual([
        400,
        expect.stringContaining(words),
        tip,
      ]);
    });
  });

  describe("updates", () => {
    it("by replacing, adding and removing", async () => {
      let url = await site.create({ content: ["Before"], category: ["one", "two"] });
      expect((await update(url, { replace: { content: ["After"] } })).status).toBe(200);
      expect(await textAt(url)).toBe("After");
      await update(url, { add: { category: ["three"], summary: ["Careful"] } });
      await update(url, { delete: { category: ["two"] } });
      expect(await site.source(url)).toMatchObject({ category: ["one", "three"], summary: ["Careful"] });

      const moved = await update(url, { delete: ["category", "summary"] });
      expect([moved.status, (url = moved.location)]).toEqual([201, expect.stringContaining("/statuses/")]);
      expect(Object.keys(await site.source(url)).sort()).toEqual(
        ["content", "post-status", "published", "updated", "url"].sort(),
      );
      expect(await textAt(url)).toBe("After");
    });

    it("a photo's description, and removes the photo", async () => {
      const { location: url } = await site.send(multipartOf({ content: "Pictured", photo: picture(7) }));
      const [value] = (await site.source(url)).photo;
      await update(url, { replace: { photo: [{ value, alt: "Seven" }] } });
      expect((await entryAt(url)).photo).toEqual([{ value, alt: "Seven" }]);
      await update(url, { delete: { photo: [value] } });
      expect([(await entryAt(url)).photo, (await answerOf(value)).status]).toEqual([undefined, 404]);
    });

    it("nothing for an operation that is no list, or that would hide the status", async () => {
      const [url, tip] = [await site.create({ content: ["Steady"] }), site.tip()];
      for (const operations of [
        { replace: "content" },
        { replace: { content: "x" } },
        { add: { category: "x" } },
        { delete: "content" },
        { replace: { visibility: ["private"] } },
        { replace: { "post-status": ["draft"] } },
        {},
      ])
        expect([operations, (await update(url, operations)).status]).toEqual([operations, 400]);
      expect(site.tip()).toBe(tip);
    });
  });

  it.each([
    ["a form", formOf],
    ["JSON", (it) => it],
  ])("deletes and undeletes by %s", async (name, encode) => {
    const { location: url } = await site.send(multipartOf({ content: name, photo: picture(8) }));
    const before = await entryAt(url);
    expect((await site.send(encode({ action: "delete", url }))).status).toBe(204);
    expect((await answerOf(url)).status).toBe(404);
    expect((await site.send(encode({ action: "undelete", url }))).status).toBe(204);
    expect(await entryAt(url)).toEqual(before);
  });

  it("gives the source of one status, of some properties, or of the newest", async () => {
    const url = await site.create({ content: ["Quince at https://quince.example/."], category: ["fruit"] });
    expect((await site.query({ q: "source", url })).json.type).toEqual(["h-entry"]);
    expect((await site.query({ q: "source", url, "properties[]": ["content", "category"] })).json).toEqual({
      properties: { content: ["Quince at https://quince.example/."], category: ["fruit"] },
    });
    const { items } = (await site.query({ q: "source", filter: "quince" })).json;
    expect(items.map(({ properties }) => properties.url)).toEqual([[url]]);
    expect((await site.query({ q: "source", limit: 2 })).json.items).toHaveLength(2);
    expect((await site.query({ q: "weather" })).status).toBe(400);
  });

  describe("takes uploads", () => {
    it.each([
      ["photo.jpg", "image/jpeg"],
      ["photo.png", "image/png"],
      ["photo.gif", "image/gif"],
    ])("such as %s, which a status then holds", async (name, type) => {
      const { status, location } = await upload(media(name, type));
      expect([status, (await fetch(location)).headers.get("Content-Type")]).toEqual([201, type]);
      const url = await site.create({ photo: [{ value: location, alt: name }] });
      expect(site.node(url).attachment).toMatchObject([{ mediaType: type }]);
    });

    it.skipIf(!findProgram("exiftool"))("and removes their location", async () => {
      const path = join(scratch(), "placed.jpg");
      const exiftool = (args, options) => run(findProgram("exiftool"), args, options).stdout;
      exiftool(["-GPSLatitude=48.85", "-o", path, join(ROOT, "test/fixtures/media/photo.jpg")]);
      const file = new File([readFileSync(path)], "blob");
      const inPost = site.node((await site.send(multipartOf({ photo: file }))).location).attachment[0].url;
      expect(exiftool([path])).toContain("GPS");
      for (const url of [(await upload(file)).location, inPost]) {
        const tags = exiftool(["-"], { input: Buffer.from(await (await fetch(url)).arrayBuffer()) });
        expect(tags).toMatch(/^(?![^]*GPS)[^]*image\/jpeg/);
      }
    });

    it("but no page or script", async () => {
      for (const file of [new File(["<script>"], "a.html"), new File(["<svg/>"], "a.svg"), "text"])
        expect((await upload(file)).status).toBe(400);
    });
  });

  it("serves Micro.blog's app: only create, and descriptions left out", async () => {
    const token = site.newToken(["create"]);
    const uploads = [];
    for (const width of [9, 10])
      uploads.push((await site.send(multipartOf({ file: picture(width) }), { to: "media", token })).location);
    const fields = { h: "entry", content: "Sunset", "photo[]": uploads, "mp-photo-alt[]": "Of the second" };
    const { location } = await site.send(multipartOf(fields), { token });
    expect((await entryAt(location)).photo).toHaveLength(2);
    expect(published()).not.toContain("Of the second");
    expect(await site.source(location)).toMatchObject({ "mp-photo-alt": ["Of the second"] });
    for (const q of ["config", "category", "syndicate-to", "source"])
      expect((await site.query({ q }, token)).status).toBe(200);
  });

  it("takes a token in the body, and stores it nowhere", async () => {
    const { status, location } = await site.send(formOf({ content: "Borne", access_token: site.token }), {
      token: "",
    });
    expect([status, "access_token" in (await site.source(location))]).toEqual([201, false]);
    expect(git(site.bare, "cat-file", "--batch-all-objects", "--batch")).not.toContain(site.token);
    expect(run("grep", ["-r", site.token, site.root]).status).toBe(1);
    expect(site.service.seen.stdout).not.toMatch(new RegExp(`${site.token}|Borne`));
  });

  it("serves micropub-helper, from discovery to undelete", async () => {
    const program = `
      const client = new (require("micropub-helper"))({ token: process.env.TOKEN });
      (async () => {
        await client.getEndpointsFromUrl(process.env.SITE);
        client.options.mediaEndpoint = (await client.query("config"))["media-endpoint"];
        const photo = await client.postMedia(require("fs").createReadStream("test/fixtures/media/photo.png"));
        const url = await client.create({ h: "entry", content: "From outside", photo }, "form");
        await client.update(url, { replace: { content: ["Mended from outside"] } });
        await client.delete(url);
        await client.undelete(url);
        console.log(JSON.stringify([url, await client.verifyToken(), await client.querySource(url, ["content"])]));
      })().catch((error) => console.error(error.message, error.status));`;
    const env = { TOKEN: site.token, SITE: `${site.url}/`, no_proxy: "*" };
    const { stdout, stderr } = await start(process.execPath, ["--no-experimental-fetch", "-e", program], {
      cwd: ROOT,
      env,
    });
    expect(stderr).toBe("");
    const [url, ...rest] = JSON.parse(stdout);
    expect(rest).toEqual([true, { properties: { content: ["Mended from outside"] } }]);
    expect(await entryAt(url)).toMatchObject({ content: [{ value: "Mended from outside" }], photo: [{}] });
  });

  it("leaves a site that equals a fresh build, and a clone that can go on", () => {
    expect(site.files()).toEqual(site.freshFiles());
    expect(site.node(site.ok(["post", "From the laptop"]))).toBeDefined();
    expect(site.command(["check"]).status).toBe(0);
  });
});
