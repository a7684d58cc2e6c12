/** The context of a run of literal text. Its neighbours are unknown, so its edges are escaped conservatively. */
export interface EscapeContext {
  startsLine: boolean;
  precedesLink: boolean;
  /** Which of `*`, `_`, `[`, `]` and `:` could be parsed as markup in this paragraph or label. */
  live: string;
}

const SPECIAL = /\*+|_+|~+|[\\`[\]<(]|&(?=#?\w{1,32};)|(?<=https?):(?=\/\/)|!$/gi;
const BLOCK_START =
  /(^|\n)(?:(\d{1,9})(?=[.)](?:[ \t\n]|$))|(?=>|(?:#{1,6}|[+*-])(?:[ \t\n]|$)|-[- \t]*(?:\n|$)))/g;
/** Matches before a line such as `|---|:-:|`, which would make the line above it the head of a table. */
const DELIMITER_ROW = /(^|\n)(?=[|:-])(?=[|: \t]*-[-|: \t]*(?:\n|$))/g;
/** Matches a `<` that cannot start an autolink: no scheme or `@` follows, or it is a name such as `<std::vector>`. */
const NO_AUTOLINK = /<(?:[^\s<>:@]*[\s>]|[a-z]\w*(?:::[a-z_]\w*)+>)/iy;
const WORD_CHARACTER = /[\p{L}\p{N}]/u;

export function characterReference(character: string): string {
  return `&#${character.codePointAt(0)};`;
}

function isMarkup(
  found: string,
  index: number,
  text: string,
  { live, precedesLink }: EscapeContext,
): boolean {
  const [sign, before, after] = [found.charAt(0), text.charAt(index - 1), text.charAt(index + found.length)];
  const standsAlone = before === " " && after === " ";
  switch (sign) {
    case "\\":
      return !/[\p{L}\p{N} ]/u.test(after);
    case "*":
      return live.includes(sign) && !standsAlone;
    case "_":
      return live.includes(sign) && !standsAlone && ![before, after].every((it) => WORD_CHARACTER.test(it));
    case "~":
      return found.length > 1 || before === "" || after === "";
    case "[":
    case "]":
    case ":":
      return live.includes(sign);
    case "(":
      return before === "]";
    case "!":
      return precedesLink;
    case "<":
      NO_AUTOLINK.lastIndex = index;
      return !NO_AUTOLINK.test(text);
    default:
      return true;
  }
}

/** Escapes `text` for Markdown, with a backslash only where a character could be parsed as markup. */
export function escapeMarkdown(text: string, surroundings: EscapeContext): string {
  const escapeAtLineStart = (found: string, lineBreak: string): string =>
    lineBreak !== "" || surroundings.startsLine ? `${found}\\` : found;
  return text
    .replace(SPECIAL, (found, index: number) =>
      isMarkup(found, index, text, surroundings) ? found.replace(/./g, "\\$&") : found,
    )
    .replace(BLOCK_START, escapeAtLineStart)
    .replace(DELIMITER_ROW, escapeAtLineStart)
    .replace(/(?<=\n)[ \t]/g, characterReference);
}

/** Escapes a link's target or title, in which only `delimiters`, backslashes and character references are special. */
export function escapeWithin(text: string, delimiters: "()" | '"'): string {
  return text.replace(new RegExp(`[\\\\${delimiters}]|&(?=#?\\w{1,32};)`, "g"), "\\$&");
}
