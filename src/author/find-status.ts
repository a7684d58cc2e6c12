import { existsSync } from "node:fs";
import { scopeOf } from "../git/changed-paths";
import { readStatusesIn } from "../git/read-statuses";
import type { ReadableTree } from "../git/readable-tree";
import { isStatusDirectory } from "../model/folders";
import { percentDecoded } from "../model/links";
import { quoted, UserError } from "../model/problem";
import { pathOf, shortRoute, statusRoute } from "../model/routes";
import type { Status } from "../model/status";
import { nameOf } from "../model/tree";
import { changedDirectories } from "./changed-directories";
import { postedLast } from "./last-posted";
import { StatusIndex, type IndexedStatus } from "./status-index";
import type { Workspace } from "./workspace";

const NO_STATUSES = "there are no statuses yet. Write one with status-git post.";

/** The decoded path of a reference that may be a permalink. */
function pathIn(reference: string): string {
  const path = percentDecoded(`/${reference.replace(/[?#].*/s, "").replace(/\/$/, "")}`);
  return path.replace(/\/topics\/[^/]+/, (topic) => topic.normalize());
}

function matching<Candidate extends IndexedStatus>(
  statuses: readonly Candidate[],
  reference: string,
): Candidate[] {
  const path = pathIn(reference);
  const endsWith = (route: string): boolean => path.endsWith(`/${pathOf(route)}`);
  const tests: ((status: Candidate) => boolean)[] = [
    (status) => status.identifier === reference,
    (status) => endsWith(statusRoute(status)),
    (status) =>
      status.topic === undefined && !path.includes("/topics/") && endsWith(shortRoute(statusRoute(status))),
    (status) => status.id === reference,
  ];
  for (const test of tests) {
    const found = statuses.filter(test);
    if (found.length > 0) return found;
  }
  return [];
}

/** Where the status of a permalink usually is. */
function usualFolderOf(reference: string): string | undefined {
  const [, topic, year, month] = /\/(?:topics\/([^/]+)|(\d{4})-(\d\d))\/[^/]+$/.exec(pathIn(reference)) ?? [];
  return topic ? `topic/${topic}` : year && `${year}/${month}`;
}

/** Finds committed statuses, each by the cheapest way that its reference allows. */
class Finder {
  private opening: Promise<StatusIndex> | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly source: ReadableTree,
  ) {}

  async directoryOf(reference: string): Promise<string> {
    const found = await this.candidates(reference);
    const [first] = found;
    if (first && found.length === 1) return first.directory;
    if (!first) return this.refuse(reference);
    const directories = found.slice(0, 5).map(({ directory }) => `\n  ${directory}`);
    throw new UserError(
      `${quoted(reference)} fits several statuses. Give the permalink or the directory of one:${directories.join("")}`,
    );
  }

  async refuse(reference: string): Promise<never> {
    if (!(await this.newest())) throw new UserError(NO_STATUSES);
    const fix =
      'Give a permalink, an identifier or "last"; if it came from another machine, run git pull first. One that is skipped (see status-git check) is mended or removed with git.';
    throw new UserError(`no status here is ${quoted(reference)}. ${fix}`);
  }

  private async candidates(reference: string): Promise<Pick<Status, "directory">[]> {
    const directory = reference.replace(/\/$/, "");
    if (isStatusDirectory(directory)) return [{ directory }];
    if (reference === "last") {
      const last = (await postedLast(this.workspace, this.source)) ?? (await this.newest());
      return last ? [last] : [];
    }
    // Making the index reads every status, once. One month or topic is less.
    const folder = !existsSync(StatusIndex.pathIn(this.workspace)) && usualFolderOf(reference);
    const nearby = folder
      ? matching((await readStatusesIn(this.source, [scopeOf(folder)])).statuses, reference)
      : [];
    if (nearby.length > 0) return nearby;
    return matching((await this.index()).candidatesFor([reference, nameOf(pathIn(reference))]), reference);
  }

  private async newest(): Promise<IndexedStatus | undefined> {
    const [newest] = (await this.index()).newestFirst();
    return newest;
  }

  private index(): Promise<StatusIndex> {
    return (this.opening ??= StatusIndex.open(this.workspace, this.source));
  }
}

/**
 * The committed statuses that `references` name, each once. A reference is a permalink, an identifier, a
 * directory or "last". Refuses a status with uncommitted changes, which would be lost.
 */
export async function findStatuses(workspace: Workspace, references: readonly string[]): Promise<Status[]> {
  const source = await workspace.committedTree();
  if (!source) throw new UserError(NO_STATUSES);
  const finder = new Finder(workspace, source);
  const named = new Map<string, string>();
  for (const reference of references) named.set(await finder.directoryOf(reference), reference);

  const directories = [...named.keys()];
  const [{ statuses }, changed] = await Promise.all([
    readStatusesIn(source, directories.map(scopeOf)),
    changedDirectories(workspace, { within: directories, untracked: false }),
  ]);
  const found = new Set(statuses.map(({ directory }) => directory));
  for (const [directory, reference] of named) {
    if (!found.has(directory)) await finder.refuse(reference);
    if (changed.has(directory))
      throw new UserError(`${directory} has uncommitted changes. Commit or undo them first.`);
  }
  return statuses;
}

export async function findStatus(workspace: Workspace, reference: string): Promise<Status> {
  return (await findStatuses(workspace, [reference]))[0] as Status;
}
