import { decodeHTML, escapeUTF8 } from "entities";

/** The other records of an export that a post can refer to, by id. */
export interface RelatedRecords {
  uploads: ReadonlyMap<string, { url: string; parent: string }>;
  /** Reusable blocks, as stored. */
  blocks: ReadonlyMap<string, string>;
}

/** Shortcodes and blocks that show their content only to some readers, or to none. */
const HIDING =
  /\[\/[\w-]{0,30}(?:private|member|restrict|protect|hid(?:e|den)|logged|subscri|access|paywall|password|premium)[\w-]{0,30}\]|<!-- wp:(?:jetpack\/paywall|premium-content\/)|"blockVisibility":false/i;

const SOURCE_CODE = /(?<!\[)\[(code|sourcecode)(?:\s[^[\]]*)?\]((?:(?!\[\1[\s\]])[^])*?)\[\/\1\]/g;
const EMBED = /(?<!\[)\[(?:embed|youtube|vimeo)(?:\s[^[\]]*)?\]([^[\]]*)\[\/\w+\]/g;
const CAPTIONED_PICTURE = /\[(?:wp_)?caption(?:\s[^[\]]*)?\]\s*(?:<a [^<>]*>)?<img [^<>]*>(?:<\/a>)?/g;
const SHORTCODE = /(\[?)\[(\/?)([a-z][\w-]*)([\s=/][^[\]]*)?\](\]?)/gi;
const PLAYER = /^(?:audio|video|embed|youtube|vimeo|soundcloud|spotify|gist|tweet|instagram|googlemaps)$/;
/** Forms name the owner's e-mail address, which readers never saw. */
const FORM = /^(?:contact-(?:form|field)|wpforms|gravityform)/;

const BLOCK_TAG =
  /^<\/?(?:p|div|h[1-6]|[uod]l|li|d[dt]|blockquote|pre|table|t(?:head|body|foot|[rdh])|caption|figure|figcaption|section|article|aside|details|summary|hr)\b/i;
/** Elements in which line breaks are either invisible or already preserved. */
const NOT_PROSE =
  /(<pre\b[^]*?(?:<\/pre>|$)|<script\b[^]*?(?:<\/script>|$)|<style\b[^]*?(?:<\/style>|$)|<\/?[a-z][^<>]*>)/i;

export function hidesPart(stored: string): boolean {
  return HIDING.test(stored);
}

function attributeIn(attributes: string, name: string): string | undefined {
  const match = new RegExp(`\\s${name}=(?:"([^"]*)"|'([^']*)'|(\\S+))`).exec(attributes);
  return match?.slice(1).find((value) => value !== undefined);
}

function galleryHtml(attributes: string, postId: string, { uploads }: RelatedRecords): string {
  const ids = (attributeIn(attributes, "ids") ?? attributeIn(attributes, "include"))?.match(/\d+/g);
  const shown =
    ids?.map((id) => uploads.get(id)) ?? [...uploads.values()].filter((it) => it.parent === postId);
  return `<p>${shown.flatMap((it) => (it ? [`<img src="${escapeUTF8(it.url)}">`] : [])).join("<br>")}</p>`;
}

/**
 * Expands shortcodes. A plugin's pair, such as `[vc_row]`, is replaced by its content. Other brackets may be the
 * author's own, so they stay.
 */
function expandShortcodes(stored: string, postId: string, library: RelatedRecords): string {
  const closed = new Set([...stored.matchAll(/\[\/([\w-]+)\]/g)].map(([, name]) => name));
  let caption = "";
  const expand = (name: string, isEnd: boolean, attributes: string): string | undefined => {
    if (name === "caption" || name === "wp_caption") {
      if (isEnd) return `<figcaption>${caption}</figcaption></figure>`;
      caption = attributeIn(attributes, "caption") ?? "";
      return "<figure>";
    }
    if (name === "gallery" && !isEnd) return galleryHtml(attributes, postId, library);
    const address = PLAYER.test(name) ? /https?:\/\/[^\s"'<>]+/.exec(attributes)?.[0] : undefined;
    if (address && /^(?:audio|video)$/.test(name)) return `<p><${name} src="${address}"></${name}></p>`;
    if (address) return `<p>${address}</p>`;
    return (closed.has(name) && /[_-]/.test(name)) ||
      FORM.test(name) ||
      (isEnd && /^(?:audio|video)$/.test(name))
      ? ""
      : undefined;
  };
  const replace = (
    found: string,
    before: string,
    slash: string,
    name: string,
    rest = "",
    after = "",
  ): string => {
    if (before && after) return found.slice(1, -1);
    const html = expand(name, slash === "/", rest);
    return html === undefined ? found : before + html + after;
  };
  return stored
    .replace(EMBED, "<p>$1</p>")
    .replace(CAPTIONED_PICTURE, "$&<br>")
    .split(/(<pre\b[^]*?(?:<\/pre>|$)|<code\b[^]*?(?:<\/code>|$))/i)
    .map((part, index) => (index % 2 === 1 ? part : part.replace(SHORTCODE, replace)))
    .join("");
}

/** The classic editor stores a blank line between paragraphs, and a line break as itself. */
function withBreaks(stored: string): string {
  const parts = stored.split(NOT_PROSE);
  const addBreaks = (prose: string, before = "", after = ""): string =>
    prose.replace(/[ \t\n]+/g, (space, start: number) => {
      const [isFirst, isLast] = [start === 0, start + space.length === prose.length];
      const lines = space.split("\n").length - 1;
      if (lines === 0) return space;
      if ((isFirst && BLOCK_TAG.test(before)) || (isLast && BLOCK_TAG.test(after))) return "\n";
      return lines > 1 ? "<br><br>" : isFirst && /^<br\b/i.test(before) ? "\n" : "<br>";
    });
  return parts
    .map((part, index) => (index % 2 === 1 ? part : addBreaks(part, parts[index - 1], parts[index + 1])))
    .join("");
}

/** Converts a post as WordPress stores it to the HTML that it served. */
export function storedToHtml(stored: string, postId: string, library: RelatedRecords): string {
  const bare = stored
    .replace(/<!-- wp:block \{"ref":(\d+)[^<>]*\/-->/g, (_, id: string) => library.blocks.get(id) ?? "")
    .replace(/\r\n?/g, "\n")
    .replace(SOURCE_CODE, (_, __, code: string) => `<pre>${escapeUTF8(decodeHTML(code))}</pre>`)
    .replaceAll("<!--nextpage-->", "\n\n")
    .replace(/<!--[^]*?(?:-->|$)/g, "");
  const html = expandShortcodes(bare, postId, library);
  // The block editor stores its paragraphs as HTML.
  return stored.includes("<!-- wp:") && /<p[\s>]/.test(html) ? html : withBreaks(html);
}
