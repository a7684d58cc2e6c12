import { parseUrl } from "../model/parse-url";
import { oneLine } from "../model/decode";
import { isSafeLink, LINK_MARKUP } from "../model/links";

/** Returns `url` in a form that status markup can hold, or undefined if it must not be linked to. */
export function linkableUrl(url: string | undefined, base?: string): string | undefined {
  const written = url?.trim().replace(/[\s<>]/g, encodeURIComponent);
  if (!written) return undefined;
  const whole = /^[a-z][a-z0-9+.-]*:/i.test(written) ? written : (parseUrl(written, base)?.href ?? written);
  return isSafeLink(whole) ? whole : undefined;
}

/** A link in status markup. A label can hold no straight quote, so it gets a curly one. */
export function linkMarkup(url: string, label = ""): string {
  const words = oneLine(label)
    .replace(/(?<=^|\s)"/g, "“")
    .replaceAll('"', "”");
  return words === "" || words === url || words === `<${url}>` ? `<${url}>` : `<${url}>="${words}"`;
}

/** Plain markup shows a link that has no label in angle brackets. This gives each its address as the label. */
export function labelBareLinks(text: string): string {
  return text.replace(LINK_MARKUP, (found, url: string, label?: string) =>
    label === undefined && isSafeLink(url) ? `${found}="${url.replaceAll('"', "%22")}"` : found,
  );
}

/** Stops before closing punctuation, and before the full-width kind that follows with no space. */
export const BARE_URL = /(?<![\w@/])https?:\/\/[^\s<>"，。、！？）」]+/g;

export function trimUrl(url: string): string {
  let end = url.length;
  let unopened = url.split(")").length - url.split("(").length;
  while (/[.,;:!?'’”\]`*]/.test(url[end - 1] ?? "") || (url[end - 1] === ")" && unopened-- > 0)) end--;
  return url.slice(0, end);
}

/** Links the bare URLs in plain text, as its original service did. Existing links in status markup are unchanged. */
export function linkBareUrls(text: string): string {
  return text.replace(new RegExp(`${LINK_MARKUP.source}|${BARE_URL.source}`, "g"), (found) => {
    const url = trimUrl(found);
    return found.startsWith("<") || url.endsWith("//") ? found : linkMarkup(url) + found.slice(url.length);
  });
}

export const MARKDOWN_LINK = /!?\[([^[\]\n]*)\]\(((?:[^\s()]|\([^\s()]*\))+)(?: "[^"\n]*")?\)/g;

/** Like `linkBareUrls`, and also converts Markdown's links and images. Other Markdown is readable as it is. */
export function linkMarkdown(text: string): string {
  const link = (found: string, label: string, target: string): string => {
    const url = linkableUrl(target);
    return url ? linkMarkup(url, label) : found;
  };
  return linkBareUrls(text.replace(MARKDOWN_LINK, link));
}
