import { decodeHTML } from "entities";
import { mf2 } from "microformats-parser";
import { expect, it } from "vitest";
import { parseSiteJson } from "../../src/model/site-json";
import { publishedField } from "../../src/render/text/profile-field";
import { png } from "../support/images.js";
import { createSite, PUBLIC_URL } from "../support/site.js";

const siteJson = (fields) => ({ "site.json": JSON.stringify({ title: "Notes", ...fields }) });
const link = (url) => `<a href="${url}" rel="me">${url}</a>`;

function parsed(fields) {
  const problems = [];
  return [
    parseSiteJson(Buffer.from(JSON.stringify({ fields })), problems).fields,
    problems.map((it) => it.message),
  ];
}

it.each([
  [[{ name: " Boat", value: "Heron\n" }]],
  [{ name: "Boat", value: "Heron" }],
  [{ Boat: "Heron" }],
  [{ Boat: "Heron", Unfilled: "", Unknown: null }],
])("reads the fields %j", (written) => {
  expect(parsed(written)).toEqual([[{ name: "Boat", value: "Heron" }], []]);
});

it("names each field that is not valid, and keeps the others", () => {
  const [fields, messages] = parsed([
    "Heron",
    { name: "Age", value: 0 },
    { value: "x" },
    { name: "A", value: [] },
  ]);
  expect(fields).toEqual([{ name: "Age", value: "0" }]);
  expect(messages).toEqual(
    [0, 2, 3].map((index) =>
      expect.stringMatching(`^"fields\\[${index}\\]" is not valid.*"name": "Pronouns"`),
    ),
  );
});

it.each([
  ["https://a.example/b_(c).", link("https://a.example/b_(c).")],
  ["mailto:ann@a.example", link("mailto:ann@a.example")],
  ["See https://a.example/?b&c, or not.", `See ${link("https://a.example/?b&amp;c")}, or not.`],
  ["she:her", "she:her"],
  ['<b>x</b> <javascript:x>="y"', "&lt;b&gt;x&lt;/b&gt; &lt;javascript:x&gt;=&quot;y&quot;"],
  ["@bea@n.example", '<a class="mention" href="https://n.example/@bea" rel="noreferrer">@bea@n.example</a>'],
])("draws the value %s", (value, html) => {
  expect(publishedField({ name: "A", value }).html).toBe(html);
});

it("shows every value as it was typed, with no markup but links", () => {
  const pieces = [
    "https://a.example/x",
    "<",
    ">",
    '"',
    "=",
    " ",
    "&",
    "'",
    "@b@c.example",
    "#t",
    "a",
    "<i>",
    "を",
  ];
  let seed = 27;
  const next = () => pieces[(seed = (seed * 48271) % 2147483647) % pieces.length];
  for (let round = 0; round < 500; round++) {
    const value = Array.from({ length: 1 + (round % 8) }, next).join("");
    const { html } = publishedField({ name: "A", value });
    expect(decodeHTML(html.replace(/<[^>]*>/g, ""))).toBe(value);
    expect(html.replace(/<a (?:\w+="[^"<>]*" ?)+>|<\/a>/g, "")).not.toMatch(/[<>]/);
  }
});

it("publishes the header and the fields, and takes them away again", () => {
  const site = createSite();
  site.push(siteJson({}));
  const before = site.files();
  const fields = { "<Boat>": "Heron", Mastodon: "https://m.example/@ann" };
  site.push({ ...siteJson({ header: "art/wide.png", fields }), "art/wide.png": png(30, 10) });
  const home = site.read("index.html");
  const [, header] = /class="profile-banner" src="\/([^"]+)"/.exec(home);
  expect(site.files()[header]).toBe(png(30, 10).toString("latin1"));
  expect(mf2(home, { baseUrl: PUBLIC_URL }).rels.me).toEqual([fields.Mastodon]);
  for (const page of [home, site.read("about/index.html")])
    expect(page).toMatch(
      /<dt><bdi>&lt;Boat&gt;<\/bdi><\/dt>\n<dd><bdi>Heron<[^]*rel="me">https:\/\/m.example/,
    );
  site.push(siteJson({}));
  expect(site.files()).toEqual(before);
});

it("says why a header is not shown, and gives templates the variables", () => {
  const site = createSite();
  expect(site.push(siteJson({ header: "https://other.example/wide.png" }))).toMatch(
    /the header "https:.*" is no picture on this branch.*"static\/header.jpg"/,
  );
  site.push({
    ...siteJson({ header: "wide.png", fields: { A: "<b>", B: "https://b.example/" } }),
    "static/wide.png": png(30, 10),
    "templates/profile.html": "[{{site.header}}{{#site.fields}}|{{name}},{{value}},{{url}}{{/site.fields}}]",
  });
  expect(site.read("index.html")).toContain(
    "[/wide.png|A,&lt;b&gt;,|B,https://b.example/,https://b.example/]",
  );
});
