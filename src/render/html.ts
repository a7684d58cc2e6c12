import { oneLine } from "../model/decode";

/** Markup that we made. Templates print it as it is, and escape everything else. */
export class Html {
  constructor(readonly markup: string) {}
}

/** For text between tags. */
export function escapeText(text: string): string {
  return /[&<>]/.test(text)
    ? text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")
    : text;
}

/** For text anywhere, attributes included. */
export function escapeHtml(text: string): string {
  return /[&<>"']/.test(text) ? escapeText(text).replaceAll('"', "&quot;").replaceAll("'", "&#39;") : text;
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
