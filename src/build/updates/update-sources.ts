// The second step for `sources/`: compiles each page into records, again only when its inputs have changed.
import { createHash } from "node:crypto";
import { buildId } from "status-git:assets";
import { quoted, skipped, warning, type Problem } from "../../model/problem";
import { file, type Output } from "../../render/outputs/output";
import type { SourceFacts } from "../../sources/facts";
import { toSourceError, RetryableError } from "../../sources/source-error";
import { parseStatusQuery } from "../../sources/status-query";
import type { SourceCompiler } from "../../sources/compiler";
import type { CachedSources, CompiledSource } from "../cache/cache";
import { affectsQuery, type EmbeddedStatuses } from "./embedded-statuses";
import { placeFiles } from "./place-sources";
import type { BranchSources } from "../read-sources";
import type { BranchTheme } from "../theme/read-theme";
import type { RecordFiles } from "../cache/record-files";
import { compareOutputs } from "../staleness";
import type { AddedAndRemoved } from "../status-changes";
import { textOf } from "../cache/stored-status";

function digestOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("base64url").slice(0, 20);
}

function asOutputs(readings: Iterable<[path: string, reads: string]>): Output[] {
  return Array.from(readings, ([path, reads]) => file(path, reads, () => ""));
}

export class SourceUpdate {
  /** A digest of each query's result. */
  private readonly answers = new Map<string, string>();
  private readonly times: ReadonlyMap<string, string>;

  constructor(
    private readonly sources: BranchSources,
    private readonly branchTheme: BranchTheme,
    private readonly files: RecordFiles,
    private readonly statuses: EmbeddedStatuses,
  ) {
    this.times = new Map(sources.xslt?.cached.times);
  }

  async apply(
    before: CachedSources | undefined,
    { gained, lost }: AddedAndRemoved,
    problems: Problem[],
  ): Promise<CachedSources> {
    const { key, graph, pages, xslt } = this.sources;
    const changed = before ? [...gained, ...lost] : [];
    for (const [href, answer] of before?.answers ?? [])
      if (!affectsQuery(href, changed)) this.answers.set(href, answer);
    const facts = [...graph.sources.values()];
    // A transform can read the metadata of all sources, whatever dependencies a page declares.
    const shared =
      xslt &&
      digestOf([
        xslt.transforming,
        xslt.cached.transformsUse.includes("about") && facts.map(({ path }) => this.versionOf(path)),
      ]);
    const readings = new Map(pages.map((page) => [page.path, digestOf([shared, this.readsOf(page)])]));

    const compiled = new Map(before?.compiled.map((it) => [it.path, it]));
    const stale: string[] = [];
    const retire = (path: string): void => {
      for (const { file } of compiled.get(path)?.files ?? []) this.files.retire(file);
      compiled.delete(path);
    };
    compareOutputs(asOutputs([...compiled].map(([path, { reads }]) => [path, reads])), asOutputs(readings), {
      stale: ({ name }) => (retire(name), stale.push(name)),
      fresh: () => undefined,
      gone: ({ name }) => retire(name),
    });
    const compile = stale.length > 0 ? await this.compiler() : undefined;
    for (const path of stale) {
      const page = graph.sources.get(path) as SourceFacts;
      if (compile) compiled.set(path, await this.compile(compile, page, readings.get(path) ?? "", problems));
    }

    const inOrder = pages.flatMap(({ path }) => compiled.get(path) ?? []);
    for (const { path, fault } of inOrder) if (fault) problems.push(skipped(path, fault));
    const used = new Set(pages.flatMap(({ path }) => [...graph.dependenciesOf(path).queries]));
    const answers = [...this.answers].filter(([href]) => used.has(href));
    return {
      buildId,
      key,
      facts,
      xslt: xslt?.cached,
      answers,
      compiled: placeFiles(inOrder, this.sources.shortPaths, this.branchTheme, problems),
    };
  }

  private versionOf(path: string): unknown {
    return [path, this.sources.graph.sources.get(path)?.object, this.times.get(path)];
  }

  private readsOf({ path }: SourceFacts): unknown {
    const { embedded, soft, queries } = this.sources.graph.dependenciesOf(path);
    for (const href of queries)
      if (!this.answers.has(href))
        this.answers.set(href, digestOf(this.statuses.for(href).map(({ json }) => textOf(json))));
    return [
      this.sources.key,
      this.sources.shortPaths.get(path),
      [path, ...embedded, ...soft].map((it) => this.versionOf(it)),
      [...queries].map((href) => this.answers.get(href)),
    ];
  }

  private async compiler(): Promise<ReturnType<SourceCompiler["compiler"]>> {
    return (await this.sources.loadCompiler()).compiler({
      graph: this.sources.graph,
      renderer: this.branchTheme.theme.renderer,
      times: this.times,
      shortPaths: this.sources.shortPaths,
      statusesFor: (href) => this.statuses.for(href).map(({ node }) => node),
    });
  }

  private async compile(
    compile: ReturnType<SourceCompiler["compiler"]>,
    page: SourceFacts,
    reads: string,
    problems: Problem[],
  ): Promise<CompiledSource> {
    const { path } = page;
    for (const href of this.sources.graph.dependenciesOf(path).queries) {
      const { id, collection } = parseStatusQuery(href);
      if ((id ?? collection) === undefined || this.statuses.for(href).length > 0) continue;
      const cause = id ? "is no published status, or fits several" : "has no published status";
      problems.push(
        warning(path, `${quoted(href)} ${cause}, so nothing is embedded there. Check its spelling.`),
      );
    }
    try {
      const files = (await compile(page)).map(({ content, ...rest }) => ({
        ...rest,
        file: this.files.write([content]),
        publishedAt: [],
      }));
      return { path, reads, files };
    } catch (error) {
      return {
        path,
        reads: error instanceof RetryableError ? "" : reads,
        files: [],
        fault: toSourceError(error).message,
      };
    }
  }
}
