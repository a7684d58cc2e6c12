import { expect, it } from "vitest";
import { withField } from "../../src/model/edit-jsonc";

it.each([
  ['{\n  // Why\n  "a": 1,\n  "b": 2\n}', undefined, '{\n  // Why\n  "b": 2\n}'],
  ['{\n  "b": 2, // Of b\n  "a": [\n    1\n  ]\n}', undefined, '{\n  "b": 2 // Of b\n}'],
  ['{"a": 1 /* , */, "b": 2, "a": 3}', undefined, '{ /* , */ "b": 2 }'],
  ['{"b": {"a": 1}}', undefined, '{"b": {"a": 1}}'],
  ['{"a": /* Why */ 1} // End', "x", '{"a": /* Why */ "x"} // End'],
  ['{\n  "b": 2 // Of b\n}\n', 1, '{\n  "b": 2, // Of b\n  "a": 1\n}\n'],
  ['{\r\n\t"b": 2,\r\n}', [1], '{\r\n\t"b": 2,\r\n\t"a": [\r\n\t\t1\r\n\t]\r\n}'],
  ["// Nothing yet", 1, '// Nothing yet\n{\n  "a": 1\n}'],
  ["", 1, '{\n  "a": 1\n}'],
])("changes one field of %j, and keeps every comment in its place", (text, value, expected) => {
  expect(withField(text, "a", value)).toBe(expected);
});
