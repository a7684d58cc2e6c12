// A Markdown page is also published without its extension: `now.md` at `/now`.
import { pathOf, routeOfFile, type Layout } from "../model/routes";
import { SERVICE_ROUTES } from "../model/service-routes";
import { isGeneratedUnlessReplaced, type PathClaims } from "../render/outputs/owner-files";
import { ownPathOf, type SourceFacts } from "./facts";
import { MARKDOWN } from "./media-type";

/** Returns the short path that a source asks for: `now` for both `now.md` and `now/index.md`. */
function wantedBy({ path, type, destinations }: SourceFacts): string | undefined {
  if (type !== MARKDOWN || destinations) return undefined;
  const short = /^(.+?)(?:\/index)?\.(?:md|markdown)$/.exec(ownPathOf(path))?.[1];
  return short === "index" ? undefined : short;
}

function isFree(short: string, claims: PathClaims): boolean {
  // Some hosts serve NAME.html at /NAME.
  const rivals = [`${short}/index.html`, `${short}/index.xhtml`, `${short}.html`];
  return (
    short !== pathOf(SERVICE_ROUTES.shortWrite) &&
    rivals.every((path) => !claims.pathError(path) && !isGeneratedUnlessReplaced(path, []))
  );
}

/** Returns the short paths that nothing in `claims` is served at, by the path of their source, and claims them. */
export function claimShortPaths(pages: Iterable<SourceFacts>, claims: PathClaims): Map<string, string> {
  const shortPaths = new Map<string, string>();
  for (const page of pages) {
    const short = wantedBy(page);
    if (short === undefined || !isFree(short, claims)) continue;
    claims.claim(`${short}/index.html`);
    shortPaths.set(page.path, short);
  }
  return shortPaths;
}

/** A static host serves the page as a directory's index. */
export function routeOfShortPath(layout: Layout, short: string): string {
  return routeOfFile(short) + (layout === "static" ? "/" : "");
}
