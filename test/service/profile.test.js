import { beforeAll, describe, expect, it } from "vitest";
import { png } from "../support/images.js";
import { newApp } from "../support/mastodon.js";
import { startFederatedSite, startPeer } from "../support/peer.js";
import { git } from "../support/sandbox.js";
import { HAS_CADDY, multipartOf } from "../support/service.js";

const EDIT = "PATCH v1/accounts/update_credentials";
const [CODE, BLOG] = ["https://code.example/ann", "https://blog.example/"];
const link = (url) => `<a href="${url}" rel="me">${url}</a>`;

describe.skipIf(!HAS_CADDY)("the profile's header and fields", () => {
  let site, app, peer;
  const stored = () => JSON.parse(git(site.bare, "show", "live:site.json"));
  const headers = () => git(site.bare, "ls-tree", "-r", "--name-only", "live").match(/header-.*/g) ?? [];
  const withHeader = (width) =>
    multipartOf({ header: new File([png(width, 6)], "blob", { type: "image/png" }) });

  beforeAll(async () => {
    site = await startFederatedSite();
    [app, peer] = [await newApp(site), await startPeer(site)];
    await peer.person("bob").follow();
  });

  it("reach followers and apps after a push, and an app that sends them back changes nothing", async () => {
    const profile = { links: [{ name: "Code", url: CODE }], fields: { Blog: BLOG, Boat: "<Heron>" } };
    site.pull();
    site.push({
      "site.json": JSON.stringify({ handle: "ann", header: "static/wide.png", ...profile }),
      "static/wide.png": png(30, 10),
    });
    const named = [
      { name: "Blog", value: link(BLOG) },
      { name: "Boat", value: "&lt;Heron&gt;" },
    ];
    const { object } = await peer.gets("Update", "Heron");
    expect([object.image, object.attachment]).toEqual([
      { type: "Image", mediaType: "image/png", url: `${site.url}/wide.png` },
      [{ name: "Code", value: link(CODE) }, ...named].map((it) => ({ type: "PropertyValue", ...it })),
    ]);
    const [account, tip] = [await app.get("v1/accounts/verify_credentials"), site.tip()];
    expect(account).toMatchObject({
      ...{ header: object.image.url, header_static: object.image.url, fields: [{ name: "Code" }, ...named] },
      source: { fields: [{ value: CODE }, { value: BLOG }, { value: "<Heron>" }] },
    });
    await app.ok(EDIT, { fields_attributes: account.source.fields });
    expect(site.tip()).toBe(tip);
  });

  it("keeps the order of an app's fields, and removes those that it empties", async () => {
    const fields = [
      { name: "Home", value: "https://home.example/" },
      { name: "Pronouns", value: "she:her" },
      { name: "Shop", value: "https://shop.example/" },
    ];
    expect((await app.ok(EDIT, { fields_attributes: fields })).source.fields).toMatchObject(fields);
    expect(stored()).toMatchObject({ links: [{ name: "Home" }], fields: fields.slice(1) });
    await peer.gets("Update", "she:her");
    await app.ok(EDIT, { fields_attributes: [{ name: "", value: "" }] });
    expect([stored().links, stored().fields]).toEqual([undefined, undefined]);
  });

  it("takes a header from an app, replaces it and removes it", async () => {
    const first = await app.ok(EDIT, withHeader(18));
    const { header } = await app.ok(EDIT, withHeader(19));
    expect(header).not.toBe(first.header);
    expect(Buffer.from(await (await fetch(header)).arrayBuffer())).toEqual(png(19, 6));
    await peer.gets("Update", header);
    expect((await app.ok(EDIT, { note: "Birds" })).header).toBe(header);
    expect(headers()).toHaveLength(1);
    const sound = multipartOf({ header: new File(["x"], "a.mp3") });
    expect(await app.refusal(EDIT, sound)).toMatch(/^422 .*the header must be a picture/);
    await app.ok("DELETE v1/profile/header");
    expect([stored().header, headers()]).toEqual([undefined, []]);
  });
});
