import { mf2 } from "microformats-parser";
import { expect, it } from "vitest";
import { png } from "../support/images.js";
import { createSite, PUBLIC_URL, status } from "../support/site.js";

const siteJson = (fields) => ({ "site.json": JSON.stringify({ title: "Notes", ...fields }) });
const home = (site) => mf2(site.read("index.html"), { baseUrl: `${PUBLIC_URL}/` });

it("gives the home page a representative h-card, links that say rel=me, and an icon", () => {
  const site = createSite();
  site.push(siteJson({}));
  expect(home(site).items[0].properties).toEqual({
    name: ["Notes"],
    url: [`${PUBLIC_URL}/`],
    uid: [`${PUBLIC_URL}/`],
  });
  expect([home(site).rels.icon, site.read("status-git.svg")]).toEqual([
    [`${PUBLIC_URL}/status-git.svg`],
    expect.stringContaining(">N</text>"),
  ]);

  const links = [
    "https://social.example/@ada",
    "javascript:x",
    { name: "Code", url: "https://code.example/ada" },
  ];
  const said = site.push({
    ...siteJson({ author: "Ada", description: "Hi.", avatar: "me 1.png", links }),
    "static/me 1.png": png(8, 8),
  });
  expect(said).toMatch(/^skipped site.json: "links\[1\]" is not valid[^\n]*\npublished/);
  const { items, rels } = home(site);
  const urls = [`${PUBLIC_URL}/`, links[0], links[2].url];
  expect(items[0]).toMatchObject({
    type: ["h-card"],
    properties: {
      name: ["Ada"],
      note: ["Hi."],
      uid: [urls[0]],
      url: urls,
      photo: [`${PUBLIC_URL}/me%201.png`],
    },
  });
  expect([rels.me.toSorted(), rels.icon]).toEqual([urls.toSorted(), [`${PUBLIC_URL}/me%201.png`]]);
  expect(site.read("index.html")).toContain(">@ada@social.example</a>");

  site.push({ "static/favicon.ico": "mine" });
  expect(home(site).rels.icon).toEqual([`${PUBLIC_URL}/favicon.ico`]);
});

it("publishes an avatar from anywhere on the branch, and no other file or host", () => {
  const site = createSite();
  site.push({ ...siteJson({ avatar: "art/me.png" }), "art/me.png": png(8, 8), "art/notes.txt": "Private." });
  const [icon] = home(site).rels.icon;
  expect(site.files()[icon.slice(PUBLIC_URL.length + 1)]).toBe(png(8, 8).toString("latin1"));
  for (const avatar of ["https://other.example/me.png", "art/notes.txt", "../me.png"]) {
    expect(site.push(siteJson({ avatar }))).toContain("is no picture on this branch");
    expect([home(site).items[0].properties.photo, site.has("attachments")]).toEqual([undefined, false]);
  }
});

it("shows pinned statuses first and once, and follows their edits, moves and deletion", () => {
  const site = createSite();
  const order = () => home(site).items[1].children.map(({ properties }) => properties.name[0]);
  const old = (options) => status("0123456789ab", "2020-01-01T00:00:00Z", { text: "Old.", ...options });
  site.push({
    ...siteJson({ pinned: [`${PUBLIC_URL}/statuses/2020-01/0123456789ab`, "urn:test:b", "fedcba9"] }),
    ...old(),
    ...status("b", "2026-01-01T00:00:00Z"),
    ...status("c", "2026-02-01T00:00:00Z"),
    ...status("fedcba987654", "2026-01-01T00:00:00Z", { topic: "t", text: "Topical." }),
  });
  expect(order()).toEqual(["Old.", "Status b.", "Topical.", "Status c."]);
  site.push({
    2020: null,
    ...old({ text: "Moved.", topic: "u", files: { x_status_git_moved: "/statuses/2020-01/0123456789ab" } }),
  });
  expect(order()[0]).toBe("Moved.");
  expect(site.push({ "2026/01": null })).toContain(
    'warning site.json: the pinned "urn:test:b" is no published status',
  );
  expect([order(), site.files()]).toEqual([["Moved.", "Topical.", "Status c."], site.freshFiles()]);
});
