// The first step for `sources/`: finds each source's type and dependencies. It runs before the theme, whose menu needs
// it.
import { buildId } from "status-git:assets";
import { skipped, warning, type Problem } from "../model/problem";
import type { Layout } from "../model/routes";
import type { Site } from "../model/site";
import { SOURCES } from "../model/source-paths";
import { checkLoadable, isStrayFile, LIMITS, nameOf, type TreeEntry } from "../model/tree";
import type { OwnerFiles } from "../render/outputs/owner-files";
import { destinationsOf, routeOfSource } from "../sources/destinations";
import { isInclude, ownPathOf, type SourceFacts } from "../sources/facts";
import { claimShortPaths, routeOfShortPath } from "../sources/short-paths";
import { SourceError } from "../sources/source-error";
import { SourceGraph } from "../sources/graph";
import type { SourceCompiler } from "../sources/compiler";
import type { CachedSources } from "./cache/cache";
import { setUpXslt, type XsltInput, type XsltSetup } from "./xslt-setup";

export interface BranchSources {
  /** Identifies the program and parsers for which the facts are valid. */
  key: string;
  graph: SourceGraph;
  /** The sources that produce files of their own, and are not known to be broken. */
  pages: SourceFacts[];
  menu: Site["menu"];
  /** The paths of the pages that specify no destination. */
  ownPaths: string[];
  /** Where Markdown pages are also published, such as `now`, by the path of their source. */
  shortPaths: ReadonlyMap<string, string>;
  xslt: XsltSetup | undefined;
  loadCompiler: () => Promise<SourceCompiler>;
}

export interface SourcesInput extends Omit<XsltInput, "before"> {
  own: OwnerFiles;
  layout: Layout;
  before: CachedSources | undefined;
}

/** File names that Shushe ignores. Its users may rely on that. */
const IGNORED_NAME = /^-|\)$|[#$%*:;?[\]\\|]/;

function loadableSources(entries: readonly TreeEntry[], problems: Problem[]): TreeEntry[] {
  return entries.filter((entry) => {
    const { path } = entry;
    if (!path.startsWith(`${SOURCES}/`) || path.includes("/.") || isStrayFile(nameOf(path))) return false;
    if (!path.split("/").some((name) => IGNORED_NAME.test(name) || /[\0-\x1F]/.test(name)))
      return checkLoadable(entry, LIMITS.attachment, problems);
    problems.push(
      skipped(
        path,
        "a source's name cannot start with -, end with ), or hold any of #$%*:;?[]\\|. Rename it.",
      ),
    );
    return false;
  });
}

function isUnbroken(graph: SourceGraph, { path }: SourceFacts, problems: Problem[]): boolean {
  try {
    graph.dependenciesOf(path);
    return true;
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    problems.push(skipped(path, error.message));
    return false;
  }
}

/** Reads the sources. Those without a parser (assets) are added to the owner's static files. */
export async function readSources(input: SourcesInput, problems: Problem[]): Promise<BranchSources> {
  const { files, own, layout } = input;
  const before = input.before?.buildId === buildId ? input.before : undefined;
  const entries = new Map(loadableSources(files.entries, problems).map((entry) => [entry.path, entry]));
  const xslt = await setUpXslt({ ...input, before: before?.xslt }, problems);
  const load = async (path: string): Promise<Buffer> => {
    const entry = entries.get(path) as TreeEntry;
    return (await files.load([entry]))(entry);
  };
  let opened: SourceCompiler | undefined;
  const loadCompiler = async (): Promise<SourceCompiler> =>
    (opened ??= new (await import("../sources/compiler")).SourceCompiler(load, await xslt?.open()));

  const key = JSON.stringify(xslt?.parsing ?? "");
  const known = new Map(before?.key === key ? before.facts.map((facts) => [facts.path, facts]) : []);
  const sources = new Map<string, SourceFacts>();
  for (const [path, entry] of entries) {
    const old = known.get(path);
    const facts =
      old?.object === entry.object && !old.shouldRetry ? old : await (await loadCompiler()).factsOf(entry);
    if (facts !== old && facts.warning) problems.push(warning(path, facts.warning));
    sources.set(path, facts);
  }

  const graph = new SourceGraph(sources);
  const published = [...sources.values()].filter(
    (facts) => isUnbroken(graph, facts, problems) && !isInclude(facts.path),
  );
  for (const { path } of published.filter(({ isAsset }) => isAsset)) {
    const fault = own.claims.claim(ownPathOf(path));
    if (fault) problems.push(skipped(path, fault));
    else own.staticFiles.set(ownPathOf(path), entries.get(path) as TreeEntry);
  }
  const pages = published.filter(({ isAsset }) => !isAsset);
  const claims = own.claims.copy();
  const ownFirst = pages.toSorted(
    (a, b) => Number(Boolean(a.destinations)) - Number(Boolean(b.destinations)),
  );
  const placed = new Set(ownFirst.filter((facts) => !claims.claim(destinationsOf(facts)[0] ?? "")));
  // A short path gives way to every destination.
  for (const path of pages.flatMap((facts) => destinationsOf(facts).slice(1))) claims.claim(path);
  const shortPaths = claimShortPaths(placed, claims);
  const routeOf = (facts: SourceFacts): string => {
    const short = shortPaths.get(facts.path);
    return short ? routeOfShortPath(layout, short) : routeOfSource(layout, destinationsOf(facts)[0] ?? "");
  };
  const menu = pages.flatMap((facts) =>
    facts.menu !== undefined && placed.has(facts) ? { name: facts.menu, route: routeOf(facts) } : [],
  );
  const ownPaths = pages.filter(({ destinations }) => !destinations).map(({ path }) => ownPathOf(path));
  return {
    key,
    graph,
    pages,
    menu: menu.length > 0 ? menu : undefined,
    ownPaths,
    shortPaths,
    xslt,
    loadCompiler,
  };
}
