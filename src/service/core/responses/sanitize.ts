// What a stranger sends becomes text of a bounded length before anything is stored.
import { htmlToMarkup } from "../../../foreign/html-to-markup";
import { cleanText, oneLine } from "../../../model/decode";
import { parseTime, utcDateTime } from "../../../model/time";
import { excerpt } from "../../../render/text/excerpt";

const MAX_LENGTH = { html: 100_000, text: 5000, line: 100 };
/** These could make a name or a line read as another. */
const DIRECTION_OVERRIDES = /[\u202A-\u202E\u2066-\u2069]/g;

function cleaned(text: string, length: number): string {
  return cleanText(excerpt(cleanText(text.replace(DIRECTION_OVERRIDES, "")), length));
}

export function sanitizeLine(text: string, length = MAX_LENGTH.line): string {
  return cleaned(oneLine(text.slice(0, MAX_LENGTH.html)), length);
}

/** In plain markup. */
export function sanitizeText(words: { html: string; base?: string } | { plain: string }): string {
  const text = "html" in words ? htmlToMarkup(words.html.slice(0, MAX_LENGTH.html), words.base) : words.plain;
  return cleaned(text, MAX_LENGTH.text);
}

/** Now, if it gives none, or one that has not come yet. */
export function sanitizeTime(written = ""): string {
  const time = parseTime(written.slice(0, MAX_LENGTH.line));
  return time && time.instant <= Date.now() ? time.created : utcDateTime(Date.now());
}
