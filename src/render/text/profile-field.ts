import { linkAddresses } from "../../model/bare-links";
import { isWebAddress, LINK_MARKUP } from "../../model/links";
import type { ProfileField, PublishedField } from "../../model/site";
import { escapeHtml } from "./html";
import { withInlineLinks } from "./inline-links";

function isAddress(text: string): boolean {
  return isWebAddress(text) || /^(?:mailto|xmpp):[^\s<>]+@[^\s<>]+$/i.test(text);
}

/** Mastodon verifies a field only if it is one link, whose text is its whole address. */
function linkHtml(url: string): string {
  return `<a href="${escapeHtml(url)}" rel="me">${escapeHtml(url)}</a>`;
}

/** A value is plain text, in which addresses and mentions become links. */
export function publishedField({ name, value }: ProfileField): PublishedField {
  if (isAddress(value)) return { name, value, html: linkHtml(value), url: value };
  let html = "";
  // Split at what looks like markup, so that the only links in a part are those just found.
  for (const part of value.split(/([<>"])/)) {
    const linked = linkAddresses(part);
    let done = 0;
    for (const { 0: markup, 1: url = "", index } of linked.matchAll(LINK_MARKUP)) {
      html += escapeHtml(linked.slice(done, index)) + linkHtml(url);
      done = index + markup.length;
    }
    html += escapeHtml(linked.slice(done));
  }
  return { name, value, html: withInlineLinks(html, () => undefined) };
}
