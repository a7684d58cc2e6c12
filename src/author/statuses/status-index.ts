// Finding a status by its identifier would mean reading all of them. So a clone keeps an index, with a line for each
// status of some earlier tree, and reads only what has been committed since.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checksumOf } from "../../files/checksum";
import { replaceFile } from "../../files/disk";
import { changedScopes, isWithin } from "../../git/changed-paths";
import { streamStatuses } from "../../git/read-statuses";
import type { ReadableTree } from "../../git/readable-tree";
import { compareStatuses, type Status, type StatusKey } from "../../model/status";
import type { Branch } from "../git/branch";

export type IndexedStatus = StatusKey & Pick<Status, "created" | "topic">;
type Row = [
  directory: string,
  id: string,
  identifier: string,
  instant: number,
  created: string,
  topic?: string,
];

const FILE = "status-git-index";
const VERSION = 1;
/** With more changes than this, the index file is rewritten. */
const MAX_CHANGES = 50;
const LINE_FEED = 10;

function lineOf({ directory, id, identifier, instant, created, topic }: IndexedStatus): string {
  const row: Row = [directory, id, identifier, instant, created];
  return `${JSON.stringify(topic === undefined ? row : [...row, topic])}\n`;
}

function parseLine(line: string): IndexedStatus {
  const [directory, id, identifier, instant, created, topic] = JSON.parse(line) as Row;
  return { directory, id, identifier, instant, created, topic };
}

/** Returns the file's last line: the tree that the index describes, and a checksum of the other lines. */
function trailerOf(lines: Buffer, tree: string): string {
  return `${VERSION} ${checksumOf([lines])} ${tree}`;
}

function load(path: string): { lines: Buffer; tree: string } | undefined {
  try {
    const bytes = readFileSync(path);
    const lines = bytes.subarray(0, bytes.lastIndexOf(LINE_FEED) + 1);
    const seal = bytes.toString("latin1", lines.length);
    const tree = seal.slice(seal.lastIndexOf(" ") + 1);
    return seal === trailerOf(lines, tree) ? { lines, tree } : undefined;
  } catch {
    return undefined;
  }
}

export class StatusIndex {
  private constructor(
    /** Oldest first. */
    private readonly lines: Buffer,
    /** The directories for which `lines` is out of date, and the statuses that they hold now. */
    private readonly changed: ReadonlySet<string>,
    private readonly fresh: readonly IndexedStatus[],
  ) {}

  static pathIn({ gitDirectory }: Branch): string {
    return join(gitDirectory, FILE);
  }

  static async open(branch: Branch, source: ReadableTree): Promise<StatusIndex> {
    const path = StatusIndex.pathIn(branch);
    const saved = load(path);
    const { lines = Buffer.alloc(0), tree } =
      (saved && (await source.blobs.resolve(saved.tree)) && saved) || {};
    const scopes = await changedScopes(source.blobs, tree, source.tree);
    const fresh: IndexedStatus[] = [];
    for await (const statuses of streamStatuses(source, scopes, []))
      for (const { directory, id, identifier, instant, created, topic } of statuses)
        fresh.push({ directory, id, identifier, instant, created, topic });
    const index = new StatusIndex(lines, new Set(scopes.map((it) => it.path)), fresh.sort(compareStatuses));
    if (tree === undefined || Math.max(scopes.length, fresh.length) > MAX_CHANGES)
      index.save(path, source.tree);
    return index;
  }

  *newestFirst(): Generator<IndexedStatus> {
    const fresh = [...this.fresh];
    for (let end = this.lines.length - 1; end > 0;) {
      const start = this.lines.lastIndexOf(LINE_FEED, end - 1) + 1;
      const status = parseLine(this.lines.toString("utf8", start, end));
      end = start - 1;
      if (isWithin(this.changed, status.directory)) continue;
      for (let last = fresh.at(-1); last && compareStatuses(last, status) > 0; last = fresh.at(-1)) {
        fresh.pop();
        yield last;
      }
      yield status;
    }
    yield* fresh.reverse();
  }

  /**
   * Returns a superset of the statuses whose identifier, local identifier or directory equals, or starts with, one of
   * `names`.
   */
  candidatesFor(names: readonly string[], extent: "whole" | "start" = "whole"): IndexedStatus[] {
    const starts = new Set<number>();
    for (const name of new Set(names)) {
      const needle = Buffer.from(JSON.stringify(name).slice(0, extent === "start" ? -1 : undefined));
      for (let at = this.lines.indexOf(needle); at >= 0; at = this.lines.indexOf(needle, at + 1))
        starts.add(this.lines.lastIndexOf(LINE_FEED, at) + 1);
    }
    const listed = [...starts].map((start) =>
      parseLine(this.lines.toString("utf8", start, this.lines.indexOf(LINE_FEED, start))),
    );
    return [...listed.filter(({ directory }) => !isWithin(this.changed, directory)), ...this.fresh].sort(
      compareStatuses,
    );
  }

  private save(path: string, tree: string): void {
    const lines = Buffer.from([...this.newestFirst()].reverse().map(lineOf).join(""));
    try {
      replaceFile(path, [lines, trailerOf(lines, tree)]);
    } catch {
      // An index that cannot be saved only makes the next command slower.
    }
  }
}
