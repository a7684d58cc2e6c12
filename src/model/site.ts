import { publishedRoute, type Layout, type PermalinkForm } from "./routes";
import type { Author } from "./status";

export interface Site {
  /** Without a trailing slash. */
  url: string;
  layout: Layout;
  /** Absent means long. */
  permalinks?: PermalinkForm;
  title: string;
  description?: string;
  language: string;
  author?: Author;
  /** The owner's extra pages, by name, for the menu. */
  pages: string[];
}

export function urlOf(site: Site, route: string): string {
  return site.url + publishedRoute(site.permalinks, route);
}

/** The path that the site lives below, such as `/notes`, or nothing. */
export function basePathOf(url: string): string {
  const start = url.indexOf("/", url.indexOf("//") + 2);
  return start < 0 ? "" : url.slice(start);
}
