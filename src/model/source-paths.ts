export const SOURCES = "sources";
export const INCLUDES = `${SOURCES}/includes`;
export const PARSERS = "parsers";
export const TRANSFORMS = "transforms";
export const SOURCE_DIRECTORIES = [SOURCES, PARSERS, TRANSFORMS];

/** The media types of the XML that a source can produce, by the extension of its typed copy. */
export const XML_TYPES = {
  xhtml: "application/xhtml+xml",
  svg: "image/svg+xml",
  atom: "application/atom+xml",
  rss: "application/rss+xml",
  xml: "application/xml",
} as const;
export type XmlKind = keyof typeof XML_TYPES;

/**
 * Returns the path of a copy whose extension tells a web server the media type, since a source may have any name.
 * Servers look for this copy first.
 */
export function typedCopyOf(path: string, kind: XmlKind): string {
  return `.status-git-typed/${path}/.as.${kind}`;
}

/** Returns the directory whose index file is `path`, if it is an index file. */
export function indexedBy(path: string): string | undefined {
  return /^(.+)\/index\.xhtml$/.exec(path)?.[1];
}

/** Whether `path` is a stylesheet that is run. Those in subdirectories are only included by others. */
export function isStylesheetIn(directory: string, path: string): boolean {
  return path.startsWith(`${directory}/`) && /^[^/]+\/[^/]+\.xslt$/.test(path);
}
