import type { CachedSources } from "../build/cache/cache";
import { routeOfFile } from "../model/routes";
import { isStylesheetIn, PARSERS, TRANSFORMS } from "../model/source-paths";
import { isInclude, ownPathOf, type SourceFacts } from "../sources/facts";
import { SourceGraph } from "../sources/graph";

export interface SourceUse {
  role: string;
  routes: string[];
  /** The media type, for a file in `sources/`. */
  type?: string;
  dependencies?: string[];
}

function dependenciesOf(graph: SourceGraph, { path, links }: SourceFacts): string[] {
  try {
    const { embedded, soft, queries } = graph.dependenciesOf(path);
    return [
      ...embedded,
      ...[...soft].filter((it) => !embedded.has(it)).map((it) => `soft:${it}`),
      ...queries,
    ];
  } catch {
    return links.map(({ href }) => href);
  }
}

/** Returns a function that says how a build used each file in `sources/`, `parsers/` and `transforms/`. */
export function sourceUseFinder(built: CachedSources | undefined): (path: string) => SourceUse | undefined {
  const graph = new SourceGraph(new Map(built?.facts.map((facts) => [facts.path, facts])));
  const compiled = new Map(built?.compiled.map(({ path, files }) => [path, files]));
  return (path) => {
    const facts = graph.sources.get(path);
    if (!facts) {
      const role = isStylesheetIn(PARSERS, path) ? "parser" : isStylesheetIn(TRANSFORMS, path) && "transform";
      return role && built?.xslt ? { role, routes: ["(every source)"] } : undefined;
    }
    const made = (compiled.get(path) ?? []).flatMap(({ publishedAt }) => publishedAt.slice(0, 1));
    const paths = isInclude(path) ? [] : facts.isAsset ? [ownPathOf(path)] : made;
    const role = isInclude(path) ? "include" : facts.isAsset ? "asset" : "source";
    return {
      role,
      routes: paths.map(routeOfFile),
      type: facts.type,
      dependencies: dependenciesOf(graph, facts),
    };
  };
}
