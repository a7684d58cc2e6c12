export const SOURCES = "sources";
export const INCLUDES = `${SOURCES}/includes`;
export const PARSERS = "parsers";
export const TRANSFORMS = "transforms";
export const SOURCE_DIRECTORIES = [SOURCES, PARSERS, TRANSFORMS];

/** The kinds of XML that a source can give, each by the extension of its typed copy. */
export const XML_TYPES = {
  xhtml: "application/xhtml+xml",
  svg: "image/svg+xml",
  atom: "application/atom+xml",
  rss: "application/rss+xml",
  xml: "application/xml",
} as const;
export type XmlKind = keyof typeof XML_TYPES;

/** A web server knows a file's type by its name, and a source may have any. So servers look for this copy first. */
export function typedCopyOf(path: string, kind: XmlKind): string {
  return `.status-git-typed/${path}/.as.${kind}`;
}

/** The directory that `path` is the index of, if it is one. */
export function indexedBy(path: string): string | undefined {
  return /^(.+)\/index\.xhtml$/.exec(path)?.[1];
}

/** One that is run. Those in subdirectories are for including. */
export function isStylesheetIn(directory: string, path: string): boolean {
  return path.startsWith(`${directory}/`) && /^[^/]+\/[^/]+\.xslt$/.test(path);
}
