import { parse as parseLeniently, printParseErrorCode, type ParseError } from "jsonc-parser";
import * as z from "zod/mini";
import { cleanText, decodeText, oneLine } from "./decode";
import { skipped, warning, type Problem } from "./problem";

/** Cleans a string from the owner's JSON and puts it on one line. */
export function line(text: string): string {
  return oneLine(cleanText(text));
}

/** Returns the parsed value, or a string that says where the syntax error is. */
function parseJson(text: string): { value: unknown } | string {
  const errors: ParseError[] = [];
  try {
    const value: unknown = parseLeniently(text, errors, {
      allowTrailingComma: true,
      allowEmptyContent: true,
    });
    if (!errors[0]) return { value: value === undefined ? {} : value };
    const words = printParseErrorCode(errors[0].error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    return `on line ${text.slice(0, errors[0].offset).split("\n").length} (${words})`;
  } catch {
    // The parser is recursive, so deep nesting overflows the stack.
    return "(nested too deeply)";
  }
}

/** Parses a hand-written JSON object, allowing comments and trailing commas. Returns no fields if it is invalid. */
export function parseLenientJson(
  path: string,
  bytes: Uint8Array,
  example: string,
  problems: Problem[],
): Map<string, unknown> {
  const { text, warnings } = decodeText(bytes);
  problems.push(...warnings.map((message) => warning(path, message)));
  const parsed = parseJson(text);
  if (typeof parsed === "string") {
    problems.push(
      skipped(path, `not valid JSON ${parsed}, so the defaults are used. Mend it to read like ${example}.`),
    );
    return new Map();
  }
  const object = z.record(z.string(), z.unknown()).safeParse(parsed.value);
  if (!object.success) problems.push(skipped(path, `not a JSON object. Write it like ${example}.`));
  return new Map(Object.entries(object.data ?? {}).filter(([name]) => name !== "$schema"));
}
