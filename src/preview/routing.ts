import mime from "mime/lite";
import { extensionOf, MEDIA_TYPES } from "../model/media";
import {
  DOCUMENT_TYPES,
  documentFile,
  movedMonthRoute,
  pageFile,
  pathOf,
  ROUTES,
  SHELL_FILES,
  statusFile,
  type DocumentFormat,
  type PermalinkForm,
} from "../model/routes";
import { typedCopyOf, XML_TYPES, type XmlKind } from "../model/source-paths";

export const HTML_TYPE = "text/html;charset=UTF-8";

export interface Candidate {
  path: string;
  type: string;
  /** The route whose JSON-LD describes it. */
  described?: string;
}

const DOCUMENT =
  /^(\/(?:about|statuses|topics))\.(jsonld|atom|rss|json)$|^(\/(?:statuses|topics)\/[^/]+|\/\d{4}-\d\d)\.(jsonld|atom)$/;
const PRIVATE = /^\.(?:git(?:\/|$)|status-git-staging)|(?:^|\/)\.\.(?:\/|$)|\0/;

/** Returns the target of a permanent redirect for `route`, if it has one. */
export function redirectOf(form: PermalinkForm, route: string): string | undefined {
  return /^(\/[^/\\].*?)\/+$/.exec(route)?.[1] ?? movedMonthRoute(form, route);
}

function typeOf(path: string): string {
  if (/^(?:all\.(?:atom|rss|json)|(?:lookup\/)?tags\/[^/]+\.atom)$/.test(path))
    return DOCUMENT_TYPES[extensionOf(path) as DocumentFormat];
  const type = MEDIA_TYPES.get(extensionOf(path)) ?? mime.getType(path);
  return type?.startsWith("text/") ? `${type};charset=UTF-8` : (type ?? "application/octet-stream");
}

function candidates(route: string): Candidate[] {
  if (/^\/[^/]*(?::|%3A)[^/]*$/i.test(route))
    return [{ path: SHELL_FILES["lookup.xhtml"], type: "application/xhtml+xml" }];

  const [document, format] = DOCUMENT.exec(route)?.slice(1).filter(Boolean) ?? [];
  if (document) {
    const known = format as DocumentFormat;
    return [{ path: documentFile("routed", document, known), type: DOCUMENT_TYPES[known] }];
  }

  const [, described = ROUTES.about, rest = ""] =
    /^(\/(?:statuses|topics)(?:\/[^/]+)?|\/\d{4}-\d\d)(\/.*)?$/.exec(route) ?? [];
  if (/^\/[^/]+$/.test(rest)) return [{ path: statusFile("routed", route), type: HTML_TYPE, described }];
  const path = pathOf(route);
  return [
    ...Object.entries(XML_TYPES).map(([kind, type]) => ({ path: typedCopyOf(path, kind as XmlKind), type })),
    { path, type: typeOf(path) },
    { path: pageFile(route), type: HTML_TYPE, described },
  ];
}

/** Returns the files that could serve `route`, best first. The Caddyfile and nginx.conf have the same rules. */
export function candidatesFor(route: string): Candidate[] {
  try {
    return candidates(route).filter(({ path }) => !PRIVATE.test(path));
  } catch (error) {
    if (error instanceof URIError) return [];
    throw error;
  }
}
