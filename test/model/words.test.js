import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { chooseWords } from "../../src/model/language-files";
import { say } from "../../src/model/words";
import { withDirections } from "../../src/render/text/direction";
import { plainTextOf } from "../../src/render/text/html";
import { markdownToHtml } from "../../src/render/text/markdown";

const SHIPPED = Object.fromEntries(
  readdirSync("languages").map((name) => [name.slice(0, 2), readFileSync(`languages/${name}`, "utf8")]),
);

/** Each word's placeholders and link targets. A plural form may spell its number out. */
function shapeOf(json) {
  return Object.entries(JSON.parse(json)).map(([name, word]) => [
    name,
    (word.other ?? word).match(/\{\w+\}|\]\(\w+\)/g)?.sort(),
  ]);
}

it.each("de fr es pt it ru ja zh ko ar".split(" "))(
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
  ["`one two three` مرحبا", "rtl"],
  ["שלום\n\n- a\n- b ג\n\n> 1 ב", "rtl ltr rtl rtl"],
  ["@bob hello", ""],
])("gives each block of %j the direction of most of its words", (text, directions) => {
  const html = markdownToHtml(text, "https://status.example");
  expect((withDirections(html).match(/(?<=dir=")\w+/g) ?? []).join(" ")).toBe(directions);
  expect(plainTextOf(withDirections(html))).toBe(plainTextOf(html));
});
