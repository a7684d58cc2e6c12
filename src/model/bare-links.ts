import { LinkifyIt, REBuilder } from "linkify-it";
import { LINK_MARKUP } from "./links";

/** Word separators: quotes, brackets, the long dash, the ellipsis, and CJK punctuation, which no space follows. */
const WORD_SEPARATORS = "«»‹›‘‚“”„—―…\\u3001-\\u301B\\u301D-\\u301F\\uFE10-\\uFE6F\\uFF01-\\uFF64";
const QUOTES = ["«»", "“”", "„“", "「」", "『』", "《》", "（）"];
/** Invisible characters that get copied along with a URL, especially from right-to-left text. */
const INVISIBLE = /[\u200B\u200E\u200F\u202A-\u202E\u2066-\u2069\uFEFF]/;
const HIRAGANA_OR_EMOJI = /[\u3041-\u3096\u2700-\u27BF\uD83C-\uD83E]/;
const KOREAN_PARTICLE = /(?:[을를은는이가에와과의도]|에서|으?로|입니다)(?![가-힣])/;
const AFTER_ASCII_SEGMENT = /(?<=[/?#][!-~]{0,300}[a-z\d])/;

class Patterns extends REBuilder {
  /** Chinese and Japanese put no space before an address, so only a Latin letter or a digit joins it to a word. */
  override get_schema_search(): RegExp {
    return (this.cache.schema_search ??= /(^|[^\w@/])(https?:)/gi);
  }

  /** Allows underscores, because blog hosts make subdomains from user names. */
  override get_domain(): RegExp {
    const letter = this.get_pseudo_letter().source;
    return (this.cache.src_domain ??= new RegExp(`(?:${letter}(?:(?:[-_]|${letter}){0,61}${letter})?)`));
  }

  /** A path can hold words of any script. So after an ASCII segment, only characters that cannot start a word end it. */
  override get_path_terminator(): RegExp {
    const sentence = `(?=${HIRAGANA_OR_EMOJI.source}|${KOREAN_PARTICLE.source})${AFTER_ASCII_SEGMENT.source}`;
    return new RegExp(`${super.get_path_terminator().source}|${INVISIBLE.source}|${sentence}`);
  }

  /** Also allows in a path: punctuation inside a word, or next to the `_` that a wiki writes for a space. */
  override get_path_extra(): RegExp {
    const quoted = QUOTES.map(([open, close]) => `${open}[^\\s<>${open}${close}]{1,100}${close}`).join("|");
    const insideWord = `(?![\\0-\\x7F${WORD_SEPARATORS}])(?:${this.src_P})(?<!’(?=[\\u2E80-\\uD7FF]))(?=[_%]|${this.get_pseudo_letter().source})`;
    return (this.cache.src_path_extra ??= new RegExp(`(?<=_)(?:${quoted}|—(?=_))|${insideWord}|`));
  }
}

const LABEL = String.raw`[\p{L}\p{N}\p{M}_-]`;
const OTHER_SCRIPT = String.raw`(?![\p{sc=Latin}\0-\x7F])[\p{L}\p{S}\p{Cf}]`;

/** Matches an ASCII host directly followed by prose or a closing `_`. A later dot means that the host continues. */
const HOST_BEFORE_WORDS = new RegExp(
  String.raw`//(?:(?:${LABEL}{1,63}\.){1,10}?[a-zA-Z\d]{1,63}|localhost)(?::\d{1,5})?` +
    String.raw`(?=${OTHER_SCRIPT}|_{1,3}(?!${LABEL}))(?:(?<=\.(?:com|net|org))|(?!${LABEL}{1,63}\.${LABEL}))`,
  "uy",
);

/** Punctuation that linkify-it keeps in a URL when a bracket or a quote follows, as in "(see https://a.example/b.)". */
const ENDS_SENTENCE = ".,;:!?*";

export function withoutSentenceEnd(address: string): string {
  let { length } = address;
  while (length > 0 && ENDS_SENTENCE.includes(address.charAt(length - 1))) length--;
  return address.slice(0, length);
}

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}

function lengthAfterScheme(text: string, start: number, { re }: LinkifyIt): number {
  const host = matchAt(HOST_BEFORE_WORDS, text, start);
  const found = matchAt(re.get_http_validator(), host ?? text, host ? 0 : start) ?? "";
  return withoutSentenceEnd(found).length;
}

/** Finds `http` and `https` addresses, and nothing that only looks like a host name. */
export const addressFinder = new LinkifyIt({ fuzzyEmail: false, urlAuth: true, rebuilder: new Patterns() })
  .add("http:", { validate: lengthAfterScheme })
  .add("https:", { validate: lengthAfterScheme });

/** Matches an existing link, with any unclosed label, or else a run of characters that could contain a URL. */
const LINK_OR_WORD = new RegExp(`${LINK_MARKUP.source}(?:="[^\\n]*)?|[^\\s<>"]+`, "g");

function linkWord(word: string): string {
  if (word.startsWith("<") || !word.includes("://")) return word;
  let [linked, done] = ["", 0];
  for (const { index, lastIndex, raw } of addressFinder.match(word) ?? []) {
    linked += `${word.slice(done, index)}<${raw}>="${raw}"`;
    done = lastIndex;
  }
  return linked + word.slice(done);
}

/** Turns each bare URL in plain markup into a link whose label is the URL as typed. */
export function linkAddresses(text: string): string {
  return text.includes("://") ? text.replace(LINK_OR_WORD, linkWord) : text;
}

/** Reverses `linkAddresses` for editing, except where linking again would not restore the link. */
export function unlinkAddresses(text: string): string {
  const bare = text.replace(LINK_MARKUP, (link, url: string, label?: string) => (label === url ? url : link));
  return linkAddresses(bare) === linkAddresses(text) ? bare : text;
}
