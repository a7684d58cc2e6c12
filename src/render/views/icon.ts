import { excerpt } from "../text/excerpt";
import { escapeText } from "../text/html";

/** The first letter of the site's title, for a site with no picture of its own. */
export function letterIcon(title: string): string {
  const letter = /^\w/.exec(title)?.[0] ?? excerpt(title, 1).replace(/…$/, "");
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64"><rect width="64" height="64" rx="14" fill="#9a3f1d"/><text x="32" y="46" fill="#fcfbf8" font-family="Georgia, serif" font-size="42" text-anchor="middle">${escapeText(letter.toUpperCase())}</text></svg>
`;
}
