// What HTML shows, whichever markup it becomes. Some identifiers are made from text that was read by these rules.
import { attributeOf, type HtmlElement } from "./html";
import { linkableUrl } from "./link-markup";

export const UNREAD = /^(?:head|script|style|template|noscript|rp)$/;
export const PARAGRAPH =
  /^(?:p|div|blockquote|pre|h[1-6]|ul|ol|dl|table|figure|article|section|details|summary|hr)$/;
export const LINE = /^(?:li|dt|dd|tr|figcaption)$/;
export const EMBEDDED = /^(?:img|audio|video|source|iframe)$/;

/** Microblogs show the spaces that were typed, so only the source's own line breaks collapse. */
export function shownText(text: string, isAtLineStart: boolean, followsBreak: boolean): string {
  const collapsed = text.replace(/[ \t\r\n]+/g, (space) => (/[\r\n]/.test(space) ? " " : space));
  const isIndent = followsBreak && /^[ \t]{2,}\S/.test(text);
  return isAtLineStart && !isIndent ? collapsed.replace(/^[ \t]+/, "") : collapsed;
}

/** Mastodon hides parts of a long address in spans, so there the text says nothing that `href` does not. */
export function isShortenedLink(inside: readonly HtmlElement[]): boolean {
  return inside.some((it) => /\b(?:invisible|ellipsis)\b/.test(attributeOf(it, "class") ?? ""));
}

/** An emoji has no `source`, as its description says it all. */
export function pictureOf(element: HtmlElement, base?: string): { source?: string; description: string } {
  const isEmoji = /emoji|smiley/.test(attributeOf(element, "class") ?? "");
  return {
    source: isEmoji ? undefined : linkableUrl(attributeOf(element, "src"), base),
    description: attributeOf(element, "alt") ?? attributeOf(element, "title") ?? "",
  };
}
