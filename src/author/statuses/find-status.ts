import { existsSync } from "node:fs";
import { scopeOf } from "../../git/changed-paths";
import { readStatusesIn } from "../../git/read-statuses";
import type { ReadableTree } from "../../git/readable-tree";
import { formatNumber } from "../../model/count";
import { isDraftDirectory } from "../../model/drafts";
import { isStatusDirectory } from "../../model/folders";
import { percentDecoded } from "../../model/links";
import { quoted, UserError } from "../../model/problem";
import { isMonthRoute, pathOf, shortRoute, statusRoute } from "../../model/routes";
import { compareStatuses, type Status, type StatusFields } from "../../model/status";
import { nameOf } from "../../model/tree";
import type { Branch } from "../git/branch";
import { quotedExcerpt } from "../git/commit";
import { readDrafts } from "./drafts";
import { postedLast } from "./last-posted";
import { StatusIndex, type IndexedStatus } from "./status-index";

export interface FindOptions {
  /** Whether "last" means the last draft. */
  wantsDraft?: boolean;
}

export class NoSuchStatus extends UserError {}

const MAX_CANDIDATES_SHOWN = 10;
const NO_STATUSES = "there are no statuses yet. Write one with status-git post.";

/** The decoded path of a reference that may be a permalink. */
function pathIn(reference: string): string {
  const path = percentDecoded(`/${reference.replace(/[?#].*/s, "").replace(/\/$/, "")}`);
  return path.replace(/\/topics\/[^/]+/, (topic) => topic.normalize());
}

function isPermalinkOf(route: string, reference: string): boolean {
  const path = pathIn(reference);
  const endsWith = (it: string): boolean => path.endsWith(`/${pathOf(it)}`);
  return (
    endsWith(route) || (isMonthRoute(route) && !path.includes("/topics/") && endsWith(shortRoute(route)))
  );
}

/** Tries the tests in order, and returns the matches of the first one that has any. */
function firstMatches(
  statuses: readonly IndexedStatus[],
  tests: ((status: IndexedStatus) => boolean)[],
): IndexedStatus[] {
  return tests.map((test) => statuses.filter(test)).find((found) => found.length > 0) ?? [];
}

function matching(statuses: readonly IndexedStatus[], reference: string): IndexedStatus[] {
  return firstMatches(statuses, [
    ({ identifier }) => identifier === reference,
    (status) => isPermalinkOf(statusRoute(status), reference),
    ({ id }) => id === reference,
  ]);
}

/** Returns the month or topic directory that usually holds the status of a permalink. */
function usualFolderOf(reference: string): string | undefined {
  const [, topic, year, month] = /\/(?:topics\/([^/]+)|(\d{4})-(\d\d))\/[^/]+$/.exec(pathIn(reference)) ?? [];
  return topic ? `topic/${topic}` : year && `${year}/${month}`;
}

/** Finds committed statuses and drafts, each by the cheapest way that its reference allows. */
class Finder {
  private opening: Promise<StatusIndex> | undefined;
  private reading: Promise<Status[]> | undefined;

  constructor(
    private readonly branch: Branch,
    private readonly source: ReadableTree,
    private readonly options: FindOptions,
  ) {}

  async read(found: readonly Pick<Status, "directory">[]): Promise<Status[]> {
    const scopes = found.map(({ directory }) => scopeOf(directory));
    return (await readStatusesIn({ ...this.source, withDrafts: true }, scopes)).statuses;
  }

  async directoryOf(reference: string): Promise<string> {
    const directory = reference.replace(/\/$/, "");
    if (isStatusDirectory(directory) || isDraftDirectory(directory)) return directory;
    const found = await this.candidates(reference);
    const [first] = found;
    if (!first) return this.refuse(reference);
    if (found.length === 1) return first.directory;

    const shown = (await this.read(found.sort(compareStatuses).slice(-MAX_CANDIDATES_SHOWN))).reverse();
    const lines = shown.map((status) => {
      const isShared = found.some(({ id, directory }) => id === status.id && directory !== status.directory);
      return `\n  ${isShared ? status.directory : status.id}  ${status.created.slice(0, 10)}  ${quotedExcerpt(status)}`;
    });
    const rest =
      found.length > shown.length ? `\n  and ${formatNumber(found.length - shown.length)} older` : "";
    throw new UserError(
      `${quoted(reference)} fits several statuses. Give one of these:${lines.join("")}${rest}`,
    );
  }

