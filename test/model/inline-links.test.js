import fc from "fast-check";
import { expect, it } from "vitest";
import { withoutEmojiCodes } from "../../src/render/text/emoji-codes";
import { plainTextOf } from "../../src/render/text/html";
import { findInlineLinks, withInlineLinks } from "../../src/render/text/inline-links";
import { markdownToHtml } from "../../src/render/text/markdown";
import { textToHtml } from "../../src/render/text/markup";

const found = (html) => findInlineLinks(html).map((it) => it.tag ?? it.written);

it.each([
  ["#garden, (#Two) #1st #a_b.", ["garden", "two", "1st", "a_b"]],
  [
    "#Café #CAFE\u0301 #Straße #STRASSE #İzmir #ΟΔΟΣ #οδος",
    ["café", "café", "strasse", "strasse", "izmir", "οδος", "οδος"],
  ],
  ["今日は#庭 と ＃ＡＢＣ。#حديقة #बगीचा #می\u200Cروم", ["庭", "abc", "حديقة", "बगीचा", "میروم"]],
  ["#1 #2026 #_ # C# a#b &#x ##x #\uFE0F\u20E3x", []],
  ["https://a.example/庭#節 https://a.example/?a=(#b) a.example/#c <https://a.example/#d>", []],
  [`#${"a".repeat(201)}`, []],
  ["@ann@social.example. a@b.example @ann https://a.example/@b@c.example", ["@ann@social.example"]],
])("finds the tags and mentions of %s in either markup", (text, expected) => {
  expect(found(textToHtml(text))).toEqual(expected);
  expect(found(markdownToHtml(text, "https://status.example"))).toEqual(expected);
});

it("leaves a version as text", () => {
  const html = (text) => markdownToHtml(text, "https://status.example");
  expect(found(html("@types@1.2.3 @a@1.0.0-rc.1 @a@163.com @a@127.0.0.1:80 @a.1@b.example"))).toEqual([
    "@a@163.com",
    "@a@127.0.0.1:80",
    "@a.1@b.example",
  ]);
});

it("leaves code and the labels of links alone", () => {
  const text = "`#a` [#b](https://l.example)\n\n```\n#include\n@a@b.example\n```\n#c";
  expect(found(markdownToHtml(text, "https://status.example"))).toEqual(["c"]);
});

it("takes the first 100 distinct tags wherever they recur, and mentions after them", () => {
  const tags = Array.from({ length: 100 }, (_, n) => `t${n}`);
  const text = `#1 #T0 #${tags.join(" #")} #late #T99 @ann@social.example #late`;
  expect(found(textToHtml(text))).toEqual(["t0", ...tags, "t99", "@ann@social.example"]);
});

it("changes no word of any text, and gives only tags that are safe as a file name", () => {
  const piece = fc.oneof(
    fc.constantFrom("#", "＃", "@", " ", "a", ".", "<", "&", '"', "/", "ﷺ", "℀", "a.b"),
    fc.string({ unit: "grapheme", maxLength: 2 }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      const html = textToHtml(pieces.join(""));
      expect(plainTextOf(withInlineLinks(html, encodeURIComponent))).toBe(plainTextOf(html));
      for (const { tag = "a" } of findInlineLinks(html)) expect(tag).toMatch(/^[^\s./\\:%]+$/);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it.each([
  ["Ann :verified: :a_b::c_d:", "Ann"],
  [":blob:アン:blob:", "アン"],
  ["Meet at 10:30:45", "Meet at 10:30:45"],
])("shows the name %s as %s", (name, expected) => expect(withoutEmojiCodes(name)).toBe(expected));
