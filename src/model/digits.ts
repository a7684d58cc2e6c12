/**
 * Returns the locales with which Intl writes a language's dates and numbers. Versions of Intl disagree on the digits of
 * Arabic without a region, and the hook and the reader's browser must agree.
 */
export function localesFor(language: string): string[] {
  return [language === "ar" ? "ar-u-nu-latn" : language, "en"];
}

/** Returns a function that rewrites the digits 0 to 9 of a text in a language's own. English avoids Intl. */
export function digitWriterFor(language: string): (text: string) => string {
  if (/^en\b/.test(language)) return (text) => text;
  const numbers = new Intl.NumberFormat(localesFor(language));
  const digits = Array.from({ length: 10 }, (_, digit) => numbers.format(digit));
  return (text) => text.replace(/\d/g, (digit) => digits[Number(digit)] ?? digit);
}