  async refuse(reference: string): Promise<never> {
    const hasDrafts = (await this.drafts()).length > 0;
    if (this.options.wantsDraft && !hasDrafts)
      throw new UserError("there are no drafts. Write one with status-git post --draft.");
    if (!hasDrafts && !(await this.newest())) throw new NoSuchStatus(NO_STATUSES);
    const fix =
      'Give a permalink, an identifier from status-git list, or "last". One that is skipped (see status-git check) is mended or removed with git.';
    throw new NoSuchStatus(`no status here is ${quoted(reference)}. ${fix}`);
  }

  private async candidates(reference: string): Promise<IndexedStatus[]> {
    if (reference === "last") return this.last();
    // Building the index reads every status, so it is cheaper to try one month or topic first.
    const folder = !existsSync(StatusIndex.pathIn(this.branch)) && usualFolderOf(reference);
    const nearby = folder ? matching(await this.read([{ directory: folder }]), reference) : [];
    if (nearby.length > 0) return nearby;

    const [index, drafts, id] = [await this.index(), await this.drafts(), nameOf(pathIn(reference))];
    const named = index.candidatesFor([reference, id]);
    const exact = matching([...named, ...drafts], reference);
    if (exact.length > 0 || reference === "") return exact;
    const moved = (await this.read(named.filter((status) => status.id === id))).filter(({ movedFrom }) =>
      movedFrom?.some((route) => isPermalinkOf(route, reference)),
    );
    if (moved.length > 0) return moved;
    return firstMatches(
      [...index.candidatesFor([reference], "start"), ...drafts],
      [({ id }) => id.startsWith(reference), ({ identifier }) => identifier.startsWith(reference)],
    );
  }

  private async last(): Promise<IndexedStatus[]> {
    const { wantsDraft = false } = this.options;
    const last =
      (await postedLast(this.branch, this.source, wantsDraft)) ??
      (wantsDraft ? undefined : await this.newest()) ??
      (await this.drafts()).at(-1);
    return last ? [last] : [];
  }

  private async newest(): Promise<IndexedStatus | undefined> {
    const [newest] = (await this.index()).newestFirst();
    return newest;
  }

  private index(): Promise<StatusIndex> {
    return (this.opening ??= StatusIndex.open(this.branch, this.source));
  }

  private drafts(): Promise<Status[]> {
    return (this.reading ??= readDrafts(this.branch).then(({ statuses }) => statuses));
  }
}

/**
 * The committed statuses and drafts that `references` name, each once. A reference is a permalink, an identifier
 * or the start of one, a directory or "last". Refuses a status with uncommitted changes, which would be lost.
 */
export async function findStatuses(
  branch: Branch,
  references: readonly string[],
  options: FindOptions = {},
): Promise<Status[]> {
  const source = await branch.committedTree();
  if (!source) throw new NoSuchStatus(NO_STATUSES);
  const finder = new Finder(branch, source, options);
  const named = new Map<string, string>();
  for (const reference of references) named.set(await finder.directoryOf(reference), reference);

  const directories = [...named.keys()];
  const [statuses, changed] = await Promise.all([
    finder.read(directories.map((directory) => ({ directory }))),
    branch.uncommittedAmong(directories),
  ]);
  const found = new Set(statuses.map(({ directory }) => directory));
  for (const [directory, reference] of named) {
    if (!found.has(directory)) await finder.refuse(reference);
    if (changed.has(directory))
      throw new UserError(`${directory} has uncommitted changes. Commit or undo them first.`);
  }
  return statuses;
}

export async function findStatus(branch: Branch, reference: string, options?: FindOptions): Promise<Status> {
  return (await findStatuses(branch, [reference], options))[0] as Status;
}

/** Throws if another status has the permalink that this one is about to get, as the hook would skip one of them. */
export async function ensurePermalinkFree(branch: Branch, status: StatusFields): Promise<void> {
  const [source, route] = [await branch.committedTree(), statusRoute(status)];
  const others = source ? (await StatusIndex.open(branch, source)).candidatesFor([status.id]) : [];
  const holder = others.find((other) => statusRoute(other) === route);
  if (holder)
    throw new UserError(`${route} is the permalink of ${holder.directory}. Delete or move that one first.`);
}
