import { oneLine } from "../model/decode";
import { labelOf, words, type Inline, type Link, type Mark } from "./blocks";
import { characterReference, escapeMarkdown, escapeWithin } from "./markdown-escape";
import { cleaned, tokensOf, type Token } from "./markdown-tokens";

const AUTOLINK = /^[a-z][a-z\d+.-]{1,31}:/i;
const SPACE = /^[\t\n\p{Zs}]$/u;
const SPACE_OR_PUNCTUATION = /^[\t\n\p{Zs}\p{P}\p{S}]?$/u;
/** The parser stops recognising links at about twice this many open brackets. */
const MAX_BRACKETS = 8;

/** A token as it will be written. Only literal text can have its first and last character written as references. */
interface Part {
  token: Token;
  text: string;
  /** The markup before and after `text`. */
  head: string;
  tail: string;
}

export function backticksAround(code: string, least: number): string {
  let length = least;
  for (const [run] of code.matchAll(/`+/g)) length = Math.max(length, run.length + 1);
  return "`".repeat(length);
}

function codeSpan(code: string): string {
  const isPadded = code.startsWith(" ") && code.endsWith(" ") && /[^ ]/.test(code);
  const pad = isPadded || code.startsWith("`") || code.endsWith("`") ? " " : "";
  const backticks = backticksAround(code, 1);
  return backticks + pad + code + pad + backticks;
}

export function markdownLink(link: Link): string {
  const url = cleaned(link.url);
  const title = oneLine(cleaned(link.title ?? ""));
  const shown = cleaned(labelOf(link)).trim();
  const isPlainLabel = link.label.every(({ kind, marks }) => kind === "text" && marks.length === 0);
  // The renderer refuses a link to `std::vector` unless its second colon is encoded.
  const target = url.replace(/^([^:]*:):/, "$1%3A");
  if ((shown === "" || (shown === url && isPlainLabel)) && !title && target === url && AUTOLINK.test(url))
    return `<${url}>`;
  const label = markdownInlines(shown === "" ? [words(url)] : link.label, "label");
  return `[${label}](${escapeWithin(target, "()")}${title && ` "${escapeWithin(title, '"')}"`})`;
}

/** Adjacent asterisks for emphasis and strong emphasis can pair up wrongly, so emphasis then uses underscores. */
function delimitersFor(tokens: readonly Token[]): Record<Mark, string> {
  const isStarred = (token: Token | undefined): boolean =>
    !!token && "mark" in token && token.mark !== "strike";
  const touch = tokens.some((token, index) => isStarred(token) && isStarred(tokens[index + 1]));
  return { strong: "**", em: touch ? "_" : "*", strike: "~~" };
}

function liveCharacters(tokens: readonly Token[], isLabel: boolean): string {
  const text = tokens.map((it) => (it.kind === "text" ? it.text : "")).join("");
  const count = (sign: string): number => text.split(sign).length - 1;
  const hasMarks = tokens.some(({ kind }) => kind === "open");
  const paired = ["*", "_"].filter((sign) => hasMarks || count(sign) > 1).join("");
  if (!isLabel) return `${paired}:${count("[") > MAX_BRACKETS ? "[" : ""}`;
  // A URL inside a label is not linked, but the parser's search for the label's end can mistake it for a link.
  return `${paired}[]${tokens.length > 1 || /[[\]\\`<("'{]/.test(text) ? ":" : ""}`;
}

function firstCharacter(part: Part | undefined): string {
  return [...(part ? part.head || part.text || part.tail : "").slice(0, 2)][0] ?? "";
}

function lastCharacter(part: Part | undefined): string {
  return [...(part ? part.tail || part.text || part.head : "").slice(-2)].at(-1) ?? "";
}

/** Whether CommonMark's flanking rules disable a delimiter, unless the letter outside it is written as a reference. */
function isBlockedByFlanking(delimiter: string, inside: string, outside: string): boolean {
  const needsBoundary = delimiter === "_" || (SPACE_OR_PUNCTUATION.test(inside) && !SPACE.test(inside));
  return needsBoundary && !SPACE_OR_PUNCTUATION.test(outside);
}

/**
 * Unblocks delimiters. A reference counts as punctuation and can block the next delimiter out, so this runs in both
 * directions.
 */
function unblockDelimiters(parts: readonly Part[]): void {
  for (const [index, { token, text }] of [...parts.entries()].reverse()) {
    const [before, outside] = [parts[index - 1], lastCharacter(parts[index - 1])];
    if (
      before &&
      token.kind === "open" &&
      isBlockedByFlanking(text, firstCharacter(parts[index + 1]), outside)
    )
      [before.text, before.tail] = [before.text.slice(0, -outside.length), characterReference(outside)];
  }
  for (const [index, { token, text }] of parts.entries()) {
    const [after, outside] = [parts[index + 1], firstCharacter(parts[index + 1])];
    if (
      after &&
      token.kind === "close" &&
      isBlockedByFlanking(text, lastCharacter(parts[index - 1]), outside)
    )
      [after.head, after.text] = [characterReference(outside), after.text.slice(outside.length)];
  }
}

/** The Markdown of a paragraph, a link's label or a table's cell. */
export function markdownInlines(
  inlines: readonly Inline[],
  place: "paragraph" | "label" | "cell" = "paragraph",
): string {
  const isLabel = place === "label";
  const tokens = tokensOf(inlines, isLabel);
  const [delimiters, live] = [delimitersFor(tokens), liveCharacters(tokens, isLabel)];
  const textOf = (token: Token): string => {
    if ("mark" in token) return delimiters[token.mark];
    if (token.kind === "link") return markdownLink(token.link);
    return token.kind === "code" ? codeSpan(token.text) : token.text;
  };
  const parts = tokens.map((token) => ({ token, text: textOf(token), head: "", tail: "" }));
  unblockDelimiters(parts);
  const written = parts.map(({ token, text, head, tail }, index) => {
    if (token.kind !== "text") return text;
    const precedesLink = parts[index + 1]?.text.startsWith("[") ?? false;
    return (
      head +
      escapeMarkdown(text, { startsLine: index === 0 && place === "paragraph", precedesLink, live }) +
      tail
    );
  });
  return written.join("");
}
