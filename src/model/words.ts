import type english from "../../languages/en.json";
import { formatNumber } from "./count";
import { digitWriterFor, localesFor } from "./digits";

export type WordName = keyof typeof english;
/** A translation for each of CLDR's plural categories. */
export type Plural = Partial<Record<Intl.LDMLPluralRule, string>> & { other: string };
export type Words = Record<WordName, string | Plural>;

/** The translations of the built-in strings that a site uses. */
export interface Wording {
  words: Words;
  /** The language of `words`: the site's, unless there is no translation for it. */
  wordsLanguage: string;
}

export type WordValues = Readonly<Record<string, string | number>>;

interface NumberRules {
  format: (count: number) => string;
  category: (count: number) => Intl.LDMLPluralRule;
  /** Rewrites the digits of a number that is no count, and so is not grouped. */
  digits: (text: string) => string;
}

const numberRulesByLanguage = new Map<string, NumberRules>();

/** Returns a language's plural and number rules. English avoids Intl, which is slow to load. */
function createNumberRules(language: string): NumberRules {
  const digits = digitWriterFor(language);
  if (/^en\b/.test(language))
    return { digits, format: formatNumber, category: (count) => (count === 1 ? "one" : "other") };
  const [numbers, plurals] = [
    new Intl.NumberFormat(localesFor(language)),
    new Intl.PluralRules([language, "en"]),
  ];
  return { digits, format: (count) => numbers.format(count), category: (count) => plurals.select(count) };
}

export function numberRulesFor(language: string): NumberRules {
  const rules = numberRulesByLanguage.get(language) ?? createNumberRules(language);
  numberRulesByLanguage.set(language, rules);
  return rules;
}

/** Replaces each `{name}` with its value. Placeholders inside a value are not expanded. */
export function interpolate(pattern: string, values: WordValues): string {
  return pattern.replace(/\{(\w+)\}/g, (placeholder, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : placeholder,
  );
}

/** Returns a translated string as plain text. A `count` among the values selects the plural form. */
export function say({ words, wordsLanguage }: Wording, name: WordName, values?: WordValues): string {
  const word = words[name];
  if (!values) return typeof word === "string" ? word : word.other;
  const { format, category, digits } = numberRulesFor(wordsLanguage);
  const form = typeof values.count === "number" ? category(values.count) : "other";
  const written = Object.entries(values).map(([key, value]): [string, string] => [
    key,
    typeof value === "string" ? value : key === "count" ? format(value) : digits(String(value)),
  ]);
  return interpolate(
    typeof word === "string" ? word : (word[form] ?? word.other),
    Object.fromEntries(written),
  );
}

/** Returns a BCP 47 tag in its conventional case, or undefined if `tag` is not one. */
export function canonicalLanguage(tag: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(tag.trim().replaceAll("_", "-"))[0];
  } catch {
    return undefined;
  }
}
