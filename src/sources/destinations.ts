import { quoted } from "../model/problem";
import { routeOfFile, segmentError, type Layout } from "../model/routes";
import { indexedBy } from "../model/source-paths";
import { ownPathOf, type SourceFacts } from "./facts";
import { SourceError } from "./source-error";

/** Validates that `written` cannot escape its starting directory, and returns the path. `what` names it in errors. */
export function containedPath(written: string, what: string, line?: number): string {
  const path = written.replace(/^(?:\.\/)+/, "");
  const isSound = path.split("/").every((name) => !segmentError(name) && !/^\.|\\/.test(name));
  if (isSound) return path;
  throw new SourceError(
    `${what} ${quoted(written)} is no plain path. Write it like notes/a.xhtml: no slash first, and no name that starts with a dot or is very long.`,
    line,
  );
}

export function destinationsOf({ destinations, path }: SourceFacts): string[] {
  return destinations ?? [ownPathOf(path)];
}

/** Returns the route of the file at `path`. A static host does not treat `index.xhtml` as an index. */
export function routeOfSource(layout: Layout, path: string): string {
  return routeOfFile((layout === "routed" && indexedBy(path)) || path);
}
