import fc from "fast-check";
import { expect, it } from "vitest";
import { jsonValues } from "../../src/archive/json-records";

const SEEDED = { seed: 8, numRuns: 150 };
const lists = fc
  .array(fc.record({ value: fc.jsonValue(), text: fc.string({ unit: "grapheme" }) }))
  .map((it) => JSON.stringify(it));

it("gives what JSON.parse does, in any encoding and inside a script", () => {
  const wrappers = fc.constantFrom(["", ""], ["\uFEFF", "\r\n"], ["\uFEFFwindow.YTD.a.part0 = ", ";\n"]);
  fc.assert(
    fc.property(lists, wrappers, fc.boolean(), (json, [before, after], isWide) => {
      const file = Buffer.from(before + json + after, isWide && before ? "utf16le" : "utf8");
      expect([...jsonValues(file)]).toEqual(JSON.parse(json));
    }),
    SEEDED,
  );
});

it("gives whole records and then throws, wherever a file breaks off", () => {
  fc.assert(
    fc.property(lists, fc.nat(), (json, cut) => {
      const [file, read] = [Buffer.from(json), []];
      expect(() => {
        for (const value of jsonValues(file.subarray(0, cut % file.length))) read.push(value);
      }).toThrow();
      expect(read).toEqual(JSON.parse(json).slice(0, read.length));
    }),
    SEEDED,
  );
});

it("reads Windows-1252 and UTF-8 across chunks", () => {
  const long = "é書".repeat(40_000);
  const file = Buffer.concat([Buffer.from(`["${long}", `), Buffer.from('"Caf\xE9 \x80"]', "latin1")]);
  expect([...jsonValues(file)]).toEqual([long, "Café €"]);
});
