import { oneLine } from "../../model/decode";

/** Markup that we made. Templates print it as it is, and escape everything else. */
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

/** In one pass, and quicker than `replace`: every value of every page comes through here. */
function escapeAll(special: RegExp, text: string): string {
  let escaped = "";
  let done = 0;
  for (special.lastIndex = 0; special.test(text); done = special.lastIndex)
    escaped += text.slice(done, special.lastIndex - 1) + ENTITIES[text.charAt(special.lastIndex - 1)];
  return done === 0 ? text : escaped + text.slice(done);
}

/** For text between tags. */
export function escapeText(text: string): string {
  return escapeAll(SPECIAL_IN_TEXT, text);
}

/** For text anywhere, attributes included. */
export function escapeHtml(text: string): string {
  return escapeAll(SPECIAL_ANYWHERE, text);
}

const PARTS_WORDS = /<\/?(?:br|p|li|ul|ol|hr|blockquote)/y;

/** The words of status content that we wrote, on one line. */
export function wordsOf(content: string): string {
  let text = "";
  for (let start = 0; start < content.length;) {
    const tag = content.indexOf("<", start);
    const end = tag < 0 ? -1 : content.indexOf(">", tag);
    text += content.slice(start, end < 0 ? content.length : tag);
    PARTS_WORDS.lastIndex = tag;
    if (tag >= 0 && PARTS_WORDS.test(content)) text += " ";
    start = end < 0 ? content.length : end + 1;
  }
  const plain = text.includes("&")
    ? text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&")
    : text;
  return oneLine(plain);
}
