import type { ReadableTree } from "../git/readable-tree";
import { aliasesOf, type Collection } from "../model/collection";
import { counted, formatNumber } from "../model/count";
import type { Problem } from "../model/problem";
import { compareText } from "../model/status";
import {
  collectionDocumentFiles,
  collectionFiles,
  collectionPaths,
  type Earlier,
} from "../render/collection-files";
import { postOf, type Post } from "../render/feed-model";
import { collectionHead } from "../render/jsonld";
import type { SiteTheme } from "../render/site-theme";
import { fixedFiles, indexFiles } from "../render/site-files";
import {
  nextArchive,
  overviewOf,
  summarise,
  type MonthLinks,
  type Neighbour,
  type Overview,
} from "../render/summary";
import type { Progress } from "../model/progress";
import type { Cache, CollectionRecord } from "./cache";
import { Changes } from "./changes";
import { stageAttachments, stageStaticFiles } from "./large-files";
import { Library } from "./library";
import type { BranchListing } from "./branch-listing";
import type { PublicDirectory } from "../output/public-directory";
import { publishedItems, publishedPermalinks, publishedTail } from "./published";
import type { BranchTheme } from "./read-theme";
import { newestMonths, recentStatuses } from "./recent";
import { shareWellKnown } from "../output/well-known";

const MANY_STATUSES = 20_000;

/** Left alone, V8 lets the heap grow to four times what is in use. */
async function collectGarbageSooner(): Promise<void> {
  (await import("node:v8")).setFlagsFromString("--heap-growing-percent=40");
}

export interface Built {
  cache: Cache;
  changes: Changes;
  total: number;
  problems: Problem[];
}

function overviewOfRecords(records: Iterable<CollectionRecord>): Overview {
  return overviewOf([...records].flatMap(({ summary }) => summary ?? []));
}

function isSameNeighbour(a: Neighbour | undefined, b: Neighbour | undefined): boolean {
  return a?.nearest?.route === b?.nearest?.route && a?.nearest?.label === b?.nearest?.label;
}

/** Stages every file that differs from the last publish, or, with no cache, every file. */
export class Build {
  private readonly theme: SiteTheme;
  private readonly library: Library;
  private readonly records: Map<string, CollectionRecord>;
  private readonly before: Overview;
  private readonly changes: Changes;
  private readonly withAttachments = new Set<Collection>();
  /** Those that belong to no one folder or collection. */
  private readonly siteProblems: Problem[] = [];

  constructor(
    private readonly source: ReadableTree,
    private readonly outline: BranchListing,
    private readonly branchTheme: BranchTheme,
    private readonly output: PublicDirectory,
    private readonly cache: Cache | undefined,
    private readonly progress: Progress,
  ) {
    this.theme = branchTheme.theme;
    let read = 0;
    this.library = new Library(
      source,
      outline.folders,
      this.theme.site.layout,
      cache?.folders ?? [],
      (count) => {
        if (read < MANY_STATUSES && read + count >= MANY_STATUSES) void collectGarbageSooner();
        read += count;
        progress(() => `read ${counted(read)}…`);
      },
    );
    this.records = new Map(cache?.collections);
    this.before = overviewOfRecords(this.records.values());
    this.changes = new Changes(this.theme.site, cache !== undefined);
  }

