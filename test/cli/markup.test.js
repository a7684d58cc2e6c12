import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { createAuthor, script } from "../support/author.js";
import { git, HOOK } from "../support/sandbox.js";
import { createSite, PUBLIC_URL, status } from "../support/site.js";

const link = (href, label = href) => `<a href="${href}" rel="noreferrer">${label}</a>`;
const A = "https://a.example/x_(y)";

it("links a bare address as it was typed, and shows it bare in the editor", () => {
  const author = createAuthor();
  const permalink = author.ok(["post", `Read (${A}).`]);
  expect(author.node(permalink).content).toContain(`<p>Read (${link(A)}).</p>`);
  expect(git(author.work, "log", "-1", "--format=%s")).toBe(`Post "Read (${A})."`);
  author.ok(["edit", "last"], {
    env: { EDITOR: script(`grep -qxF 'Read (${A}).' "$1" && echo http://b.example >> "$1"`) },
  });
  expect(author.node(permalink).content).toContain(
    `<p>Read (${link(A)}).<br/>${link("http://b.example")}</p>`,
  );
});

it("takes the markup from the flag, else from site.json, and never changes how a stored status looks", () => {
  const author = createAuthor();
  const old = `${PUBLIC_URL}/statuses/2026-03/old`;
  author.push({
    ...status("old", "2026-03-01T00:00:00Z", { text: `*a* ${A}` }),
    "site.json": '{"markup": "Markdown"}',
  });
  author.ok(["edit", "old", "--title", "T"]);
  expect(author.node(old).content).toContain(`<p>*a* ${A}</p>`);
  expect(author.node(author.ok(["post", "--markup", "plain", "*a*"])).content).toContain("<p>*a*</p>");

  const text = `*a* ${A}\n\n- b\n- \`c\``;
  const permalink = author.ok(["post", text]);
  const html = `<p><em>a</em> ${link(A)}</p><ul><li>b</li><li><code>c</code></li></ul>`;
  const page = author.read(`${permalink.slice(PUBLIC_URL.length + 1)}.page.html`);
  for (const shown of [
    author.node(permalink).content,
    page,
    author.read("statuses/index.atom"),
    author.read("statuses/index.rss"),
    author.json("statuses/index.json").items[0].content_html,
  ])
    expect(shown).toContain(html);
  expect(page).toContain(`<title>a ${A} b c ·`);
  const { directory } = JSON.parse(author.ok(["list", "--json", "-n", "1"]));
  expect(
    ["text", "x_status_git_markup"].map((name) => readFileSync(join(author.work, directory, name), "utf8")),
  ).toEqual([`${text}\n`, "markdown\n"]);
});

it("keeps the links of a status whose markup is changed", () => {
  const author = createAuthor();
  const permalink = author.ok(["post", `*a* <https://b.example>="[b]" ${A}`]);
  author.ok(["edit", "last", "--markup", "markdown"]);
  expect(author.node(permalink).content).toContain(
    `<em>a</em> ${link("https://b.example", "[b]")} ${link(A)}`,
  );
  author.ok(["edit", "last", "--markup", "plain", `*a* ${A}`]);
  expect(author.node(permalink).content).toContain(`<p>*a* ${link(A)}</p>`);
});

it("loads the parser only for a push that holds Markdown, and shows an unknown markup as typed", () => {
  const site = createSite();
  const marked = (id, markup) =>
    status(id, "2026-03-01T00:00:00Z", { text: "*a*", files: { x_status_git_markup: markup } });
  site.push(marked("first", "markdown"));
  // The parser's first step. Code of another length also voids what was compiled.
  const broken = readFileSync(HOOK, "utf8").replace("MAX_NESTING=20", "MAX_NESTING=parserWasLoaded()");
  writeFileSync(join(site.bare, "hooks/post-receive"), broken);
  expect(site.push(marked("second", "rst"))).toMatch(/^warning \S+: "rst" is no markup.*\npublished 1 new/);
  expect(site.read("statuses/2026-03/index.html")).toMatch(/<em>a<\/em>.*<p>\*a\*<\/p>/s);
  expect(site.push(marked("third", "markdown"))).toContain("parserWasLoaded");
});
