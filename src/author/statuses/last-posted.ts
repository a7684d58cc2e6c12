import { scopeOf } from "../../git/changed-paths";
import { readStatusesIn } from "../../git/read-statuses";
import { readTrees } from "../../git/read-trees";
import type { ReadableTree } from "../../git/readable-tree";
import { isDraftDirectory, isInDrafts } from "../../model/drafts";
import { isIdentifierFile, isInStatusArea } from "../../model/folders";
import type { Status } from "../../model/status";
import { parentOf, type TreeEntry } from "../../model/tree";
import type { Branch } from "../git/branch";
import { RELEASE } from "./drafts";

const COMMITS_SEARCHED = 200;

interface Pair {
  path: string;
  before: string | undefined;
  after: string | undefined;
}

/** Yields the identifier files that were added. Unlike `git log`, it can stop early in a commit of thousands. */
async function* addedIdentifiers(
  branch: Branch,
  pairs: readonly Pair[],
  isWanted: (path: string) => boolean,
): AsyncGenerator<TreeEntry> {
  const listings = await readTrees(
    branch.blobs,
    pairs.flatMap(({ path, before, after }) => [before, after].map((object) => ({ path, object }))),
  );
  for (const index of pairs.keys()) {
    const old = new Map(listings[2 * index]?.map((entry) => [entry.path, entry]));
    const differing = (listings[2 * index + 1] ?? []).filter(
      ({ path, object }) => old.get(path)?.object !== object && isWanted(path),
    );
    const added = differing.find(
      ({ kind, path }) => kind === "file" && isIdentifierFile(path) && !old.has(path),
    );
    if (added) yield added;
    const below = differing
      .filter(({ kind }) => kind === "directory")
      .map(({ path, object }) => {
        const former = old.get(path);
        return { path, before: former?.kind === "directory" ? former.object : undefined, after: object };
      });
    if (below.length > 0) yield* addedIdentifiers(branch, below, isWanted);
  }
}

/**
 * Returns the identifier blobs that a commit removed. A draft that the author published counts as new, so is excluded.
 */
async function removedIdentifiers(
  branch: Branch,
  commit: string,
  { before, after }: Pair,
  isWanted: (path: string) => boolean,
): Promise<Set<string>> {
  const message = (await branch.blobs.readIfPresent([commit])).get(commit)?.toString() ?? "";
  const isRelease = message.includes(`\n\n${RELEASE} `);
  const objects = new Set<string>();
  for await (const { path, object } of addedIdentifiers(
    branch,
    [{ path: "", before: after, after: before }],
    isWanted,
  ))
    if (isRelease || !isDraftDirectory(parentOf(path))) objects.add(object);
  return objects;
}

async function statusAt(
  branch: Branch,
  source: ReadableTree,
  directory: string,
): Promise<Status | undefined> {
  if (!(await branch.isCommitted(directory))) return undefined;
  const { statuses } = await readStatusesIn({ ...source, withDrafts: true }, [scopeOf(directory)]);
  return statuses.find((status) => status.directory === directory);
}

interface Commit {
  /** The commit's hash, and its parent's if it has one. */
  objects: string[];
  /** The author and committer times, in seconds. A rebase keeps the first and renews the second. */
  authored: number;
  committed: number;
}

interface Posting {
  commit: Commit;
  /** Absent if the commit added several statuses. */
  status: Status | undefined;
}

async function recentCommits(branch: Branch): Promise<Commit[]> {
  const flags = ["--no-merges", "--format=%at %ct %H %P", `--max-count=${COMMITS_SEARCHED}`];
  const listed = await branch.run(["rev-list", ...flags, (await branch.head()) ?? "", "--"]);
  return [...listed.matchAll(/^(-?\d+) (-?\d+) (.*\w)/gm)].map(([, authored, committed, objects = ""]) => ({
    objects: objects.split(" "),
    authored: Number(authored),
    committed: Number(committed),
  }));
}

/**
 * Whether an earlier commit in the history may have been written later. A commit that waited unpushed gets rebased onto
 * newer ones. Otherwise the history's order is trusted over the clocks, unless the times are very close.
 */
function mayBeNewer(below: Commit, above: Commit): boolean {
  const lead = below.authored - above.authored;
  return lead >= 0 && (above.committed > above.authored || lead <= 1);
}

/** A status posted without an explicit date has a more precise time than its commit. */
function exactTimeOf({ commit, status }: Posting): number | undefined {
  const delay = status ? status.instant - commit.authored * 1000 : -1;
  return delay >= 0 && delay < 2000 ? status?.instant : undefined;
}

function isNewer(below: Posting, above: Posting): boolean {
  if (!mayBeNewer(below.commit, above.commit)) return false;
  const [belowTime, aboveTime] = [exactTimeOf(below), exactTimeOf(above)];
  return belowTime && aboveTime ? belowTime > aboveTime : below.commit.authored > above.commit.authored;
}

async function lastPosting(
  branch: Branch,
  source: ReadableTree,
  onlyDrafts: boolean,
): Promise<Posting | undefined> {
  const isWanted = (path: string): boolean => isInDrafts(path) || (!onlyDrafts && isInStatusArea(path));
  /** The current directory of each status that has moved, by the blob of its identifier. */
  const homes = new Map<string, string>();
  const postingOf = async (commit: Commit): Promise<Posting | undefined> => {
    const [after, before] = await Promise.all(
      commit.objects.map((object) => branch.blobs.resolve(`${object}^{tree}`)),
    );
    const pair = { path: "", before, after };
    let departed: Set<string> | undefined;
    let added: Status | undefined;
    for await (const { path, object } of addedIdentifiers(branch, [pair], isWanted)) {
      const home = homes.get(object) ?? parentOf(path);
      departed ??= await removedIdentifiers(branch, commit.objects[0] ?? "", pair, isWanted);
      if (departed.has(object)) {
        homes.set(object, home);
        continue;
      }
      const status = await statusAt(branch, source, home);
      if (status && added) return { commit, status: undefined };
      added ??= status;
    }
    return added && { commit, status: added };
  };

  const commits = await recentCommits(branch);
  let last: Posting | undefined;
  for (const [place, commit] of commits.entries()) {
    const above = last?.commit;
    if (above && !commits.slice(place).some((below) => mayBeNewer(below, above))) break;
    const posting = await postingOf(commit);
    if (posting && (!last || isNewer(posting, last))) last = posting;
  }
  return last;
}

/**
 * Returns the most recently written status or draft that still exists, from any machine, even if it is backdated or has
 * moved. Returns undefined if its commit added several.
 */
export async function postedLast(
  branch: Branch,
  source: ReadableTree,
  onlyDrafts: boolean,
): Promise<Status | undefined> {
  return (await lastPosting(branch, source, onlyDrafts))?.status;
}

/** When that one was written, in milliseconds. It is 0 if there is none. */
export async function timeOfLastPosting(branch: Branch): Promise<number> {
  const source = await branch.committedTree();
  const last = source && (await lastPosting(branch, source, false));
  return last ? (exactTimeOf(last) ?? last.commit.authored * 1000) : 0;
}
