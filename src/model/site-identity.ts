import type { Layout, PermalinkForm } from "./routes";
import type { Author } from "./status";

/** What a site is called and where it lives. The library offers this as `Site`. */
export interface SiteIdentity {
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
