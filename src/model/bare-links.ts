import { LinkifyIt, REBuilder } from "linkify-it";
import { LINK_MARKUP } from "./links";

/** Chinese and Japanese put no space before an address, so only a Latin letter or a digit joins it to a word. */
class Patterns extends REBuilder {
  override get_schema_search(): RegExp {
    return (this.cache.schema_search ??= /(^|[^\w@/])(https?:)/gi);
  }
}

/** The library keeps these when a bracket or a quote follows, as in "(see https://a.example/b.)". */
const ENDS_SENTENCE = ".,;:!?*";

function lengthAfterScheme(text: string, start: number, { re }: LinkifyIt): number {
  const pattern = re.get_http_validator();
  pattern.lastIndex = start;
  const found = pattern.exec(text)?.[0] ?? "";
  let length = found.length;
  while (length > 0 && ENDS_SENTENCE.includes(found.charAt(length - 1))) length--;
  return length;
}

/** Finds `http` and `https` addresses, and nothing that only looks like a host name. */
export const addressFinder = new LinkifyIt({ fuzzyEmail: false, urlAuth: true, rebuilder: new Patterns() })
  .add("http:", { validate: lengthAfterScheme })
  .add("https:", { validate: lengthAfterScheme });

/** A link, with any label that was left open, or else a run of what an address and its label may hold. */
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

/** Makes each bare address of plain markup a link that reads as it was typed, with no brackets added. */
export function linkAddresses(text: string): string {
  return text.includes("://") ? text.replace(LINK_OR_WORD, linkWord) : text;
}

/** Undoes `linkAddresses` for the editor, unless a link would then not come back. */
export function unlinkAddresses(text: string): string {
  const bare = text.replace(LINK_MARKUP, (link, url: string, label?: string) => (label === url ? url : link));
  return linkAddresses(bare) === linkAddresses(text) ? bare : text;
}
