import { withoutTags } from "./html";

const CELL = /<td([^>]*)>(.*?)<\/td>/gs;
/** A cell with more characters than this needs several lines. */
const LONGEST_LABEL = 30;

/**
 * Gives the long cells of our own rendered content the class `prose`. A stylesheet cannot tell them from short ones, and
 * one minimum width for all would make a table of numbers scroll.
 */
export function withProseCells(html: string): string {
  if (!html.includes("<td")) return html;
  return html.replace(CELL, (cell, attributes: string, content: string) =>
    withoutTags(content).length > LONGEST_LABEL ? `<td class="prose"${attributes}>${content}</td>` : cell,
  );
}
