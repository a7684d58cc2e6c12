import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { accessibilityFaults, HAS_BROWSER, newPage } from "../support/browser.js";
import { png } from "../support/images.js";
import { readFiles, run, scratch } from "../support/sandbox.js";
import { ask, ROUTED_SERVERS, startPreview } from "../support/servers.js";
import { status } from "../support/site.js";
import { elementsOf, embed, include, sources, textsOf, titled, xml } from "../support/sources.js";

const FILES = {
  ...status("one", "2026-01-02T10:00:00Z", { text: "First <b> & line\nbreak" }),
  ...status("two", "2026-02-02T10:00:00Z"),
  ...status("bean", "2026-02-03T10:00:00Z", { topic: "C++" }),
  ...sources({
    "notes.txt": "Plain <words>\r\nand more",
    "table.xml": "#!tsv\r\n# A comment\r\nBoat\tLength\r\nKetch\t12 & more\r\n\r\n#1\t\r\n",
    jar: "%% A comment\nName: Ketch\nNote: two\n  masts, hy\\\n  phen &#x263A; \\\\\n%%\n%%\nName: C:\\Temp\n",
    "style.css": '@charset "utf-8";\np > a { color: red }',
    "plain.css": "p { margin: 0 }",
    "app.js": "#!js\nif (1 < 2) document.documentElement.dataset.ran = 'yes';",
    "logo.png": png(2, 2),
    "robots.txt": "User-agent: *\n",
    ".hidden": "Secret",
    "includes/sign.xml": xml(
      `${titled("Not the page's")}<p>Signed</p><style>b { top: 0 }</style>`,
      "footer",
      'class="a" lang="de"',
    ),
    "includes/parts/b.txt": "Second part",
    "includes/parts/a/é.xml": xml(`<p>First part</p>${include("sign.xml")}`),
    "includes/unused.txt": "Secret",
    "page.xhtml": xml(
      `${titled("A &amp; B")}<s:apply-attributes-to-root class="wide" xml:lang="fr" xml:space="preserve"><h1>Hello</h1></s:apply-attributes-to-root>
      <s:apply-attributes-to-root class="dark" xml:lang="es"/>
      <s:apply-attributes class="b" lang="en">${include("sign.xml")}</s:apply-attributes>
      <s:apply-attributes alt="Logo">${embed("shushe?source=logo.png")}</s:apply-attributes>
      ${embed("shushe?source=style.css")}${embed("shushe?source=app.js")}
      <s:link xlink:href="about:shushe?source=page.xhtml"/>
      <script type="text/tab-separated-values">A&#9;B\n1&#9;2</script><div/>`,
    ),
    "all/index.xhtml": xml(include("parts/")),
    "whole.html": xml(
      '<head><title>Own</title><link rel="me" href="/"/></head><body id="b"><p>Body</p></body>',
      "html",
    ),
    "bare.xhtml": xml("Bare", "p", 's:disable-output-wrapping=""'),
    feed: '<?xml version="1.0"?><!DOCTYPE feed [<!ENTITY a "Ann"><!ENTITY b "&a; &amp; co">]><feed xmlns="http://www.w3.org/2005/Atom"><title>&b;</title></feed>',
    "drawing.xml": '<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg"/>',
    "data.txt": Buffer.from('<?xml version="1.0" encoding="iso-8859-2"?><data>\xB1</data>', "latin1"),
    "moved.xml": xml("<p>Twice</p>", "article", 's:destination="here.xhtml deep/er/there.xhtml"'),
    "humans.xml": xml(`Made by ${include("parts/b.txt")} &lt;3`, "s:raw-text", 's:destination="humans.txt"'),
    "dot.png": xml(png(1, 1).toString("base64").replace(/.{20}/g, "$&\n "), "s:base64-binary"),
    "quoted.xhtml": xml(
      '<pre><s:serialize-xml><b a="1">x &amp; y</b><s:raw-output>&amp;raw;</s:raw-output></s:serialize-xml></pre><pre><s:serialize-xml with-namespaces="#default"><b/></s:serialize-xml></pre>',
    ),
    ...Object.fromEntries(
      [
        ["pack.tar", ""],
        ["unpacked", 's:expanded=""'],
      ].map(([name, attributes]) => [
        name,
        xml(
          '<p s:archived-as="a/page.xhtml">Packed</p><s:raw-text s:archived-as="é.txt">Text</s:raw-text><p>Left out</p>',
          "s:archive",
          attributes,
        ),
      ]),
    ),
    "live.xhtml": xml(
      [
        "status-git",
        "status-git?limit=1",
        "status-git?topic=C++&limit=5",
        "status-git?month=2026-01",
        "status-git?id=two",
        "status-git?id=urn:test:one",
        "status-git?topic=none",
      ]
        .map((query) => `<section>${embed(query)}</section>`)
        .join(""),
    ),
    "now.md":
      '#!md page="Right now" destination="now/index.xhtml"\n# What I do\n\nA *line*<br>\n\n| a | b |\n| - | - |\n| 1 | 2 |\n\n![](about:status-git?limit=2)\n',
    "cv.xhtml": xml(`${titled("Career")}<h1>My career</h1>`, "article", 'our:page=""'),
    "essay.md":
      "#!md\n![](about:shushe?include=banner.xml)\n\n# An essay\0\n\n![A dot](about:shushe?source=logo.png)",
    "includes/banner.xml": xml("Banner", "h1"),
    "includes/whole.xml": xml("<head><title>Inner</title></head><body><p>Inside</p></body>", "html"),
    "framed.xhtml": xml(
      `${include("banner.xml")}${include("whole.xml")}<h1>Framed</h1>`,
      "body",
      'itemscope=""',
    ),
  }),
};

