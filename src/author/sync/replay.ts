import { draftFileOf, isDraftDirectory } from "../../model/drafts";
import { UserError } from "../../model/problem";
import { roleOf } from "../../model/status-plan";
import { nameOf, parentOf } from "../../model/tree";
import { changeTree, type TreeChanges } from "../git/commit";
import { CommitDiff, type FileDiff } from "../git/commit-diff";
import type { ObjectWriter } from "../git/object-writer";
import { freeDirectory } from "../statuses/status-directory";

function readable(path: string): string {
  return Buffer.from(path, "latin1").toString();
}

function conflictAt(path: string): never {
  throw new UserError(`${readable(path)} was changed both here and on the remote`);
}

/** Returns the path at which to apply our change to a file, given the remote's changes. Undefined if it is not needed. */
function destinationOf(path: string, { before, after }: FileDiff, theirs: CommitDiff): string | undefined {
  const [directory, name] = [parentOf(path), nameOf(path)];
  const home = theirs.departures.get(directory);
  if (!home && theirs.departures.has(directory) && !theirs.arrivals.has(directory))
    return after && conflictAt(path);
  if (home && draftFileOf(name))
    throw new UserError(`${readable(directory)} was published before this change reached the remote`);
  const target = home ? `${home}/${name}` : path;
  const theirObject =
    home || theirs.files.has(path) ? theirs.files.get(target)?.after?.object : before?.object;
  if (theirObject === after?.object) return undefined;
  // Any two edits both change the `edited` file, so that alone is not a conflict.
  return theirObject === before?.object || roleOf(name) === "edited" ? target : conflictAt(path);
}

/** Merges the statuses that we deleted, moved or published. Returns the directories that are fully handled. */
function mergeRemovalsAndMoves(ours: CommitDiff, theirs: CommitDiff, changes: TreeChanges): Set<string> {
  const settled = new Set<string>();
  const touched = new Set([...theirs.files.keys()].map(parentOf));
  for (const [directory, ourHome] of ours.departures) {
    if (!touched.has(directory)) continue;
    const theirHome = theirs.departures.get(directory);
    const isPublishedTwice = ourHome && theirHome && isDraftDirectory(directory);
    if (!theirs.departures.has(directory) || (ourHome && !isPublishedTwice)) conflictAt(directory);
    settled.add(directory);
    if (ourHome) settled.add(ourHome);
    else if (theirHome) changes.set(theirHome, undefined);
  }
  return settled;
}

/** Reapplies local commits on top of the remote's. `git rebase` would need a clean working tree. */
export class Replay {
  /** Commits whose status was dropped, because another machine had posted the same text in that topic. */
  readonly repeated: string[] = [];
  /** The new directory of each local status whose own was taken on the remote, or undefined if it was dropped. */
  private readonly displaced = new Map<string, string | undefined>();

  constructor(
    private readonly writer: ObjectWriter,
    public tip: string,
  ) {}

  async apply(commit: string, parent: string): Promise<void> {
    const { writer } = this;
    const { branch } = writer;
    const [ours, theirs] = await Promise.all([
      CommitDiff.between(branch, parent, commit),
      CommitDiff.between(branch, parent, this.tip),
    ]);
    const changes: TreeChanges = new Map();
    const settled = mergeRemovalsAndMoves(ours, theirs, changes);
    await this.resolveCollisions(commit, ours, theirs, settled);

    for (const [path, difference] of ours.files) {
      const directory = parentOf(path);
      if (settled.has(directory)) continue;
      const home = this.displaced.get(directory);
      const target = this.displaced.has(directory)
        ? home && `${home}/${nameOf(path)}`
        : destinationOf(path, difference, theirs);
      if (target) changes.set(target, difference.after);
    }
    if (changes.size === 0) return;
    const tree = (await changeTree(writer, this.tip, changes)) ?? (await writer.tree(new Map()));
    const described = await branch.run([
      "log",
      "-1",
      "--no-show-signature",
      "--date=raw",
      "--format=%an <%ae> %ad%n%B",
      commit,
    ]);
    const [author, ...message] = described.trim().split("\n");
    this.tip = await writer.commit(tree, this.tip, message.join("\n"), author);
  }

  /** Resolves a collision: two machines pick the same directory by posting in the same second, or the same text. */
  private async resolveCollisions(
    commit: string,
    ours: CommitDiff,
    theirs: CommitDiff,
    settled: ReadonlySet<string>,
  ): Promise<void> {
    const objectAt = (revision: string, path: string): Promise<string | undefined> =>
      this.writer.branch.resolve(`${revision}:${readable(path)}`);
    const isTaken = async (path: string): Promise<boolean> =>
      Boolean((await objectAt(this.tip, path)) ?? (await objectAt("HEAD", path)));
    const isSame = (path: string): boolean =>
      ours.files.get(path)?.after?.object === theirs.files.get(path)?.after?.object;
    const differing = new Set([...ours.files.keys()].filter((path) => !isSame(path)).map(parentOf));
    const moved = new Set(ours.departures.values());

    for (const directory of ours.arrivals) {
      if (!theirs.arrivals.has(directory) || !differing.has(directory) || settled.has(directory)) continue;
      // Dropping a status that was moved here would delete it.
      const isRepeat = directory.startsWith("topic/") && isSame(`${directory}/text`) && !moved.has(directory);
      if (isRepeat) this.repeated.push(commit);
      this.displaced.set(directory, isRepeat ? undefined : await freeDirectory(directory, isTaken));
    }
  }
}
