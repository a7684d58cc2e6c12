import { escapeHtml } from "../../../render/text/html";
import { hashtagsIn, replaceInlineLinks } from "../../../render/text/inline-links";
import { withTablesAsLines } from "../../../render/text/table-lines";
import type { PostContent } from "../../wire/posts";
import type { JsonObject } from "./json";
import type { Addressee } from "./note-state";

interface Words extends Pick<PostContent, "html" | "title" | "summary" | "language"> {
  addressees: readonly Omit<Addressee, "inbox">[];
  /** Returns the address of a tag's page. Without it, tags stay text. */
  addressOfTag?: (tag: string) => string;
  /** Paragraphs to put before and after the text. */
  before?: string;
  after?: string;
}

/** In the markup by which Mastodon knows a mention and a tag from a link. */
function withLinks({ html, addressees, addressOfTag }: Words): string {
  // Mastodon removes the tags of a table, which would run its cells together.
  return replaceInlineLinks(withTablesAsLines(html), (found) => {
    const { written } = found;
    if (found.kind === "hashtag") {
      const href = addressOfTag && escapeHtml(addressOfTag(found.tag));
      return href
        ? `<a href="${href}" class="mention hashtag" rel="tag">#<span>${written.slice(1)}</span></a>`
        : written;
    }
    const url = addressees.find(({ name }) => name === written.toLowerCase())?.url;
    return url
      ? `<span class="h-card"><a href="${escapeHtml(url)}" class="u-url mention">${written}</a></span>`
      : written;
  });
}

/** The properties of a note that hold what its author wrote. */
export function noteWords(words: Words): JsonObject {
  const { html, title, summary, language, addressees, addressOfTag, before = "", after = "" } = words;
  const content = `${title ? `<p><strong>${escapeHtml(title)}</strong></p>` : ""}${before}${withLinks(words)}${after}`;
  const hashtags = new Map(
    addressOfTag ? hashtagsIn(html).map(({ tag, written }) => [addressOfTag(tag), written]) : [],
  );
  const tags = [
    ...addressees.map(({ id, name }) => ({ type: "Mention", href: id, name })),
    ...[...hashtags].map(([href, written]) => ({ type: "Hashtag", href, name: `#${written.slice(1)}` })),
  ];
  return {
    // Mastodon reads this as text and others as HTML, so a word joiner keeps a tag from opening.
    summary: summary?.replace(/<(?=[a-z/!?])/gi, "<\u2060"),
    sensitive: summary !== undefined,
    content,
    contentMap: language && { [language]: content },
    tag: tags.length > 0 ? tags : undefined,
  };
}
