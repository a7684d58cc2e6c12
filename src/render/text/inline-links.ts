// Finds hashtags and mentions in our own rendered content. They become links where pages are drawn, and not in the
// stored JSON-LD, whose `content` is released data.
import { byteLength } from "../../model/count";
import { escapeHtml } from "./html";

export interface Hashtag {
  kind: "hashtag";
  index: number;
  /** With its `#`. */
  written: string;
  /** The same for every spelling of the tag. */
  tag: string;
}

export interface Mention {
  kind: "mention";
  index: number;
  /** As `@name@host`. */
  written: string;
}

/** Links, code, tags and the rest of an address come first, so that nothing inside them counts. */
const CANDIDATE = /<(a|code)[ >].*?<\/\1>|<[^>]*>|:\/\/[^\s<、。！？，]*|[#＃@]/gs;
const MENTION = /(?<![\w@/])@\w[\w.-]{0,63}@(?:[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}|localhost\b)(?::\d{1,5})?/y;
/** Ends a version, as in `@types@1.2.3`. No host name's last label starts with a digit, but an IPv4 address's does. */
const VERSION = /@(?!\d+(?:\.\d+){3}(?::|$))[^@]*\.\d[\w-]*(?::\d+)?$/;
/** The usual case. It spares most pushes the time to compile the pattern for all scripts. */
const ASCII_HASHTAG = /(?<![^\s>(])#\w+(?![^\0-\x7F]|\w)/y;
/** A tag does not start inside a word, except in scripts that put no space between words. */
const HASHTAG =
  /(?:(?<![\p{L}\p{M}\p{N}_/=#＃]|&amp;)|(?<=[\u0E00-\u0EFF\u3040-\u9FFF]))[#＃](?!\p{M})[\p{L}\p{M}\p{Nd}_]+(?:[·・་\u200C\u200D][\p{L}\p{M}\p{Nd}_]+)*/uy;
/** A tag becomes a file name. */
const MAX_TAG_BYTES = 200;
/** Each tag costs a directory, a page and a feed, and the last two hold a copy of the status. */
const MAX_DISTINCT_TAGS = 100;

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

/** Returns the form of a name that ignores case and width, or undefined if the name, like `1`, cannot be a tag. */
export function normalizeTag(name: string): string | undefined {
  if (/^\w+$/.test(name))
    return /[a-z]/i.test(name) && name.length <= MAX_TAG_BYTES ? name.toLowerCase() : undefined;
  // By way of upper case, ß meets ss. The dot that lower case leaves on a Turkish İ is dropped.
  const tag = name
    .normalize("NFKC")
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replaceAll("i\u0307", "i")
    .replace(/[^\p{L}\p{M}\p{Nd}_·・་]|\uFE0F/gu, "")
    .normalize("NFC");
  return /\p{L}/u.test(tag) && byteLength(tag) <= MAX_TAG_BYTES ? tag : undefined;
}

/** Takes a whole status, as only its first `MAX_DISTINCT_TAGS` tags count, each as often as it is written. */
export function findInlineLinks(html: string): (Hashtag | Mention)[] {
  const found: (Hashtag | Mention)[] = [];
  if (!html.includes("#") && !html.includes("@") && !html.includes("＃")) return found;
  const tags = new Set<string>();
  CANDIDATE.lastIndex = 0;
  for (let match; (match = CANDIDATE.exec(html));) {
    const { 0: sign, index } = match;
    if (sign.length > 1) continue;
    const written =
      sign === "@"
        ? matchAt(MENTION, html, index)
        : (matchAt(ASCII_HASHTAG, html, index) ?? matchAt(HASHTAG, html, index));
    if (written === undefined) continue;
    CANDIDATE.lastIndex = index + written.length;
    if (sign === "@") {
      if (!VERSION.test(written.slice(1))) found.push({ kind: "mention", index, written });
      continue;
    }
    const tag = normalizeTag(written.slice(1));
    if (!tag) continue;
    if (tags.size < MAX_DISTINCT_TAGS) tags.add(tag);
    if (tags.has(tag)) found.push({ kind: "hashtag", index, written, tag });
  }
  return found;
}

export function hashtagsIn(html: string): Hashtag[] {
  return findInlineLinks(html).filter((it) => it.kind === "hashtag");
}

/** Each account once, as `@name@host` in lower case. */
export function mentionsIn(html: string): string[] {
  const mentions = findInlineLinks(html).filter(({ kind }) => kind === "mention");
  return [...new Set(mentions.map(({ written }) => written.toLowerCase()))];
}

/** Replaces each hashtag and mention by the markup that `markupOf` returns. */
export function replaceInlineLinks(html: string, markupOf: (found: Hashtag | Mention) => string): string {
  let [linked, done] = ["", 0];
  for (const found of findInlineLinks(html)) {
    linked += html.slice(done, found.index) + markupOf(found);
    done = found.index + found.written.length;
  }
  return linked + html.slice(done);
}

/** The hook cannot ask a server where an account's page is. Most servers, and this one, answer at `/@name`. */
function profileAddress(mention: string): string {
  const [, name = "", host = ""] = mention.split("@");
  return `https://${host.toLowerCase()}/@${name}`;
}

/** A tag that has no address stays text. */
export function withInlineLinks(html: string, addressOfTag: (tag: string) => string | undefined): string {
  return replaceInlineLinks(html, (found) => {
    if (found.kind === "mention")
      return `<a class="mention" href="${profileAddress(found.written)}" rel="noreferrer">${found.written}</a>`;
    const address = addressOfTag(found.tag);
    return address === undefined
      ? found.written
      : `<a class="hashtag" href="${escapeHtml(address)}" rel="tag">${found.written}</a>`;
  });
}
