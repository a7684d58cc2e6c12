import type { ShellName } from "../model/routes";
import type { Site } from "../model/site";
import type { ListRenderer } from "./views/list-renderer";
import type { PageRenderer } from "./views/page-renderer";
import type { TemplateSet } from "./views/template-set";

/** What `npm run build` bundles into the program. */
export interface Assets {
  /** The files of `templates/`, parsed. */
  templateSet: TemplateSet;
  /** The files of `languages/`, by tag. */
  languages: Record<string, string>;
  /** The bundled scripts of `src/browser`. */
  scripts: Record<"shell" | "lookup" | "search" | "tag-spelling", string>;
}

/** Everything that shapes the site apart from its statuses. */
export interface SiteTheme {
  site: Site;
  renderer: PageRenderer;
  lists: ListRenderer;
  scripts: Assets["scripts"];
  /** The owner's own shells, which replace the generated pages at their routes. */
  shells: ReadonlyMap<ShellName, Uint8Array>;
  /** Whether the owner has a template or a shell for the archive. */
  hasOwnArchive: boolean;
  /** The text of each `pages/NAME.txt`, by name. */
  pages: ReadonlyMap<string, string>;
}