describe("a site with sources", () => {
  let site, said;
  beforeAll(() => {
    site = createAuthor();
    said = site.push(FILES);
  });

  it("publishes them, but no include or hidden file", () => {
    expect(said.match(/^(?:skipped|warning).*/gm)).toEqual([
      expect.stringContaining('topic=none" has no published'),
    ]);
    expect([site.has("includes"), Object.values(site.files()).join().includes("Secret")]).toEqual([
      false,
      false,
    ]);
    expect(site.files()).toEqual(site.freshFiles());
  });

  it("knows a type by how a file starts, and copies what has no parser", () => {
    expect(textsOf(site, "notes.txt", "pre")).toEqual(["Plain <words>\nand more"]);
    expect([textsOf(site, "table.xml", "th"), textsOf(site, "table.xml", "td")]).toEqual([
      ["Boat", "Length"],
      ["Ketch", "12 & more", "#1", ""],
    ]);
    expect(elementsOf(site, "jar", "dl").map((list) => list.children.map(({ text }) => text))).toEqual([
      ["Name", "Ketch", "Note", "two masts, hyphen ☺ \\"],
      ["Name", "C:\\Temp"],
    ]);
    expect([textsOf(site, "essay.md", "title"), textsOf(site, "data.txt", "data")]).toEqual([
      ["An essay"],
      ["ą"],
    ]);
    expect(textsOf(site, "feed", "title")).toEqual(["Ann & co"]);
    for (const name of ["style.css", "plain.css", "app.js", "robots.txt"])
      expect(site.read(name)).toBe(FILES[`sources/${name}`]);
  });

  it("embeds sources, includes, directories and assets, and applies attributes", () => {
    const of = (name) => elementsOf(site, "page.xhtml", name);
    expect(of("html")[0].attributes).toMatchObject({ class: "wide dark", "xml:lang": "fr" });
    expect(of("footer")[0].attributes).toMatchObject({
      class: "a b",
      lang: "de",
      "书社:identifier": "about:shushe?include=sign.xml",
    });
    expect(of("img")[0].attributes).toMatchObject({
      alt: "Logo",
      src: `data:image/png;base64,${png(2, 2).toString("base64")}`,
    });
    expect([
      of("head")[0].all("style").length,
      of("style").length,
      textsOf(site, "page.xhtml", "title"),
    ]).toEqual([2, 2, ["A & B"]]);
    expect(textsOf(site, "page.xhtml", "td")).toEqual(["1", "2"]);
    expect(site.read("page.xhtml")).not.toMatch(/xlink|apply-attributes|xml:space|<div\/>/);
    expect(textsOf(site, "all/index.xhtml", "body")[0]).toMatch(/^First part\s*Signed\s*Second part$/);
    expect([textsOf(site, "framed.xhtml", "title"), textsOf(site, "framed.xhtml", "p")]).toEqual([
      ["Framed"],
      ["Inside"],
    ]);
    expect(elementsOf(site, "essay.md", "img")[0].attributes.alt).toBe("A dot");
    expect(textsOf(site, "all/index.xhtml", "title")).toEqual(["index.xhtml"]);
  });

  it("wraps HTML once, unless told not to, and sends a page to its destinations", () => {
    const root = elementsOf(site, "whole.html", "html");
    expect([root.length, root[0].one("body").attributes.id, textsOf(site, "whole.html", "title")]).toEqual([
      1,
      "b",
      ["Own"],
    ]);
    expect(root[0].one("head").one("link").attributes.rel).toBe("me");
    expect([elementsOf(site, "bare.xhtml", "html"), elementsOf(site, "drawing.xml", "html")]).toEqual([
      [],
      [],
    ]);
    expect([
      site.has("moved.xml"),
      textsOf(site, "here.xhtml", "p"),
      textsOf(site, "deep/er/there.xhtml", "p"),
    ]).toEqual([false, ["Twice"], ["Twice"]]);
  });

  it("gives text, bytes, serialized XML, and archives that tar can open", () => {
    expect(site.read("humans.txt")).toBe("\nMade by Second part <3");
    expect(site.files()["dot.png"]).toBe(png(1, 1).toString("latin1"));
    expect(textsOf(site, "quoted.xhtml", "pre")).toEqual([
      '<b a="1">x &amp; y</b>&raw;',
      '<b xmlns="http://www.w3.org/1999/xhtml"></b>',
    ]);
    const unpacked = scratch();
    expect(run("tar", ["-xf", join(site.publicDirectory, "pack.tar"), "-C", unpacked]).status).toBe(0);
    expect(readFiles(unpacked)).toEqual({
      "a/page.xhtml": expect.stringMatching(/<body>.*Packed/),
      "é.txt": "Text",
    });
    expect(readFiles(join(site.publicDirectory, "unpacked"))).toEqual(readFiles(unpacked));
  });

  it("embeds statuses, newest first", () => {
    const found = textsOf(site, "live.xhtml", "section").map(
      (text) => text.match(/First <b> & line|two|bean/g) ?? [],
    );
    const one = "First <b> & line";
    expect(found).toEqual([["bean", "two", one], ["bean"], ["bean"], [one], ["two"], [one], []]);
  });

  it("puts a page into the layout, and into every page's menu", () => {
    expect(site.read("statuses/2026-01/one.page.html")).toMatch(
      /<a href="\/cv.xhtml">Career<\/a> <a href="\/now">Right now<\/a>/,
    );
    expect(textsOf(site, "now/index.xhtml", "title")).toEqual(["What I do · Notes"]);
    expect(
      elementsOf(site, "now/index.xhtml", "a").filter(({ attributes }) => attributes["aria-current"]),
    ).toMatchObject([{ text: "Right now" }]);
    expect(textsOf(site, "now/index.xhtml", "main")[0]).toMatch(/A line<br>[^]*Status bean[^]*Status two/);
  });

  it("lists each source's type and dependencies", () => {
    expect(site.ok(["check", "--list"]).split("\n")).toEqual(
      expect.arrayContaining([
        "sources/table.xml\tsource\t/table.xml\ttext/tab-separated-values",
        "sources/logo.png\tasset\t/logo.png\timage/png",
        "sources/includes/parts/a/é.xml\tinclude\t\tapplication/xml\tsources/includes/sign.xml",
        "sources/now.md\tsource\t/now/index.xhtml\ttext/markdown\tabout:status-git?limit=2",
        "sources/page.xhtml\tsource\t/page.xhtml\tapplication/xml\tsources/includes/sign.xml sources/logo.png sources/style.css sources/app.js soft:sources/page.xhtml",
      ]),
    );
  });

  it.for(ROUTED_SERVERS)("is served with the right types by %s", async ([, start, isInstalled], { skip }) => {
    if (!isInstalled) skip();
    const origin = await start(site.publicDirectory);
    const XHTML = "application/xhtml+xml";
    for (const [path, type, file = path] of [
      ["page.xhtml", XHTML],
      ["notes.txt", XHTML],
      ["jar", XHTML],
      ["whole.html", XHTML],
      ["now", XHTML, "now/index.xhtml"],
      ["unpacked/a/page.xhtml", XHTML],
      ["feed", "application/atom+xml"],
      ["drawing.xml", "image/svg+xml"],
      ["data.txt", "application/xml"],
      ["humans.txt", "text/plain"],
      ["style.css", "text/css"],
    ]) {
      const { headers, body } = await ask(origin, `/${path}`);
      expect([
        path,
        headers["content-type"]?.split(";")[0],
        headers["access-control-allow-origin"],
        body,
      ]).toEqual([path, type, "*", site.read(file)]);
    }
    expect((await ask(origin, "/includes/unused.txt")).status).toBe(404);
  });

  it.skipIf(!HAS_BROWSER)("works in a browser, as XML and as HTML, and passes axe", async () => {
    const [origin, page] = [
      await startPreview(site.publicDirectory),
      await newPage({ viewport: { width: 375, height: 667 } }),
    ];
    await page.goto(`${origin}/now`);
    expect([await page.title(), await accessibilityFaults(page)]).toEqual(["What I do · Notes", []]);
    const state = () =>
      page.evaluate(() => [document.documentElement.dataset.ran, document.querySelector("img").naturalWidth]);
    await page.goto(`${origin}/page.xhtml`);
    expect(await state()).toEqual(["yes", 2]);
    await page.goto(`${origin}/about`);
    await page.setContent(site.read("page.xhtml"));
    expect([await state(), page.faults]).toEqual([["yes", 2], []]);
  });
});
