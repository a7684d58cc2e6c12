import { expect, it } from "vitest";
import { languageOf } from "../../src/archive/mastodon/language";
import { emptyRepository, folderOf, importing, textsOf } from "../support/archives.js";
import { createAuthor } from "../support/author.js";
import { collectionOf, hashtag, OLD, PUBLIC, shortened, toot } from "../support/mastodon-archive.js";
import { git, writeFiles } from "../support/sandbox.js";
import { PUBLIC_URL, status } from "../support/site.js";

const archiveOf = (...posts) => folderOf({ "outbox.json": collectionOf(...posts) });
const bare = (url) => `<${url}>="${url}"`;
const here = (number) => `${PUBLIC_URL}/statuses/2023-01/${number}`;

it.each([
  ...[
    ["zhCn", "zh-CN"],
    ["zhTw", "zh-TW"],
    ["zh-HK", "zh-HK"],
    ["ptBr", "pt-BR"],
    ["zhYue", "yue"],
    ["ckb", "ckb"],
  ],
  ...[
    ["en", undefined],
    ["en-GB", undefined],
    ["en-US", "en-US"],
    ["und", undefined],
    ["<x>", undefined],
  ],
])("reads the language %s as %s on a British site", (key, language) => {
  expect(languageOf("a", { [key]: "a" }, "en-GB")).toBe(language);
});

it("takes the language of the text that is imported, where there are several", () => {
  expect(["b", "c"].map((html) => languageOf(html, { de: "a", fr: "b" }, "en"))).toEqual(["fr", undefined]);
});

it("publishes posts in their languages, with clean links that lead to this site", async () => {
  const author = createAuthor();
  const chinese = "<p>渡轮晚点了。</p>";
  await importing(
    archiveOf(
      toot(1, chinese, { contentMap: { zhCn: chinese } }),
      toot(2, `<p>Times: ${shortened("https://ferry.example/times")} ${hashtag("ferry")}</p>`),
      toot(3, `<p>As I said: ${shortened(`${OLD}/@ann/1`)}</p>`),
      toot(4, `<p>${hashtag("ferry")} <code>x</code> ${shortened(`${OLD}/@ann/1`)}</p>`),
    ),
    [],
    author.work,
  );
  author.push();
  const page = (number) => author.read(`statuses/2023-01/${number}.page.html`);
  expect(page(1)).toMatch(/lang="zh-CN"[^]*渡轮/);
  expect(page(2)).toContain(
    'Times: <a href="https://ferry.example/times" rel="noreferrer">https://ferry.example/times</a>',
  );
  for (const number of [2, 4]) expect(page(number)).toContain('href="/tags/ferry" rel="tag">#ferry</a>');
  for (const number of [3, 4])
    expect(page(number)).toMatch(new RegExp(`<a href="${here(1)}"[^>]*>${here(1)}</a>`));
});

it("knows a post by each of its addresses, and leaves a link to one that is not published here", async () => {
  const moved = ["/@ann/9", "/users/ann/statuses/9", "/web/statuses/9", "/deck/@ann/9/", "/@ann/9?x#y"];
  const others = [
    `${OLD}/@ann/7`,
    `${OLD}/@ann/8`,
    `${OLD}/@bea/99`,
    "https://n.example/@ann/9",
    `${OLD}/@ann`,
  ];
  const path = archiveOf(
    toot(1, [...moved.map((it) => OLD + it), ...others].map(shortened).join(" ")),
    toot(
      2,
      `<a href="${OLD}/@ann/9">later</a> <a href="${OLD}/@ann/9">${OLD}/@ann/9</a> <a href="https://a.example/">#1</a>`,
    ),
    toot(7, "Private.", { to: [] }),
    toot(8, "Unlisted.", { to: [], cc: [PUBLIC] }),
    toot(9, "Later."),
  );
  expect(textsOf(await importing(path, [], createAuthor().work))).toEqual([
    [...moved.map(() => here(9)), ...others].map(bare).join(" "),
    `<${here(9)}>="later" ${bare(here(9))} <https://a.example/>="#1"`,
    "Later.",
  ]);
  const short = createAuthor({ config: { permalinks: "short" } });
  expect(textsOf(await importing(path, ["--unlisted"], short.work))[0]).toContain(
    bare(`${PUBLIC_URL}/2023-01/8`),
  );
  expect(textsOf(await importing(path, ["--topic", "old"], createAuthor().work))[1]).toContain(
    `<${PUBLIC_URL}/topics/old/9>="later"`,
  );
});

it("says when it cannot know the site's address, and mends the links once it does", async () => {
  const path = archiveOf(toot(1, "First."), toot(2, shortened(`${OLD}/@ann/1`)));
  const { stdout, work, statuses } = await importing(path);
  expect([stdout, statuses[1].text]).toEqual([
    expect.stringContaining("still lead to the old server"),
    bare(`${OLD}/@ann/1`),
  ]);
  git(work, "config", "status.publicUrl", PUBLIC_URL);
  expect(textsOf(await importing(path, [], work))).toEqual(["First.", bare(here(1))]);
});

it("mends what an earlier release imported, but for what the author has changed", async () => {
  const content = `<p>${shortened("https://a.example/")} ${hashtag("Fähre")}</p>`;
  const path = archiveOf(
    ...[1, 2, 3].map((number) => toot(number, content, { contentMap: { de: content } })),
  );
  const [work, former] = [emptyRepository(), `<https://a.example/> <${OLD}/tags/Fähre>="#Fähre"`];
  for (const [number, text] of [
    [1, former],
    [2, "Reworded."],
    [3, former],
  ]) {
    const directory = `2023/01/0${number}/a`;
    writeFiles(work, {
      ...status(String(number), `2023-01-0${number}T10:00:00Z`, { directory }),
      [`${directory}/text`]: text,
      [`${directory}/4=${number}`]: `${OLD}/users/ann/statuses/${number}`,
    });
  }
  git(work, "add", "--all");
  git(work, "commit", "--quiet", "--message", "Import");
  writeFiles(work, { "2023/01/03/a/text": "Half done." });
  const { statuses, stdout, stderr } = await importing(path, [], work);
  expect(statuses.map(({ text, language }) => [text, language])).toEqual([
    [`${bare("https://a.example/")} #Fähre`, "de"],
    ["Reworded.", undefined],
    [former, undefined],
  ]);
  expect(stdout).toContain("updated the links or language of 1 status of an earlier import");
  expect(stderr).toMatch(/03\/a: .* uncommitted changes/);
  expect((await importing(path, [], work)).stdout).not.toMatch(/updated|Committed/);
});

it("says when most posts are not in the site's language", async () => {
  const posts = [1, 2].map((number) => toot(number, "Hallo.", { contentMap: { de: "Hallo." } }));
  expect((await importing(archiveOf(...posts))).stdout).toContain('set "language": "de" in site.json');
});
