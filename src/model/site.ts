import type { Layout } from "./routes";
import type { Author } from "./status";

export interface Site {
  /** Without a trailing slash. */
  url: string;
  layout: Layout;
  title: string;
  description?: string;
  language: string;
  author?: Author;
  /** The owner's extra pages, by name, for the menu. */
  pages: string[];
}

/** The path that the site lives below, such as `/notes`, or nothing. */
export function basePathOf(url: string): string {
  const start = url.indexOf("/", url.indexOf("//") + 2);
  return start < 0 ? "" : url.slice(start);
}
