import { oneLine } from "../../model/decode";

/** Trusted markup. Templates print it as it is, and escape everything else. */
export class Html {
  constructor(readonly markup: string) {}
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};
const SPECIAL_IN_TEXT = /[&<>]/g;
const SPECIAL_ANYWHERE = /[&<>"']/g;

/** Escapes in one pass. This is faster than `replace`, which matters as every value of every page comes through here. */
function escapeAll(special: RegExp, text: string): string {
  let escaped = "";
  let done = 0;
  for (special.lastIndex = 0; special.test(text); done = special.lastIndex)
    escaped += text.slice(done, special.lastIndex - 1) + ENTITIES[text.charAt(special.lastIndex - 1)];
  return done === 0 ? text : escaped + text.slice(done);
}

/** Escapes text that goes between tags. */
export function escapeText(text: string): string {
  return escapeAll(SPECIAL_IN_TEXT, text);
}

/** Escapes text for any position, including attribute values. */
export function escapeHtml(text: string): string {
  return escapeAll(SPECIAL_ANYWHERE, text);
}

const WORD_SEPARATORS = /<\/?(?:br|p|li|ul|ol|hr|blockquote|th|td)/y;

/** Converts our own rendered status content to plain text, with a space for each line break or block. */
export function withoutTags(content: string): string {
  let text = "";
  for (let start = 0; start < content.length;) {
    const tag = content.indexOf("<", start);
    const end = tag < 0 ? -1 : content.indexOf(">", tag);
    text += content.slice(start, end < 0 ? content.length : tag);
    WORD_SEPARATORS.lastIndex = tag;
    if (tag >= 0 && WORD_SEPARATORS.test(content)) text += " ";
    start = end < 0 ? content.length : end + 1;
  }
  return text.includes("&")
    ? text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&")
    : text;
}

/** The same on one line, with single spaces. */
export function plainTextOf(content: string): string {
  return oneLine(withoutTags(content));
}
