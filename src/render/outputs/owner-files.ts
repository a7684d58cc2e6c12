import { byteLength } from "../../model/count";
import { LANGUAGES } from "../../model/language-files";
import { skipped, type Problem } from "../../model/problem";
import {
  isReservedPath,
  extraPageRoute,
  OPTIONAL_ROUTES,
  pageFile,
  profileRoute,
  ROUTES,
  segmentError,
  SHELL_FILES,
} from "../../model/routes";
import { SITE_JSON } from "../../model/site-json";
import { SOURCE_DIRECTORIES } from "../../model/source-paths";
import {
  checkLoadable,
  isStrayFile,
  LIMITS,
  nameOf,
  parentOf,
  topOf,
  type TreeEntry,
} from "../../model/tree";
import { GENERATED_FILES } from "./site-outputs";

/** The owner's files other than statuses, by kind and name. */
export interface OwnerFiles {
  siteJson?: TreeEntry;
  shells: Map<string, TreeEntry>;
  templates: Map<string, TreeEntry>;
  pages: Map<string, TreeEntry>;
  languages: Map<string, TreeEntry>;
  /** By path in the public directory. */
  staticFiles: Map<string, TreeEntry>;
  /** The paths that are taken in the public directory. */
  claims: PathClaims;
}

/** Leaves room for the public directory's own path within every system's limit. */
const MAX_PATH_LENGTH = 700;

function ancestorsOf(path: string): string[] {
  const parent = parentOf(path);
  return parent === "" ? [] : [parent, ...ancestorsOf(parent)];
}

/** Tracks which paths of the public directory are taken, as a file or as a directory. */
export class PathClaims {
  constructor(
    private readonly files = new Set<string>(),
    private readonly directories = new Set<string>(),
  ) {}

  copy(): PathClaims {
    return new PathClaims(new Set(this.files), new Set(this.directories));
  }

  /** Takes `path`, or returns why it is not available. */
  claim(path: string): string | undefined {
    const fault = this.pathError(path);
    if (fault) return fault;
    this.files.add(path);
    for (const ancestor of ancestorsOf(path)) this.directories.add(ancestor);
    return undefined;
  }

  pathError(path: string): string | undefined {
    const fault = path
      .split("/")
      .map((name) => (name === ".git" ? "is git's own" : segmentError(name)))
      .find(Boolean);
    if (fault) return `a name in it ${fault}. Rename it.`;
    if (byteLength(path) > MAX_PATH_LENGTH)
      return `its path is longer than ${MAX_PATH_LENGTH} bytes. Shorten it.`;
    const ancestors = ancestorsOf(path);
    const isTaken =
      this.files.has(path) || this.directories.has(path) || ancestors.some((it) => this.files.has(it));
    return isTaken || isReservedPath(path)
      ? `it would collide with the site's own /${path}. Rename it.`
      : undefined;
  }
}

/** Classifies the owner's files by purpose. Unusable ones are skipped and added to `problems`. */
export function classifyOwnerFiles(entries: readonly TreeEntry[], problems: Problem[]): OwnerFiles {
  const own: OwnerFiles = {
    shells: new Map(),
    templates: new Map(),
    pages: new Map(),
    languages: new Map(),
    staticFiles: new Map(),
    claims: new PathClaims(),
  };
  const { claims } = own;
  for (const path of GENERATED_FILES) claims.claim(path);

  for (const entry of entries) {
    const { path } = entry;
    const top = topOf(path);
    const name = path.slice(top.length + 1);
    if (SOURCE_DIRECTORIES.includes(top)) continue;
    const limit = top === "static" ? LIMITS.attachment : path === SITE_JSON ? LIMITS.smallFile : LIMITS.text;
    // Release 1.0 ignored this directory, so it may hold anything.
    if (top === LANGUAGES && !/^[\w-]+\.json$/.test(name)) continue;
    if (isStrayFile(nameOf(path)) || !checkLoadable(entry, limit, problems)) continue;
    const add = (files: Map<string, TreeEntry>, key: string, fault?: string): void =>
      void (fault ? problems.push(skipped(path, fault)) : files.set(key, entry));

    if (path === SITE_JSON) own.siteJson = entry;
    else if (Object.hasOwn(SHELL_FILES, path)) add(own.shells, path);
    else if (name === "")
      problems.push(skipped(path, "it should be a directory. Move your files into one of that name."));
    else if (top === "templates") add(own.templates, name);
    else if (top === LANGUAGES) add(own.languages, name);
    else if (top === "static") add(own.staticFiles, name, claims.claim(name));
    else {
      const page = /^([^/:]+)\.txt$/i.exec(name)?.[1]?.replace(/^about$/i, "about") ?? "";
      const claim = (): string | undefined =>
        page === "about" && !own.pages.has(page) ? undefined : claims.claim(pageFile(extraPageRoute(page)));
      add(
        own.pages,
        page,
        page ? claim() : "not a page. Name it pages/NAME.txt with no colon, or move it to static/.",
      );
    }
  }
  return own;
}

/** Returns the route of ours that must move aside for a file at `path`, even if that is only the destination of a source. */
function yieldingRouteAt(path: string): string | undefined {
  const route = `/${topOf(path)}`;
  if (route.startsWith(profileRoute(""))) return route;
  // We have pages only below these two, so the owner's index page is in nobody's way.
  const isInTheWay = (route === ROUTES.stream || route === ROUTES.tags) && !/^\w+\/index\.x?html$/.test(path);
  return isInTheWay ? route : undefined;
}

/** Returns the optional route that a file at `path` conflicts with, if any. */
function optionalRouteAt(path: string): string | undefined {
  const route = `/${topOf(path)}`;
  // Other files can share the directory `follow` with our page, but some hosts serve follow.html at its route.
  if (/^follow(?:\.html$|\/index\.x?html)/.test(path)) return ROUTES.follow;
  return !path.startsWith("follow/") && OPTIONAL_ROUTES.test(route) ? route : yieldingRouteAt(path);
}

export function isGeneratedUnlessReplaced(path: string, replaced: readonly string[]): boolean {
  const route = optionalRouteAt(path);
  return route !== undefined && !replaced.includes(route);
}

/** Returns the routes of ours that the owner's files and pages replace. */
export function replacedRoutes(
  { pages, staticFiles }: OwnerFiles,
  sourcePaths: readonly string[] = [],
  destinations: readonly string[] = [],
): string[] {
  const paths = [
    ...[...pages.keys()].map((name) => pageFile(extraPageRoute(name))),
    ...staticFiles.keys(),
    ...sourcePaths,
  ];
  const routes = [...paths.map(optionalRouteAt), ...destinations.map(yieldingRouteAt)];
  return [...new Set(routes.filter((route) => route !== undefined))];
}
