import * as z from "zod/mini";
import { quoted, skipped, warning, type Problem } from "./problem";
import { line, parseLenientJson } from "./lenient-json";
import type { Plural, Wording, WordName, Words } from "./words";

export const LANGUAGES = "languages";

/** Returns the language tags that apply to `language`, the most general first: `pt`, then `pt-BR`. */
function tagsFor(language: string): string[] {
  const parts = language.split("-");
  return parts.map((_, index) => parts.slice(0, index + 1).join("-"));
}

/** Returns the owner's translation files that apply to `language`, the most general first. */
export function languageFilesFor<File>(language: string, files: ReadonlyMap<string, File>): File[] {
  return tagsFor(language.toLowerCase()).flatMap((tag) =>
    [...files]
      .filter(([name]) => name.toLowerCase().replaceAll("_", "-") === `${tag}.json`)
      .map(([, file]) => file),
  );
}

function parseWord(value: unknown): string | Plural | undefined {
  const text = z.pipe(z.string(), z.transform(line));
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
      const word = parseWord(value);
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
