import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { createSite, status } from "../support/site.js";
import { embed, include, sources, textsOf, xml } from "../support/sources.js";

const to = (destination) => xml("<p>Intruder</p>", "article", `s:destination="${destination}"`);
const archive = (name, attributes = "") =>
  xml(`<p s:archived-as="${name}">Intruder</p>`, "s:archive", attributes);
const laughs = Array.from({ length: 12 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join("");
const doubling = Object.fromEntries(
  Array.from({ length: 40 }, (_, n) => [
    `includes/double${n}.xml`,
    xml(n === 39 ? "Ha" : include(`double${n + 1}.xml`).repeat(2)),
  ]),
);

describe("broken sources", () => {
  const site = createSite();
  const secret = join(site.root, "secret.txt");
  const BROKEN = {
    "unclosed.xhtml": [
      xml("<p>a\n<b>c</p>"),
      /line 4: not well-formed XML \(unexpected close tag\)\. Close each/,
    ],
    "entity.xhtml": [xml("a&nbsp;b"), /line 3: .*undefined entity.*Write & as &amp;/],
    "ampersand.xhtml": [xml("<!-- & --><p>a & b</p>\n\n<p>c</p>"), /line 3: .*a bare &/],
    late: ['\n<?xml version="1.0"?><a/>', /line 1: .*Put <\?xml/],
    "attributes.xhtml": [
      xml(`<p ${Array.from({ length: 300 }, (_, n) => `a${n}=""`).join(" ")}/>`),
      /line 3: an element has over/,
    ],
    "escaping.xhtml": [
      xml(`${"<s:serialize-xml>".repeat(200)}${"&amp;".repeat(50_000)}${"</s:serialize-xml>".repeat(200)}`),
      /serialize-xml gives over/,
    ],
    "tables.md": [`${"|a".repeat(500)}|\n${"|-".repeat(500)}|\n${"x\n".repeat(500)}`, /its tables have over/],
    "nested.md": [`\n${">".repeat(120)} Deep\n\nAfter`, /line 2: lists or quotes are nested/],
    "accent.md": ["# A\n\n![](about:shushe?include=café.tsv)", /line 3: there is no include/],
    "prefix.xhtml": [xml("<x:y/>"), /line 3: .*unbound namespace prefix.*Declare it/],
    "unmarked.xhtml": [xml(include("a")).replace(/.*/, ""), /line 1: .*Put <\?xml/],
    "deep.xhtml": [xml("<b>".repeat(5000) + "</b>".repeat(5000)), /line 3: elements are nested/],
    "external.xml": [
      `<?xml version="1.0"?>\n<!DOCTYPE a [<!ENTITY x SYSTEM "${secret}">]>\n<a>&x;</a>`,
      /line 3: the entity &x; is external/,
    ],
    "laughs.xml": [
      `<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e0 "">${laughs}]><a>&e12;</a>`,
      /expands to too much/,
    ],
    "selfish.xml": ['<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>', /or to itself/],
    "doubling.xhtml": [xml(include("double0.xml")), /is over 32 MiB/],
    "jar.txt": ["%%\nName: a\nno field\n", /line 3: "no field" is no field\. Write it as/],
    "missing.xhtml": [
      xml(include("none.xml")),
      /line 3: there is no include "sources\/includes\/none.xml"\. Commit it/,
    ],
    "climbing.xhtml": [xml(include("../../site.json")), /there is no include/],
    "remote.xhtml": [
      xml(`<s:link xlink:show="embed" xlink:href="file://${secret}"/>`),
      /line 3: .* cannot be linked so/,
    ],
    "query.xhtml": [xml(embed("status-git?month=March")), /line 3: .*names no month/],
    "follower.xhtml": [
      xml(embed("shushe?source=jar.txt")),
      /line 3: it embeds sources\/jar.txt, which is broken: line 3/,
    ],
    "circle.xhtml": [
      xml(include("a.xml")),
      /line 3: .*circle.*sources\/includes\/a.xml → sources\/includes\/b.xml → sources\/includes\/a.xml/,
    ],
    "up.xhtml": [to("../escaped.xhtml"), /line 2: the destination "..\/escaped.xhtml" is no plain path/],
    "absolute.xhtml": [to(join(site.root, "escaped.xhtml")), /is no plain path/],
    "dotted.xhtml": [to(".well-known/x"), /is no plain path/],
    "home.xhtml": [to("index.html"), /collide with the site's own \/index.html/],
    "month.xhtml": [to("statuses/2026-01/index.html"), /collide/],
    "feed.xhtml": [to("all.atom"), /collide/],
    "a-thief.xhtml": [to("sound.xhtml"), /collide with sources\/sound.xhtml/],
    "up.tar": [archive("../../escaped.xhtml"), /line 3: the archive member/],
    up: [archive("a/../../../escaped.xhtml", 's:expanded=""'), /the archive member/],
    about: [archive("index.html", 's:expanded=""'), /as "about\/index.html", it would collide/],
    "bytes.bin": [xml("not base64!", "s:base64-binary"), /is not Base64/],
    "what?.txt": ["Intruder", /name cannot/],
  };
  let said, before, after;
  beforeAll(() => {
    writeFileSync(secret, "The server's secret");
    site.push({ ...status("one", "2026-01-02T10:00:00Z"), "sources/sound.xhtml": xml("<p>Sound</p>") });
    before = site.files();
    symlinkSync(secret, join(site.work, "sources/link.txt"));
    said = site.push(
      sources({
        ...Object.fromEntries(Object.entries(BROKEN).map(([path, [content]]) => [path, content])),
        ...doubling,
        "includes/a.xml": xml(include("b.xml")),
        "includes/b.xml": xml(include("a.xml")),
      }),
    );
    after = site.files();
  });

  it.each(Object.entries(BROKEN))("%s is named, with its cause and fix", (path, [, message]) => {
    expect(said.split("\n").find((line) => line.startsWith(`skipped sources/${path}: `))).toMatch(message);
  });

  it("change nothing in or outside the site", () => {
    expect([after, existsSync(join(site.root, "escaped.xhtml"))]).toEqual([before, false]);
    expect(said).toContain("link.txt is a symbolic link");
  });

  it("are named by each push until mended, while the rest is published", () => {
    const again = site.push({
      ...status("two", "2026-01-03T10:00:00Z"),
      "sources/jar.txt": "%%\nName: mended",
    });
    expect(again).toMatch(/skipped sources\/doubling.xhtml[^]*published 1 new status/);
    expect([again.includes("jar.txt"), textsOf(site, "follower.xhtml", "dd")]).toEqual([false, ["mended"]]);
  });
});

it("drops a terminal's colour codes whole, from every kind of text", () => {
  const [site, text] = [createSite(), "All \x1B[31mred\x1B[0m here"];
  const page = xml(["a.md", "b.txt"].map(include).join(""));
  site.push(sources({ "includes/a.md": text, "includes/b.txt": text, "log.xhtml": page }));
  expect(site.read("log.xhtml").match(/All .*? here/g)).toEqual(["All red here", "All red here"]);
});
