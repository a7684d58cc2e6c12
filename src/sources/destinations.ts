import { quoted } from "../model/problem";
import { routeOfFile, segmentFault, type Layout } from "../model/routes";
import { indexedBy } from "../model/source-paths";
import { ownPathOf, type SourceFacts } from "./facts";
import { SourceFault } from "./fault";

/** `written` as a path that cannot leave the directory that it starts in. `what` names it in a message. */
export function containedPath(written: string, what: string, line?: number): string {
  const path = written.replace(/^(?:\.\/)+/, "");
  const isSound = path.split("/").every((name) => !segmentFault(name) && !/^\.|\\/.test(name));
  if (isSound) return path;
  throw new SourceFault(
    `${what} ${quoted(written)} is no plain path. Write it like notes/a.xhtml: no slash first, and no name that starts with a dot or is very long.`,
    line,
  );
}

export function destinationsOf({ destinations, path }: SourceFacts): string[] {
  return destinations ?? [ownPathOf(path)];
}

/** Where readers find the file at `path`. A file host knows no `index.xhtml`. */
export function routeOfSource(layout: Layout, path: string): string {
  return routeOfFile((layout === "routed" && indexedBy(path)) || path);
}
