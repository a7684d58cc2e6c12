import { oneLine } from "../model/decode";

/** Markup that we made. Templates print it as it is, and escape everything else. */
export class Html {
  constructor(readonly markup: string) {}
}

/** For text between tags. */
export function escapeText(text: string): string {
  return /[&<>]/.test(text)
    ? text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")
    : text;
}

/** For text anywhere, attributes included. */
export function escapeHtml(text: string): string {
  return /[&<>"']/.test(text) ? escapeText(text).replaceAll('"', "&quot;").replaceAll("'", "&#39;") : text;
}

/** The words of status content that we wrote, on one line. */
export function wordsOf(content: string): string {
  const text = content.replace(/<(?:br\/|\/p)>/g, " ").replace(/<[^>]*>/g, "");
  const plain = text.includes("&")
    ? text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&")
    : text;
  return oneLine(plain);
}
