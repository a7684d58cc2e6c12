// The threads of one month or topic, with a copy of every status that its pages show, so that rendering a page loads no
// other collection. The file's first line holds what lists need, and the second what only a status's page needs.
import { LRUCache } from "lru-cache";
import type { ThreadEntry, ThreadLinks, ThreadsRecord, ThreadView } from "../../render/records";
import type { FileReference } from "./cache";
import type { RecordFiles } from "./record-files";
import type { ReplyGraph } from "../updates/reply-graph";

/** A status's JSON-LD or a reader's response, and its label. */
export type Copy = [json: string, label: string];

type MarksLine = [route: string, ThreadLinks][];
interface PagesLine {
  shown: [route: string, Copy, ThreadLinks][];
  /** The numbers are indexes into `shown`. */
  pages: [route: string, before: number[], after: number[]][];
}

/** `members` are the collection's statuses that are in a thread. `copiesOf` returns the statuses at the given routes. */
export function encodeThreads(
  graph: ReplyGraph,
  members: readonly string[],
  copiesOf: (routes: ReadonlySet<string>) => ReadonlyMap<string, Copy>,
): Buffer {
  const places = new Map<string, number>();
  const placeOf = (route: string): number => places.get(route) ?? places.set(route, places.size).size - 1;
  const pages = members.toSorted().map((route): PagesLine["pages"][number] => {
    const { before, after } = graph.around(route);
    return [route, before.map(placeOf), after.map(placeOf)];
  });
  const copies = copiesOf(
    new Set([...places.keys(), ...[...members, ...places.keys()].flatMap((it) => graph.parentOf(it) ?? [])]),
  );
  const marksOf = (route: string): ThreadLinks => {
    const parent = graph.parentOf(route);
    const previous =
      parent === undefined ? undefined : { route: parent, label: copies.get(parent)?.[1] ?? "" };
    return {
      previous,
      next: graph.continuationOf(route),
      start: graph.startOf(route),
      isParentMissing: graph.isOrphan(route) || undefined,
    };
  };
  const marks: MarksLine = pages.map(([route]) => [route, marksOf(route)]);
  const rest: PagesLine = {
    shown: [...places.keys()].map((route) => [route, copies.get(route) as Copy, marksOf(route)]),
    pages,
  };
  return Buffer.from(`${JSON.stringify(marks)}\n${JSON.stringify(rest)}`);
}

/** Shared by the records of one build. */
export type ViewCache = LRUCache<StoredThreads, Map<string, ThreadView>>;

/** Holds two records, as an old one is compared with its successor. More would fill the memory of a full build. */
export function createViewCache(): ViewCache {
  return new LRUCache({ max: 2 });
}

export class StoredThreads implements ThreadsRecord {
  private knownMarks: Map<string, ThreadLinks> | undefined;

  constructor(
    private readonly files: RecordFiles,
    private readonly file: FileReference,
    private readonly viewCache = createViewCache(),
  ) {}

  bytes(): Buffer {
    return this.files.read(this.file);
  }

  marks(): ReadonlyMap<string, ThreadLinks> {
    return (this.knownMarks ??= new Map(this.line(0) as MarksLine));
  }

  marksOf(route: string): ThreadLinks | undefined {
    return this.marks().get(route);
  }

  viewOf(route: string): ThreadView | undefined {
    if (!this.marksOf(route)) return undefined;
    const views = this.viewCache.get(this) ?? this.readViews();
    this.viewCache.set(this, views);
    return views.get(route);
  }

  copies(): Map<string, Copy> {
    return new Map((this.line(1) as PagesLine).shown.map(([route, copy]) => [route, copy]));
  }

  private line(number: 0 | 1): unknown {
    const bytes = this.bytes();
    const end = bytes.indexOf("\n");
    return JSON.parse(number === 0 ? bytes.toString("utf8", 0, end) : bytes.toString("utf8", end));
  }

  private readViews(): Map<string, ThreadView> {
    const { shown, pages } = this.line(1) as PagesLine;
    const entries = shown.map(([route, [json], marks]): ThreadEntry => ({ route, json, ...marks }));
    const at = (places: readonly number[]): ThreadEntry[] => places.flatMap((place) => entries[place] ?? []);
    return new Map(
      pages.map(([route, before, after]) => [
        route,
        { ...this.marksOf(route), before: at(before), after: at(after) },
      ]),
    );
  }
}
