import { listTree } from "../../git/list-tree";
import type { ReadableTree } from "../../git/readable-tree";
import { RESPONSES_REF } from "../../model/account";
import { groupBy } from "../../model/group-by";
import { skipped, type Problem } from "../../model/problem";
import { parseResponse, type StrangerResponse } from "../../model/response";
import { compareText } from "../../model/status";
import { parseTime } from "../../model/time";
import { LIMITS, parentOf } from "../../model/tree";
import type { CachedResponses, FileReference } from "../cache/cache";
import type { RecordFiles } from "../cache/record-files";
import type { AddedAndRemoved } from "../status-changes";
import type { PlacedResponses, Placement } from "./reader-replies";
import type { StatusFinder } from "./status-finder";

/** For up to this many changed statuses, searching the list is quicker than parsing it. */
const MAX_CHANGES_FOR_SEARCH = 10;

function byCollection(placements: readonly Placement[]): Map<string, Placement[]> {
  return groupBy(
    placements.filter(([, , route]) => route !== null),
    ([, , route]) => parentOf(route ?? ""),
  );
}

function instantOf({ published }: StrangerResponse): number {
  return parseTime(published)?.instant ?? 0;
}

function unplaced(object: string, response: StrangerResponse): Placement {
  const { kind, status, source, url } = response;
  return kind === "reply"
    ? [object, status, null, [instantOf(response), source, url]]
    : [object, status, null];
}

function compareResponses(a: StrangerResponse, b: StrangerResponse): number {
  return instantOf(a) - instantOf(b) || compareText(a.source, b.source);
}

/** Brings the list of all responses, and the record of each collection that has some, up to date. */
export class ResponseUpdate {
  constructor(
    /** The tree of the responses. */
    private readonly source: ReadableTree,
    private readonly files: RecordFiles,
    private readonly finder: StatusFinder,
  ) {}

  async apply(
    before: CachedResponses | undefined,
    { gained, lost }: AddedAndRemoved,
  ): Promise<CachedResponses> {
    const listed = before && this.files.read(before.list);
    const changed = new Set(before ? [...gained, ...lost].map(({ identifier }) => identifier) : []);
    const isSameTree = before?.tree === this.source.tree;
    const isNamed = (identifier: string): boolean => listed?.includes(JSON.stringify(identifier)) ?? false;
    if (isSameTree && changed.size <= MAX_CHANGES_FOR_SEARCH && ![...changed].some(isNamed)) return before;

    const old = listed ? (JSON.parse(listed.toString()) as Placement[]) : [];
    const problems = isSameTree ? before.problems : [];
    const present = isSameTree ? old : await this.list(old, problems);
    const isUnsure = ([, status, route]: Placement): boolean => route === null || changed.has(status);
    const routes = this.finder.resolve(new Set(present.filter(isUnsure).map(([, status]) => status)));
    const placed = present.map((it): Placement =>
      isUnsure(it) ? (it.with(2, routes.get(it[1]) ?? null) as Placement) : it,
    );

    const [was, oldRecords] = [byCollection(old), new Map(before?.records)];
    const records = new Map<string, FileReference>();
    for (const [collection, members] of byCollection(placed)) {
      const kept = String(members) === String(was.get(collection)) && oldRecords.get(collection);
      records.set(collection, kept || (await this.writeRecord(members)));
      if (kept) oldRecords.delete(collection);
    }
    for (const file of [...oldRecords.values(), ...(before ? [before.list] : [])]) this.files.retire(file);
    const list = this.files.write([Buffer.from(JSON.stringify(placed))]);
    return { tree: this.source.tree, list, records: [...records], problems };
  }

  /** Reads only the blobs that are new. */
  private async list(old: readonly Placement[], problems: Problem[]): Promise<Placement[]> {
    const { repository, tree, blobs } = this.source;
    const known = new Map(old.map((it) => [it[0], it]));
    const entries = (await listTree(repository, tree, [])).filter(
      ({ kind, size }) => kind === "file" && size <= LIMITS.text,
    );
    const contentOf = await blobs.read(entries.filter(({ object }) => !known.has(object)));
    return entries.flatMap((entry): Placement[] => {
      const placement = known.get(entry.object);
      if (placement) return [placement];
      const response = parseResponse(contentOf(entry).toString());
      if (response) return [unplaced(entry.object, response)];
      const message = "it is damaged, or from a later release. Upgrade, or take it out of that ref.";
      problems.push(skipped(`${RESPONSES_REF}:${entry.path}`, message));
      return [];
    });
  }

  private async writeRecord(members: readonly Placement[]): Promise<FileReference> {
    const contentOf = await this.source.blobs.read(members.map(([object]) => ({ object })));
    const byRoute: PlacedResponses = [...groupBy(members, ([, , route]) => route ?? "")].map(
      ([route, placements]) => [
        route,
        placements
          .flatMap(([object]) => {
            const response = parseResponse(contentOf({ object }).toString());
            return response ? { ...response, object } : [];
          })
          .sort(compareResponses),
      ],
    );
    return this.files.write([Buffer.from(JSON.stringify(byRoute))]);
  }
}
