import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { matchRanges } from "../../src/browser/match-ranges";
import { fold, termsOf } from "../../src/render/text/matching";

const PAIRS = '"" “” „“ „” ”“ ”” «» »« 「」 『』 ﹁﹂ ﹃﹄ ｢｣ ＂＂ 〝〟 〝〞'.split(" ");

it.each([
  ["٠١٢٣٤٥٦٧٨٩ ۰۱۲۳۴۵۶۷۸۹", "0123456789 0123456789"],
  ["مدرسة", "مدرسه"],
])("takes %s and %s as the same", (one, other) => {
  expect(fold(one)).toBe(fold(other));
  expect(matchRanges(one, termsOf(`"${other}"`))).toMatchObject([{ start: 0, end: one.length }]);
});

describe("the terms of a query", () => {
  it.each(PAIRS)("has a phrase between %s", ([open, close]) => {
    expect(termsOf(`one ${open}Two  three${close} ${open} four five ${close}`)).toEqual([
      "one",
      "two three",
      "four five",
    ]);
    expect(termsOf(`東京${open}猫\u3000犬${close}と${open}鳥${close}`)).toEqual([
      "東京",
      "猫 犬",
      "と",
      "鳥",
    ]);
    expect(termsOf(`iPad${open}猫 犬${close}`)).toEqual(["ipad", "猫 犬"]);
    expect(termsOf(`و${open}صباح الخير${close}`)).toEqual(["و", "صباح الخير"]);
    expect(termsOf(open + close)).toEqual([]);
  });

  it.each([
    ['5"x7" 8"', ['5"x7"', '8"']],
    ['צה"ל ארה"ב', ['צה"ל', 'ארה"ב']],
    ['"never closed', ['"never', "closed"]],
    ["「彼は『猫 犬』と」", ["彼は『猫 犬』と"]],
    ["«a “b c” d»", ["a “b c” d"]],
  ])("keeps the marks of %s that make no phrase", (query, terms) => {
    expect(termsOf(query)).toEqual(terms);
  });
});

describe("the places of a match", () => {
  it.each([
    ["Un CAFÉ, un cafe\u0301", "cafe", ["CAFÉ", "cafe\u0301"]],
    ["Maße der Straße", "strasse", ["Straße"]],
    ["ﬁne oﬃce œuvre", "fic oeu", ["ﬃc", "œu"]],
    ["one\n\n  two", '"one two"', ["one\n\n  two"]],
    ["ｶﾞｲﾄﾞ か が", "ガイ か", ["ｶﾞｲ", "か"]],
    ["한 하".normalize("NFD"), "하", ["하".normalize("NFD")]],
    ["هذا كِتَـــابٌ", "كتاب", ["كِتَـــابٌ"]],
    ["ΟΔΌΣ", "οδος", ["ΟΔΌΣ"]],
    ["👩🏽‍🚀!", "🚀", ["👩🏽‍🚀"]],
    ["a.c abc (x) [\\", "a.c (x) [\\", ["a.c", "(x)", "[\\"]],
  ])("in %j, for %s", (text, query, expected) => {
    expect(matchRanges(text, termsOf(query)).map(({ start, end }) => text.slice(start, end))).toEqual(
      expected,
    );
  });

  it("finds every part of a folded text, and only where it is", () => {
    const awkward = fc.constantFrom(..."aSßẞﬃİıΣςǆ½㍿ｶﾞか\u3099\u0301\u0345\u0640ㄱㅏ\u11A8ﷺ´👩\u200D \n");
    const unit = fc.oneof(awkward, fc.string({ unit: "binary", minLength: 1, maxLength: 1 }));
    const oneLine = (text) => fold(text).replace(/\s+/g, " ");
    fc.assert(
      fc.property(fc.string({ unit, minLength: 1 }), fc.nat(), fc.nat(5), (text, from, length) => {
        const letters = [...oneLine(text)];
        const term = letters
          .slice(from % letters.length)
          .slice(0, length + 1)
          .join("")
          .trim();
        fc.pre(term !== "");
        const ranges = matchRanges(text, [term]);
        expect(ranges).toHaveLength(oneLine(text).split(term).length - 1);
        for (const { start, end } of ranges) expect(oneLine(text.slice(start, end))).toContain(term);
      }),
      { numRuns: 3000 },
    );
  });
});
