import type { Layout, PermalinkForm } from "./routes";
import type { Author } from "./status";

/** A site's name and address. The library exports this as `Site`. */
export interface SiteIdentity {
  /** Without a trailing slash. */
  url: string;
  layout: Layout;
  /** Defaults to "long". */
  permalinks?: PermalinkForm;
  title: string;
  description?: string;
  language: string;
  author?: Author;
  /** The owner's extra pages, by name, for the menu. */
  pages: string[];
}
