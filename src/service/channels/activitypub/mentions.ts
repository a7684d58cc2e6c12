import { escapeHtml } from "../../../render/text/html";
import type { Addressee } from "./note-state";

/** Code, a link and any other tag come first, so that nothing inside them counts. The HTML is our own. */
const MENTION =
  /<(a|code)[ >].*?<\/\1>|<[^>]*>|(?<![\w@/])@\w[\w.-]{0,63}@[\w-]{1,63}(?:\.[\w-]{1,63}){0,8}(?::\d{1,5})?/gs;

/** Each as `@name@host`. */
export function mentionsIn(html: string): string[] {
  const found = [...html.matchAll(MENTION)].map(([it]) => it.toLowerCase());
  return [...new Set(found.filter((it) => /^@.*@(?:.*\.|localhost)/.test(it)))];
}

/** In the markup by which Mastodon knows a mention from a link. */
export function withMentionsLinked(html: string, addressees: readonly Addressee[]): string {
  return html.replace(MENTION, (written) => {
    const url = addressees.find(({ name }) => name === written.toLowerCase())?.url;
    return url
      ? `<span class="h-card"><a href="${escapeHtml(url)}" class="u-url mention">${written}</a></span>`
      : written;
  });
}
