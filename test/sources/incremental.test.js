import { statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { SourceGraph } from "../../src/sources/graph";
import { readXml } from "../../src/sources/read-xml";
import { html } from "../../src/sources/tree";
import { writeXml } from "../../src/sources/write-xml";
import { writeFiles } from "../support/sandbox.js";
import { createSite, status } from "../support/site.js";
import { embed, include, sources, xml } from "../support/sources.js";

it("rewrites just the pages that read what has changed", () => {
  const site = createSite();
  const pages = {
    a: include("one.txt"),
    b: include("two.txt"),
    newest: embed("status-git"),
    sea: embed("status-git?topic=sea"),
  };
  site.push(
    sources({
      "includes/one.txt": "1",
      "includes/two.txt": "2",
      ...Object.fromEntries(Object.entries(pages).map(([name, it]) => [name, xml(it)])),
    }),
  );
  const inodes = () => Object.keys(pages).map((name) => statSync(join(site.publicDirectory, name)).ino);
  const rewrittenBy = (files) => {
    const before = inodes();
    site.push(files);
    return Object.keys(pages).filter((_, index) => inodes()[index] !== before[index]);
  };
  expect(rewrittenBy({ "sources/includes/one.txt": "One" })).toEqual(["a"]);
  expect(rewrittenBy(status("x", "2026-01-02T10:00:00Z"))).toEqual(["newest"]);
  expect(rewrittenBy(status("y", "2026-01-03T10:00:00Z", { topic: "sea" }))).toEqual(["newest", "sea"]);
  site.push({ sources: null });
  expect(site.files()).toEqual(site.freshFiles());
});

it.each([3, 14])("equals a fresh build after any history (seed %i)", (seed) => {
  const path = fc.constantFrom("a", "b", "b/index.xhtml", "robots.txt", "includes/x", "includes/d/y");
  const content = fc.constantFrom(
    null,
    "Text",
    "<?xml broken",
    '@charset "utf-8";',
    xml(include("x")),
    xml(include("d/")),
    xml(embed("shushe?source=a")),
    xml(embed("status-git?limit=2") + embed("status-git?id=s1")),
    xml(embed("status-git?month=2026-01"), "article", 'our:page="Page"'),
    xml("Moved", "p", 's:destination="a c/index.xhtml"'),
    xml('<p s:archived-as="index.xhtml">Member</p>', "s:archive", 's:expanded=""'),
  );
  const step = fc.record({
    files: fc.array(fc.tuple(path, content), { maxLength: 3 }),
    number: fc.nat(3),
    text: fc.constantFrom("A", "B", null),
  });
  const site = createSite();
  let made = 0;
  for (const { files, number, text } of fc.sample(step, { seed, numRuns: 14 })) {
    const post = status(`s${number}`, `2026-0${1 + (number % 2)}-0${number + 1}T10:00:00Z`, { text });
    const changes = Object.entries(post).map(([name, it]) => [name, text && it]);
    // One of them is a file where the other needs a directory.
    for (const [name, it] of files)
      writeFiles(site.work, { ...(name.startsWith("b") && { "sources/b": null }), [`sources/${name}`]: it });
    site.push(Object.fromEntries(changes));
    expect(site.files()).toEqual(site.freshFiles());
    made += Object.keys(site.files()).filter((it) => it.startsWith(".status-git-typed")).length;
  }
  expect(made).toBeGreaterThan(5);
});

it("follows soft dependencies as far as their names and kinds allow", () => {
  const link = (to, show, name = "") => ({ href: `about:shushe?source=${to}`, show, name });
  const links = {
    page: [link("embedded", "embed"), link("near", "none"), link("start", "other", "n")],
    embedded: [link("inherited", "none")],
    near: [link("unseen", "other")],
    start: [link("named", "embed", "n"), link("unseen", "other", "m"), link("page", "none", "n")],
    named: [link("start", "other", "n"), link("far", "other", "n")],
    inherited: [],
    unseen: [],
    far: [],
  };
  const graph = new SourceGraph(
    new Map(Object.entries(links).map(([name, it]) => [`sources/${name}`, { links: it }])),
  );
  expect(
    [...graph.dependenciesOf("sources/page").soft].map((it) => it.slice("sources/".length)).sort(),
  ).toEqual(["far", "inherited", "named", "near", "page", "start"]);
});

it("writes any text and attribute so that it reads back the same", () => {
  const text = fc
    .array(fc.constantFrom("<", ">", "&", '"', "'", "]]>", "\r", "\n", "\t", "é", "🌊", "&amp;"), {
      minLength: 1,
    })
    .map((it) => it.join(""));
  const property = fc.property(text, text, (words, title) => {
    const [read] = readXml(writeXml([html("p", [words], { title })], { isFinal: true })).nodes;
    expect([read.children.join(""), read.attributes[0].value]).toEqual([words, title]);
  });
  fc.assert(property, { seed: 14 });
});
