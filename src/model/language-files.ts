import * as z from "zod/mini";
import { quoted, skipped, warning, type Problem } from "./problem";
import { line, parseLenientJson } from "./lenient-json";
import type { Plural, Wording, WordName, Words } from "./words";

export const LANGUAGES = "languages";

/** The regions whose Chinese is Traditional, unless the tag names a script. */
const TRADITIONAL_CHINESE = /^zh-(?:TW|HK|MO)\b/i;

/** Returns the language tags that apply to `language`, the most general first: `pt`, then `pt-BR`. */
function tagsFor(language: string): string[] {
  const parts = language.split("-");
  const tags = parts.map((_, index) => parts.slice(0, index + 1).join("-"));
  return TRADITIONAL_CHINESE.test(language) ? tags.toSpliced(1, 0, "zh-Hant") : tags;
}

/** Returns the owner's translation files that apply to `language`, the most general first. */
export function languageFilesFor<File>(language: string, files: ReadonlyMap<string, File>): File[] {
  return tagsFor(language).flatMap((tag) =>
    [...files]
      .filter(([name]) => name.toLowerCase().replaceAll("_", "-") === `${tag.toLowerCase()}.json`)
      .map(([, file]) => file),
  );
}

/** Like `line`, but keeps a space at either end, which is part of a separator. */
function separator(text: string): string {
  return line(`¶${text}¶`).slice(1, -1);
}

function parseWord(name: string, value: unknown): string | Plural | undefined {
  const text = z.pipe(z.string(), z.transform(name === "listSeparator" ? separator : line));
  const form = z.optional(text);
  const plural = z.strictObject({ zero: form, one: form, two: form, few: form, many: form, other: text });
  return z.union([text, plural]).safeParse(value).data;
}

/**
 * Merges translations: the owner's override the shipped ones, which override English. `shipped` holds unparsed JSON by
 * language tag, so that only the language in use is parsed.
 */
export function chooseWords(
  language: string,
  shipped: Readonly<Record<string, string>>,
  own: readonly { path: string; bytes: Uint8Array }[],
  problems: Problem[],
): Wording {
  const tags = tagsFor(language).filter((tag) => Object.hasOwn(shipped, tag));
  const words = {} as Words;
  for (const tag of new Set(["en", ...tags])) Object.assign(words, JSON.parse(shipped[tag] ?? "{}"));
  let hasOwnWords = false;
  for (const { path, bytes } of own) {
    for (const [name, value] of parseLenientJson(path, bytes, '{"archive": "Arkiv"}', problems)) {
      const word = parseWord(name, value);
      if (!Object.hasOwn(words, name)) {
        problems.push(
          warning(
            path,
            `${quoted(name)} is no built-in word. The package's ${LANGUAGES}/en.json names them all.`,
          ),
        );
      } else if (word) {
        words[name as WordName] = word;
        hasOwnWords = true;
      } else {
        const fix =
          'Give some text, or plural forms such as {"one": "{count} note", "other": "{count} notes"}.';
        problems.push(skipped(path, `${quoted(name)} is not valid, so it is ignored. ${fix}`));
      }
    }
  }
  return { words, wordsLanguage: tags.length > 0 || hasOwnWords ? language : "en" };
}

/** In `en.json`, this word and all after it are used only by the owner's app. */
const FIRST_APP_WORD: WordName = "appMenu";

/** A page with a script holds all of the site's words, and its readers should not have to load those of the app. */
export function withoutAppWords({ words, wordsLanguage }: Wording): Wording {
  const entries = Object.entries(words);
  const end = entries.findIndex(([name]) => name === FIRST_APP_WORD);
  return { words: Object.fromEntries(entries.slice(0, end)) as Words, wordsLanguage };
}
