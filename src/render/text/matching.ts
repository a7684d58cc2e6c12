import type { StatusNode } from "../../model/vocabulary";
import { plainTextOf, withoutTags } from "./html";

/** The fields that a search covers. */
export interface SearchableFields extends Pick<StatusNode, "title" | "summary" | "content"> {
  attachment?: readonly { description?: string }[];
}

/** Letters that Unicode does not decompose into a base and an accent, the two forms of sigma, and ة, which is often typed as ه. */
const PLAIN_LETTERS: Record<string, string> = {
  ø: "o",
  ł: "l",
  đ: "d",
  ħ: "h",
  æ: "ae",
  œ: "oe",
  ς: "σ",
  ة: "ه",
  "’": "'",
};

/** Accents, and the optional vowel points of Hebrew and Arabic. Marks that spell a word, as in Hindi or kana, stay. */
const ACCENTS =
  /[\u0300-\u036F\u0591-\u05BD\u05BF-\u05C2\u05C4\u05C5\u05C7\u064B-\u065F\u0670\uFE0F]|\u0640/g;

/** The Arabic and the Persian digits. Each run starts at a multiple of 16. */
const ARABIC_DIGITS = /[\u0660-\u0669\u06F0-\u06F9]/g;

export function fold(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .toUpperCase() // By way of upper case, ß meets ss.
    .toLowerCase()
    .replace(ACCENTS, "")
    .replace(/[øłđħæœςة’]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replace(ARABIC_DIGITS, (digit) => String(digit.charCodeAt(0) % 16))
    .normalize("NFC");
}

/**
 * The marks that open a phrase, and those that close it, as `fold` leaves them: it turns ＂ into " and ﹁﹂ into 「」.
 * Arabic keyboards give ”…“ and »…«.
 */
const QUOTATION_MARKS = [
  ['"“”', '"“”'],
  ["„", '"“”'],
  ["«»", "«»"],
  ["「", "」"],
  ["『", "』"],
  ["〝", "〞〟"],
];
const UNSPACED_LETTER = String.raw`[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{scx=Hang}]`;
/** The marks in 5"x7" and in Hebrew abbreviations belong to their words. */
const MARK_IN_WORD = String.raw`(?<=[\d\p{sc=Latn}\p{sc=Hebr}])["”](?!${UNSPACED_LETTER})`;
const PHRASE = QUOTATION_MARKS.map(([open, close]) => `[${open}][^${open}${close}]*[${close}]`).join("|");

/** Splits a query into words and "quoted phrases". A phrase needs no space around it. */
export function termsOf(query: string): string[] {
  const parts = fold(query).split(new RegExp(`(?!${MARK_IN_WORD})(${PHRASE})`, "u"));
  const terms = parts.flatMap((part, place) => (place % 2 === 1 ? part.slice(1, -1) : part.split(/\s+/)));
  return terms.map((term) => term.replace(/\s+/g, " ").trim()).filter(Boolean);
}

function joinFields({ title, summary, attachment }: SearchableFields, text: string): string {
  return [title, summary, text, ...(attachment?.map(({ description }) => description) ?? [])].join("\n");
}

/** All that a search looks at, folded as its terms are. */
export function searchedText(node: SearchableFields): string {
  return fold(joinFields(node, plainTextOf(node.content)));
}

/** The same for many statuses, but with each word only once and in no order. Far less has to be folded. */
export function searchedWords(nodes: readonly SearchableFields[]): string {
  const text = nodes.map((node) => joinFields(node, withoutTags(node.content))).join(" ");
  return fold([...new Set(text.split(" "))].join(" "));
}

/** A term may match inside a word, since many scripts put no spaces between words. */
export function matches(node: SearchableFields, terms: readonly string[]): boolean {
  const text = searchedText(node);
  return terms.every((term) => text.includes(term));
}
