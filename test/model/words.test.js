import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { chooseWords, languageFilesFor, withoutAppWords } from "../../src/model/language-files";
import { say } from "../../src/model/words";
import { dateWords } from "../../src/render/text/dates";
import { withDirections } from "../../src/render/text/direction";
import { plainTextOf } from "../../src/render/text/html";
import { markdownToHtml } from "../../src/render/text/markdown";

const SHIPPED = Object.fromEntries(
  readdirSync("languages").map((name) => [
    name.replace(".json", ""),
    readFileSync(`languages/${name}`, "utf8"),
  ]),
);

/** Each word's placeholders and link targets. A plural form may spell its number out. */
function shapeOf(json) {
  return Object.entries(JSON.parse(json)).map(([name, word]) => [
    name,
    (word.other ?? word).match(/\{\w+\}|\]\(\w+\)/g)?.sort(),
  ]);
}

it.each("de fr es pt it ru ja zh zh-Hant ko ar".split(" "))(
  "has every word in %s, with the same values and links",
  (language) => {
    expect(shapeOf(SHIPPED[language])).toEqual(shapeOf(SHIPPED.en));
  },
);

it.each([
  ["en", [1, 1204], ["1 status", "1,204 statuses"]],
  ["de-AT", [1, 2], ["1 Beitrag", "2 Beiträge"]],
  ["ru", [21, 22, 25], ["21 запись", "22 записи", "25 записей"]],
  ["ar", [1, 2], ["منشور واحد", "منشوران"]],
  ["ja", [1], ["1件の投稿"]],
  ["ar-EG", [3, 1204], ["٣ منشورات", "١٬٢٠٤ منشورات"]],
  ["sv", [1, 2], ["1 status", "2 statuses"]],
])("counts in %s", (language, counts, texts) => {
  expect(counts.map((count) => say(chooseWords(language, SHIPPED, [], []), "statuses", { count }))).toEqual(
    texts,
  );
});

it.each([
  ["@bob שלום לכולם", "rtl"],
  ["https://a.example/very/long שלום", "rtl"],
  ["iPhone חדש שלי", "rtl"],
  ["שלום is the word for peace", "ltr"],
  ["`one two three` مرحبا", "rtl ltr"],
  ["> مرحبا\n> ```\n> س = 1;\n> ```", "rtl rtl ltr ltr"],
  ["שלום\n\n- a\n- b ג\n\n> 1 ב", "rtl ltr rtl rtl"],
  ["@bob hello", ""],
])("gives each block of %j the direction of most of its words", (text, directions) => {
  const html = markdownToHtml(text, "https://status.example");
  expect((withDirections(html).match(/(?<=dir=")\w+/g) ?? []).join(" ")).toBe(directions);
  expect(plainTextOf(withDirections(html))).toBe(plainTextOf(html));
});

function wordingOf(language, files = {}) {
  const own = Object.entries(files).map(([path, words]) => [
    path,
    { path, bytes: Buffer.from(JSON.stringify(words)) },
  ]);
  return chooseWords(language, SHIPPED, languageFilesFor(language, new Map(own)), []);
}

it.each([
  ...["zh-TW", "zh-HK", "zh-MO", "zh-Hant", "zh-Hant-CN"].map((it) => [it, "搜尋"]),
  ...["zh", "zh-CN", "zh-SG", "zh-Hans-HK"].map((it) => [it, "搜索"]),
])("writes %s in its own script", (language, search) => {
  expect(wordingOf(language).words.search).toBe(search);
});

it("lays the owner's Chinese files over the Traditional words, the most specific last", () => {
  const { words } = wordingOf("zh-TW", {
    "zh_tw.json": { about: "region" },
    "zh-Hant.json": { about: "script", topics: "script" },
    "zh.json": { about: "language", topics: "language", archive: "language" },
    "zh-HK.json": { search: "another region" },
  });
  expect(words).toMatchObject({ about: "region", topics: "script", archive: "language", search: "搜尋" });
});

it.each([
  ["; ", "; "],
  [" ·\n ", " · "],
  [" ", " "],
  ["、", "、"],
])("keeps the spaces of an owner's separator %j, and of no other word", (listSeparator, kept) => {
  const { words } = wordingOf("sv", { "sv.json": { listSeparator, about: " Om " } });
  expect(words).toMatchObject({ listSeparator: kept, about: "Om" });
});

it.each([
  ["en", "2 March 2026", "09:05", "2026", "7, page 1200"],
  ["ar", "2 مارس 2026", "09:05", "2026", "7، صفحة 1200"],
  ["ar-EG", "٢ مارس ٢٠٢٦", "٠٩:٠٥", "٢٠٢٦", "7، صفحة ١٢٠٠"],
])("writes the numbers of %s in one kind of digits, and leaves a name alone", (language, ...expected) => {
  const [{ day, time, digits }, created] = [dateWords(language), "2026-03-02T09:05:00+02:00"];
  const title = say(wordingOf(language), "pageTitle", { name: "7", number: 1200 });
  expect([day(created), time(created), digits("2026"), title]).toEqual(expected);
});

it("leaves the app's words out of the site's, and keeps all that its templates use", () => {
  const all = chooseWords("de", SHIPPED, [], []);
  const { words } = withoutAppWords(all);
  const leftOut = Object.keys(all.words).filter((name) => !(name in words));
  expect([leftOut.includes("outboxHelp"), "responsesRefused" in words]).toEqual([true, true]);
  const templates = readdirSync("templates").map((name) => readFileSync(`templates/${name}`, "utf8"));
  expect(leftOut.filter((name) => new RegExp(`words\\.${name}\\b`).test(templates.join()))).toEqual([]);
});
