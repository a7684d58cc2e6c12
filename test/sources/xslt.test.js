import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { png } from "../support/images.js";
import { findProgram } from "../support/programs.js";
import { git, HOOK, run, start } from "../support/sandbox.js";
import { startHttp } from "../support/servers.js";
import { createSite, status } from "../support/site.js";
import { elementsOf, embed, include, SHUSHE, sources, textsOf, xml } from "../support/sources.js";
import { cli } from "../support/warm.js";

const xslt = (content, attributes = "") => `<?xml version="1.0"?>
<transform version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform" xmlns:h="http://www.w3.org/1999/xhtml" xmlns:书社="${SHUSHE}" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:nie="http://www.semanticdesktop.org/ontologies/2007/01/19/nie#" xmlns:my="urn:test" ${attributes}>
${content}
</transform>`;
const SHOUT = xslt('<template match="h:shout"><h:strong><apply-templates/>!</h:strong></template>');
const ON = { config: { xslt: "xsltproc" } };

it("is off until the server's owner turns it on, and nothing pushed can", () => {
  const site = createSite();
  const said = site.push({
    "transforms/shout.xslt": SHOUT,
    "sources/page.xhtml": xml("<shout>Hi</shout>"),
    "site.json": '{"xslt": "xsltproc"}',
    config: "[status]\nxslt = xsltproc",
    ".env": "XSLT=xsltproc",
  });
  expect(said).toMatch(/warning transforms\/shout.xslt: XSLT is off.*--xslt xsltproc/);
  expect(textsOf(site, "page.xhtml", "shout")).toEqual(["Hi"]);
  expect(site.byHand(["--xslt", "yes"]).stderr).toContain("Make it xsltproc");
  expect(site.byHand(["--xslt", join(site.root, "none")]).stderr).toContain("cannot be run");
});

