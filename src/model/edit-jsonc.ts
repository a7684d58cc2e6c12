// The library's own `modify` drops the comments around a field that it removes, and moves a comment at the end of a
// line to a field that it adds.
import { createScanner, parseTree, type Node } from "jsonc-parser";

function endOf({ offset, length }: Node): number {
  return offset + length;
}

function fieldsOf(text: string): Node[] {
  return parseTree(text, [], { allowTrailingComma: true })?.children ?? [];
}

function commaAfter(text: string, field: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(field));
  scanner.scan();
  return text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : undefined;
}

function removeField(text: string, field: Node, previous: Node | undefined): string {
  const without = (from: string, at: number | undefined): string =>
    at === undefined ? from : from.slice(0, at) + from.slice(at + 1);
  const comma = commaAfter(text, field);
  const [before, after] = [text.slice(0, field.offset), without(text, comma).slice(endOf(field))];
  const hasOwnLine = /\n[ \t]*$/.test(before) && /^[ \t]*\r?\n/.test(after);
  const rest = hasOwnLine ? before.replace(/[ \t]*$/, "") + after.replace(/^[^\n]*\n/, "") : before + after;
  return comma === undefined && previous ? without(rest, commaAfter(text, previous)) : rest;
}

function addField(text: string, written: string, newline: string): string {
  const root = parseTree(text, [], { allowTrailingComma: true });
  if (!root) return addField(`${text.trimEnd()}${newline}{}`.trimStart(), written, newline);
  const [last, close] = [root.children?.at(-1), endOf(root) - 1];
  const added = text.slice(0, close).trimEnd() + newline + written + newline + text.slice(close);
  if (!last || commaAfter(text, last) !== undefined) return added;
  return `${added.slice(0, endOf(last))},${added.slice(endOf(last))}`;
}

/** Sets a field of a valid JSON object that may have comments, or removes it if `value` is undefined. */
export function withField(text: string, name: string, value: unknown): string {
  const fields = fieldsOf(text);
  // Of two with one name, the last counts.
  const index = fields.findLastIndex(({ children }) => children?.[0]?.value === name);
  const field = fields[index];
  if (value === undefined)
    return field ? withField(removeField(text, field, fields[index - 1]), name, value) : text;
  const [indent, newline] = [/^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ", text.includes("\r\n") ? "\r\n" : "\n"];
  const json = JSON.stringify(value, undefined, indent).replaceAll("\n", newline + indent);
  const old = field?.children?.[1];
  if (old) return text.slice(0, old.offset) + json + text.slice(endOf(old));
  return addField(text, `${indent}${JSON.stringify(name)}: ${json}`, newline);
}
