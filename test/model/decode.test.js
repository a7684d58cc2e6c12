import fc from "fast-check";
import { expect, it } from "vitest";
import { cleanText, decodeText } from "../../src/model/decode";

const sequence = fc.constantFrom(
  "\x1B[31m",
  "\x1B[0m",
  "\x1B[38;2;255;0;0m",
  "\x1B[4:3m",
  "\x1B[?25l",
  "\x1B[K",
  "\x1B(B\x1B[m",
  "\x1B]0;a title\x07",
  "\x1B]8;;https://l.example/\x1B\\",
  "\x1BP+q544e\x1B\\",
  "\x1B=",
  "\x1B7",
);

it("drops a terminal's escape sequences whole, and nothing beside them", () => {
  const pieces = fc.array(fc.tuple(sequence, fc.oneof(fc.string(), fc.constantFrom("[31m", "m", "]"))));
  const property = fc.property(pieces, (pairs) => {
    const [pasted, words] = [pairs.flat().join(""), pairs.map(([, it]) => it).join("")];
    expect([cleanText(pasted), decodeText(Buffer.from(pasted)).text]).toEqual([words.trim(), words.trim()]);
  });
  fc.assert(property, { seed: 1 });
});

it.each([
  ["a\x1Bword", "aword"],
  ["\x1B]unended\nnext\x07", "]unended\nnext"],
  ["Ä\x9Bk", "Ä\x9Bk"],
])("keeps the words of %j, which holds no whole sequence", (text, kept) => {
  expect(cleanText(text)).toBe(kept);
});
