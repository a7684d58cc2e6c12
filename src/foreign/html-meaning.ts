// Rules for reading HTML, shared by both output markups. Some identifiers are derived from text read by these rules.
import { attributeOf, type HtmlElement } from "./html";
import { linkableUrl } from "./link-markup";

export const UNREAD = /^(?:head|script|style|template|noscript|rp)$/;
export const PARAGRAPH =
  /^(?:p|div|blockquote|pre|h[1-6]|ul|ol|dl|table|figure|article|section|details|summary|hr)$/;
export const LINE = /^(?:li|dt|dd|tr|figcaption)$/;
export const EMBEDDED = /^(?:img|audio|video|source|iframe)$/;

/** Collapses only the HTML source's own line breaks, because microblogs preserve typed spaces. */
export function shownText(text: string, isAtLineStart: boolean, followsBreak: boolean): string {
  const collapsed = text.replace(/[ \t\r\n]+/g, (space) => (/[\r\n]/.test(space) ? " " : space));
  const isIndent = followsBreak && /^[ \t]{2,}\S/.test(text);
  return isAtLineStart && !isIndent ? collapsed.replace(/^[ \t]+/, "") : collapsed;
}

/** Detects Mastodon's shortened links, which hide parts of the URL in spans. Their text adds nothing to `href`. */
export function isShortenedLink(inside: readonly HtmlElement[]): boolean {
  return inside.some((it) => /\b(?:invisible|ellipsis)\b/.test(attributeOf(it, "class") ?? ""));
}

/** Returns a picture's URL and description. An emoji gets no `source`, as its description replaces it. */
export function pictureOf(element: HtmlElement, base?: string): { source?: string; description: string } {
  const isEmoji = /emoji|smiley/.test(attributeOf(element, "class") ?? "");
  return {
    source: isEmoji ? undefined : linkableUrl(attributeOf(element, "src"), base),
    description: attributeOf(element, "alt") ?? attributeOf(element, "title") ?? "",
  };
}
