/** Markup that we made. Templates print it as it is, and escape everything else. */
export class Html {
  constructor(readonly markup: string) {}
}

const NEEDS_ESCAPE = /[&<>"']/;

/** For text between tags. */
export function escapeText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** For text anywhere, attributes included. */
export function escapeHtml(text: string): string {
  return NEEDS_ESCAPE.test(text) ? escapeText(text).replaceAll('"', "&quot;").replaceAll("'", "&#39;") : text;
}

/** The words of status content that we wrote, on one line. */
export function wordsOf(content: string): string {
  const text = content.replace(/<(?:br\/|\/p)>/g, " ").replace(/<[^>]*>/g, "");
  const plain = text.includes("&")
    ? text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&")
    : text;
  return plain.replace(/\s\s+|[^\S ]/g, " ").trim();
}
