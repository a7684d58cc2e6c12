import { percentDecoded } from "../model/links";
import { quoted } from "../model/problem";
import { INCLUDES, SOURCES } from "../model/source-paths";
import { isInclude, type SourceFacts, type SourceLink } from "./facts";
import { SourceError } from "./source-error";
import { isStatusQuery, parseStatusQuery } from "./status-query";

const MAX_CHAIN_LENGTH = 50;

/** Everything that a source reads besides itself: paths, and queries for statuses. */
export interface Dependencies {
  embedded: Set<string>;
  soft: Set<string>;
  queries: Set<string>;
}

/** The dependency graph of the sources. */
export class SourceGraph {
  private readonly known = new Map<string, Dependencies>();
  private readonly directories = new Map<string, string[]>();

  /** `sources` are in order of path. */
  constructor(readonly sources: ReadonlyMap<string, SourceFacts>) {}

  /** The paths that a link names: one file, or all in a directory. */
  targetsOf({ href, line }: Pick<SourceLink, "href" | "line">): string[] {
    const [, kind, written = ""] = /^about:shushe\?(source|include)=(.*)$/s.exec(href) ?? [];
    if (!kind)
      throw new SourceError(
        `${quoted(href)} cannot be linked so. Use about:shushe?source=PATH, about:shushe?include=PATH or about:status-git.`,
        line,
      );
    const path = `${kind === "source" ? SOURCES : INCLUDES}/${percentDecoded(written).replace(/^\/$/, "")}`;
    const isOfKind = (it: string): boolean => isInclude(it) === (kind === "include");
    if (path.endsWith("/")) {
      const below =
        this.directories.get(href) ??
        [...this.sources.keys()].filter((it) => it.startsWith(path) && isOfKind(it));
      this.directories.set(href, below);
      return below;
    }
    const found = [path, path.normalize(), path.normalize("NFD")].find(
      (it) => this.sources.has(it) && isOfKind(it),
    );
    if (found) return [found];
    throw new SourceError(
      `there is no ${kind} ${quoted(path)}. Commit it, or mend the link; that to a directory ends with a slash.`,
      line,
    );
  }

  /** Throws if the source, or anything that it embeds, is broken. */
  dependenciesOf(path: string, chain: readonly string[] = []): Dependencies {
    const known = this.known.get(path);
    if (known) return known;
    const { fault, links = [] } = this.sources.get(path) ?? {};
    if (fault) throw new SourceError(fault);
    const found: Dependencies = { embedded: new Set(), soft: new Set(), queries: new Set() };
    for (const link of links) {
      if (isStatusQuery(link.href)) {
        parseStatusQuery(link.href, link.line);
        found.queries.add(link.href);
      } else if (link.show === "embed") {
        for (const target of this.targetsOf(link)) this.addEmbed(found, target, link, [...chain, path]);
      } else {
        for (const target of this.reachedBy(link)) found.soft.add(target);
      }
    }
    this.known.set(path, found);
    return found;
  }

  private addEmbed(
    found: Dependencies,
    target: string,
    { line }: SourceLink,
    chain: readonly string[],
  ): void {
    if (chain.includes(target)) throw new CycleError([...chain.slice(chain.indexOf(target)), target], line);
    if (chain.length > MAX_CHAIN_LENGTH) throw new CycleError([...chain, "and so on"], line);
    let inner: Dependencies;
    try {
      inner = this.dependenciesOf(target, chain);
    } catch (error) {
      if (error instanceof CycleError) throw new CycleError(error.files, line);
      throw error instanceof SourceError
        ? new SourceError(`it embeds ${target}, which is broken: ${error.message}`, line)
        : error;
    }
    found.embedded.add(target);
    for (const kind of ["embedded", "soft", "queries"] as const)
      for (const it of inner[kind]) found[kind].add(it);
  }

  /** Follows a transitive soft dependency along the links with the same name. They may form a cycle. */
  private reachedBy(link: SourceLink): Set<string> {
    const reached = new Set(this.targetsOf(link));
    const followed = new Set(link.show === "other" ? reached : []);
    for (const path of followed) {
      for (const next of this.sources.get(path)?.links ?? []) {
        if (next.name !== link.name || isStatusQuery(next.href)) continue;
        for (const target of this.targetsIfAny(next)) {
          reached.add(target);
          if (next.show !== "none") followed.add(target);
        }
      }
    }
    return reached;
  }

  /** Like `targetsOf`, but ignores a broken link, which is reported for the source that contains it. */
  private targetsIfAny(link: SourceLink): string[] {
    try {
      return this.targetsOf(link);
    } catch {
      return [];
    }
  }
}

class CycleError extends SourceError {
  constructor(
    readonly files: readonly string[],
    line: number | undefined,
  ) {
    super(
      `its embeds lead in a circle, or too deep: ${files.join(" → ")}. Remove one, or make it a soft dependency.`,
      line,
    );
  }
}
