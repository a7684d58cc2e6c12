// The cached metadata of a source. A push that changes no source needs only this.
import { INCLUDES, SOURCES } from "../model/source-paths";
import type { TreeEntry } from "../model/tree";

export interface SourceLink {
  href: string;
  /** `other` and `none` are soft dependencies, the first of them transitive. */
  show: "embed" | "other" | "none";
  name: string;
  line?: number;
}

export interface SourceFacts extends TreeEntry {
  type: string;
  /** Whether it has no parser, and is published as it is. */
  isAsset: boolean;
  /** Why it cannot be read. */
  fault?: string;
  /** Set if the error was not the source's own, so that the next push retries it. */
  shouldRetry?: boolean;
  warning?: string;
  links: SourceLink[];
  /** Its output paths, if it is not published at its own path. */
  destinations?: string[];
  /** Its name in the menu, if it is in the site's layout. */
  menu?: string;
  /** The metadata that the parsers extracted, as XML. */
  about?: string;
}

export function isInclude(path: string): boolean {
  return path.startsWith(`${INCLUDES}/`);
}

/** Its path below `sources/`, or below `sources/includes/`. */
export function ownPathOf(path: string): string {
  return path.slice((isInclude(path) ? INCLUDES : SOURCES).length + 1);
}

export function identifierOf(path: string): string {
  return `about:shushe?${isInclude(path) ? "include" : "source"}=${encodeURI(ownPathOf(path))}`;
}
