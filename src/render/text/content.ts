import type { StatusFields } from "../../model/status";
import { textToHtml } from "./markup";

/** Renders a status's text as block elements, valid as both HTML and XML. */
export type ContentWriter = (status: Pick<StatusFields, "text" | "markup">) => string;

/** Returns a renderer for all of `statuses`. The Markdown parser is loaded only if one of them needs it. */
export async function contentWriterFor(
  statuses: readonly Pick<StatusFields, "markup">[],
  siteUrl: string,
): Promise<ContentWriter> {
  if (!statuses.some(({ markup }) => markup)) return ({ text }) => textToHtml(text);
  const { markdownToHtml } = await import("./markdown");
  return ({ text, markup }) => (markup ? markdownToHtml(text, siteUrl) : textToHtml(text));
}