  async run(): Promise<Built> {
    const { theme, output, library, records } = this;
    if (!this.cache) output.own("");
    const { stylesheet } = this.branchTheme;
    if (this.cache?.stylesheet !== stylesheet) for (const file of fixedFiles(theme)) output.write(file);

    const { changed, touched } = await library.refresh(newestMonths(this.before.months));
    for (const collection of await this.load([...touched])) this.record(collection);
    const overview = overviewOfRecords(records.values());
    for (const [route, links] of overview.links) {
      const old = this.before.links.get(route);
      if (
        !isSameNeighbour(links.older, old?.older) ||
        !isSameNeighbour(links.newer, old?.newer) ||
        nextArchive(links) !== nextArchive(old)
      )
        touched.add(route);
    }

    this.writeCollections(await this.load([...touched].sort(compareText)), overview);
    for (const [route, links] of overview.links) if (!touched.has(route)) this.relinkMonth(route, links);
    this.changes.writeLookupIndex(output, this.siteProblems);
    const staticFiles = shareWellKnown(output, this.branchTheme.own.staticFiles, this.siteProblems);
    await stageStaticFiles(this.source.repository, output, staticFiles, new Map(this.cache?.staticFiles));
    const recent = await recentStatuses(overview.months, (routes) => this.load(routes));
    const [newest] = await this.load(overview.months.slice(-1).map(({ route }) => route));
    const indexes = [
      ...indexFiles(theme, overview, recent, newest && { ...newest, older: overview.months.at(-2)?.route }),
    ];
    for (const file of indexes) output.write(file);
    for (const path of this.cache?.indexPaths ?? []) output.own(path);

    return {
      cache: {
        stylesheet,
        folders: [...library.folders],
        collections: [...records],
        staticFiles: [...staticFiles].map(([path, { object }]) => [path, object]),
        indexPaths: indexes.map(({ path }) => path),
      },
      changes: this.changes,
      total: [...overview.months, ...overview.topics].reduce((sum, { count }) => sum + count, 0),
      problems: this.problems(changed, touched),
    };
  }

  private async load(routes: readonly string[]): Promise<Collection[]> {
    const collections = await this.library.load(routes);
    const fresh = collections.filter((collection) => !this.withAttachments.has(collection));
    for (const collection of fresh) this.withAttachments.add(collection);
    await stageAttachments(this.source.repository, this.output, fresh);
    return collections;
  }

  private record(collection: Collection): void {
    const { route, problems } = collection;
    const summary = summarise(this.theme.site, collection);
    if (summary || problems.length > 0)
      this.records.set(route, { summary, aliases: aliasesOf(collection.statuses), problems });
    else this.records.delete(route);
  }

  private writeCollections(collections: readonly Collection[], overview: Overview): void {
    const { theme, output } = this;
    const { site } = theme;
    const known = new Set([...this.before.months, ...this.before.topics].map(({ route }) => route));
    const total = collections.reduce((sum, { statuses }) => sum + statuses.length, 0);
    let written = 0;
    for (const { route, statuses } of collections) {
      const posts = statuses.map((status) => postOf(site, status));
      const earlier = this.compare(route, posts, known.has(route));
      if (posts.length === 0) continue;
      for (const file of collectionFiles(theme, route, posts, overview.links.get(route), earlier))
        output.write(file);
      written += posts.length;
      this.progress(() => `wrote ${formatNumber(written)} of ${counted(total)}…`);
    }
  }

  private compare(route: string, posts: readonly Post[], wasPublished: boolean): Earlier | undefined {
    const { output, changes } = this;
    const { layout } = this.theme.site;
    if (!this.cache) return void changes.noteAll(publishedPermalinks(output, layout, route), posts);
    const aliases = this.cache.collections.find(([known]) => known === route)?.[1].aliases ?? [];
    for (const place of [route, ...aliases])
      for (const path of collectionPaths(layout, place)) output.own(path);
    const places = changes.noteChanges(wasPublished ? publishedItems(output, layout, route) : [], posts);
    return { places, keep: (path) => output.keep(path) };
  }

  /** A month that only has to point to another first or current month keeps its statuses as published. */
  private relinkMonth(route: string, links: MonthLinks): void {
    const { site } = this.theme;
    const old = this.before.links.get(route);
    if (old?.first === links.first && old.current === links.current) return;
    const head = Buffer.from(collectionHead(site, route, links));
    const content = Buffer.concat([head, publishedTail(this.output, site.layout, route)]);
    for (const path of collectionDocumentFiles(site.layout, route, "jsonld"))
      this.output.write({ path, content });
  }

  /** What is skipped is mentioned until it is mended; a warning only when its part of the site changes. */
  private problems(changedFolders: ReadonlySet<string>, touched: ReadonlySet<string>): Problem[] {
    const from = (
      records: Iterable<[string, { problems: Problem[] }]>,
      changed: ReadonlySet<string>,
    ): Problem[] =>
      [...records].flatMap(([name, { problems }]) =>
        problems.filter((it) => it.severity === "skipped" || changed.has(name)),
      );
    return [
      ...this.outline.problems,
      ...this.branchTheme.problems,
      ...this.siteProblems,
      ...from(this.library.folders, changedFolders),
      ...from(this.records, touched),
    ].sort((a, b) => compareText(a.path, b.path));
  }
}