describe.skipIf(!findProgram("xsltproc"))("with xsltproc", () => {
  const FILES = {
    ...status("one", "2026-01-02T10:00:00Z"),
    "parsers/list.xslt": xslt(`<书社:id>test:list</书社:id>
      <template match="h:script[@type='text/x-list']"><h:div><h:script type="text/plain"><value-of select="substring-after(., '&#10;')"/></h:script>
        <书社:link xlink:show="embed" xlink:href="about:shushe?include=sign.xml"/></h:div></template>
      <template match="h:script[@type='text/x-outer']"><h:script type="text/x-list">&#10;Inner</h:script></template>
      <template match="h:h1" mode="书社:about"><my:heading><value-of select="."/></my:heading></template>
      <template match="h:dialect"><h:em><value-of select="$IDENTIFIER"/></h:em></template>`),
    "transforms/shout.xslt": SHOUT,
    "transforms/lib/name.xslt": xslt('<template name="my:name">Harbour</template>'),
    "transforms/frame.xslt": xslt(
      `<include href="lib/name.xslt"/><书社:id>test:frame</书社:id>
      <template match="书社:id[.='test:frame']" mode="书社:header"><h:header><call-template name="my:name"/></h:header></template>
      <template match="h:strong" mode="书社:footer"><h:small><value-of select="."/></h:small></template>
      <template match="书社:id[.='test:frame']" mode="书社:metadata"><h:link rel="stylesheet" href="/own.css"/></template>
      <template match="h:params">
        <for-each select="$书社:about//*[nie:interpretedAs/*/my:heading]"><h:li><value-of select="concat(@rdf:about, ' ', nie:interpretedAs/*/my:heading)"/></h:li></for-each>
        <h:dd><value-of select="concat($IDENTIFIER, ' ', $DESTINATION)"/></h:dd>
        <h:dd><value-of select="concat(count($书社:source//书社:link), ' ', count($书社:expansion//h:footer), ' ', count(//*[@class='h-entry']))"/></h:dd>
        <h:dd><value-of select="concat(//h:footer/@书社:cksum, ' ', //h:footer/@书社:mtime)"/></h:dd>
        <h:pre><书社:serialize-xml><h:b>Bold</h:b></书社:serialize-xml></h:pre>
      </template>
      <template match="h:early" mode="书社:expand"><h:shout>Early</h:shout></template>
      <template match="h:late" mode="书社:finalize"><h:ins><value-of select="count($书社:result//h:header)"/></h:ins></template>`,
      'exclude-result-prefixes="my rdf nie"',
    ),
    ...sources({
      "includes/sign.xml": xml("Signed", "footer"),
      list: "#!text/x-list\nOne <two>",
      "nested.xhtml": xml('<h1>Nested</h1><script type="text/x-outer"/><dialect/>'),
      "page.xml": xml(
        `<h1>Page</h1><params/><early/><late/>${include("sign.xml")}${embed("status-git")}`,
        "article",
        `s:destination="a.xhtml it's&quot;b.xhtml"`,
      ),
    }),
  };
  let site, said;
  beforeAll(() => {
    site = createSite(ON);
    said = site.push(FILES);
  });
  const commitAt = (site, seconds, files) => {
    site.commit(files);
    run("git", ["commit", "--quiet", "--amend", "--no-edit", "--allow-empty"], {
      cwd: site.work,
      env: { GIT_COMMITTER_DATE: `@${seconds} +0100` },
    });
    site.push();
  };

  it("runs parsers on text and on XML, and again on what they give", () => {
    expect(said).not.toMatch(/skipped|warning/);
    expect([textsOf(site, "list", "pre"), textsOf(site, "list", "footer")]).toEqual([
      ["One <two>"],
      ["Signed"],
    ]);
    expect(elementsOf(site, "nested.xhtml", "div")[0].attributes).toMatchObject({
      "书社:parsed-by": "test:list test:list",
      "书社:media-type": "text/x-outer",
    });
    expect([textsOf(site, "nested.xhtml", "pre"), textsOf(site, "nested.xhtml", "em")]).toEqual([
      ["Inner"],
      ["about:shushe?source=nested.xhtml"],
    ]);
  });

  it("runs transforms, with their modes, params and parsed metadata", () => {
    const body = elementsOf(site, "a.xhtml", "body")[0].children;
    expect([body[0], body.at(-1)]).toMatchObject([
      { name: "header", text: "Harbour" },
      { name: "small", text: "Early!" },
    ]);
    expect(elementsOf(site, "a.xhtml", "head")[0].one("link").attributes.href).toBe("/own.css");
    expect(textsOf(site, "a.xhtml", "li")).toEqual([
      "about:shushe?source=nested.xhtml Nested",
      "about:shushe?source=page.xml Page",
    ]);
    const [sum] = run("cksum", [], { input: FILES["sources/includes/sign.xml"] }).stdout.split(" ");
    expect(textsOf(site, "a.xhtml", "dd")).toEqual([
      "about:shushe?source=page.xml a.xhtml",
      "2 2 1",
      expect.stringMatching(`^${sum} 20`),
    ]);
    expect(textsOf(site, `it's"b.xhtml`, "dd")[0]).toMatch(/ it's"b.xhtml$/);
    expect([textsOf(site, "a.xhtml", "pre"), textsOf(site, "a.xhtml", "ins")]).toEqual([
      ["<h:b>Bold</h:b>"],
      ["0"],
    ]);
    expect(cli(site.work, ["check", "--list", "--xslt", "xsltproc"]).stdout).toMatch(
      /^parsers\/list.xslt\tparser[^]*^sources\/list\tsource\t\/list\ttext\/x-list/m,
    );
  });

  it("takes its times from commits, and equals a fresh build", () => {
    const site = createSite(ON);
    site.push(FILES);
    const clock = xslt(
      '<template match="h:late"><h:time><value-of select="concat($BUILDTIME, date:year(), $SRCREV)"/></h:time></template>',
      'xmlns:date="http://exslt.org/dates-and-times"',
    );
    commitAt(site, 1_000_000_000, {
      "sources/includes/sign.xml": xml("Anew", "footer"),
      "sources/nested.xhtml": xml("<h1>Renamed</h1>"),
      "transforms/clock.xslt": clock,
    });
    commitAt(site, 1_100_000_000, status("two", "2026-01-03T10:00:00Z"));
    expect(textsOf(site, "a.xhtml", "dd")[2]).toMatch(/ 2001-09-09T01:46:40Z$/);
    expect(textsOf(site, "a.xhtml", "time")[0]).toBe(
      `2004-11-09T11:33:20Z2004${git(site.bare, "rev-parse", "live")}`,
    );
    expect(site.files()).toEqual(site.freshFiles());
  });

  it("names what fails, reaches no network, writes nothing, and publishes the rest", async () => {
    const broken = createSite(ON);
    const [secret, written] = ["secret.txt", "written.txt"].map((name) => join(broken.root, name));
    writeFileSync(secret, "The server's secret");
    let requests = 0;
    const origin = await startHttp((_, response) => response.end(`<a>${++requests}</a>`));
    const cases = {
      stop: '<message terminate="yes">Told to stop</message>',
      write: `<exsl:document href="${written}" method="text">x</exsl:document>`,
      fetch: `<value-of select="document('${origin}/')"/>`,
      endless: '<apply-templates select="."/>',
      flood: `<for-each select="str:tokenize(str:padding(700, 'a '))"><for-each select="str:tokenize(str:padding(4, 'a '))"><value-of select="str:padding(100000, 'abcdefghij')"/></for-each></for-each>`,
      slow: `<variable name="a" select="str:tokenize(str:padding(4000, 'a '))"/><for-each select="$a"><for-each select="$a"><for-each select="$a"/></for-each></for-each>`,
    };
    broken.commit({
      "transforms/shout.xslt": SHOUT,
      "transforms/cases.xslt": xslt(
        Object.entries(cases)
          .map(([name, it]) => `<template match="h:${name}">${it}</template>`)
          .join("\n"),
        'xmlns:exsl="http://exslt.org/common" xmlns:str="http://exslt.org/strings" extension-element-prefixes="exsl"',
      ),
      "transforms/invalid.xslt": xslt('<template match="h:p">\n<value-of select="(("/></template>'),
      "transforms/unclosed.xslt": xslt("<template>"),
      "transforms/external.xslt": xslt('<template match="h:shout" priority="9">&x;</template>').replace(
        "\n",
        `\n<!DOCTYPE a [<!ENTITY x SYSTEM "${secret}">]>\n`,
      ),
      "transforms/typed.xslt": SHOUT.replace("\n", `\n<!DOCTYPE a SYSTEM "${secret}">\n`),
      "parsers/loop.xslt": xslt("", '书社:supported-media-types="text/x-loop"'),
      ...sources({
        loop: "#!text/x-loop",
        "includes/large.png": Buffer.concat([png(1, 1), Buffer.alloc(8 << 20)]),
        large: xml(include("large.png")),
        "sound.xhtml": xml("<shout>Hi</shout>"),
        ...Object.fromEntries(Object.keys(cases).map((name) => [name, xml(`<${name}/>`)])),
      }),
    });
    broken.deliver();
    const { status: exit, stderr } = await start(process.execPath, [HOOK], { cwd: broken.bare });
    for (const message of [
      /transforms\/invalid.xslt: xsltproc says: .*invalid.xslt line 4/,
      /transforms\/unclosed.xslt: line 4: not well-formed/,
      /transforms\/external.xslt: line 4: the entity &x; is external/,
      /transforms\/typed.xslt: line 2: its DOCTYPE names another file/,
      /sources\/loop: a parser gives a script of its own type/,
      /sources\/stop: xsltproc says: Told to stop/,
      /sources\/write: .*(?:refused|denied)/,
      /sources\/fetch: .*network/,
      /sources\/large: XSLT takes no/,
      /sources\/endless: .*recursion/,
      /sources\/flood: XSLT wrote over 64 MiB/,
      /sources\/slow: XSLT took over 10 seconds/,
    ])
      expect(stderr).toMatch(message);
    expect([exit, requests, existsSync(written), textsOf(broken, "sound.xhtml", "strong")]).toEqual([
      0,
      0,
      false,
      ["Hi!"],
    ]);
  });
});
