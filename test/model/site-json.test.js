import { expect, it } from "vitest";
import { parseSiteJson } from "../../src/model/site-json";

function read(text) {
  const problems = [];
  return { ...parseSiteJson(Buffer.from(text), problems), problems: problems.map(({ message }) => message) };
}

it.each([
  '{"title": "A // b, }", "author": {"name": "Ada", "url": "https://ada.example/",},}',
  '// Mine\n{"title": "A // b, }", /* me */ "author": {"name": "Ada", "url": "https://ada.example/"} // last\n}',
])("takes comments and trailing commas, and leaves strings alone: %s", (text) => {
  expect(read(text)).toEqual({
    title: "A // b, }",
    author: { name: "Ada", url: "https://ada.example/" },
    problems: [],
  });
});

it.each([
  ["", []],
  ["// Nothing yet.", []],
  ["null", [expect.stringContaining("not a JSON object")]],
  ['{\n"title": "A" /* open', [expect.stringContaining("on line 2 (unexpected end of comment)")]],
  ["[".repeat(60_000), [expect.stringContaining("not valid JSON")]],
])("uses the defaults where it has no fields (%#)", (text, problems) => {
  expect(read(text)).toEqual({ problems });
});
