import { ensureSuccess } from "../git/repository";
import { UserError } from "../model/problem";
import { roleOf } from "../model/status-plan";
import { nameOf, parentOf } from "../model/tree";
import { advance, changeTree, type TreeChanges } from "./commit";
import type { Entry, ObjectWriter } from "./object-writer";
import { freeDirectory } from "./status-directory";
import type { Workspace } from "./workspace";

interface Difference {
  before?: Entry;
  after?: Entry;
}

function entryOf(mode = "", object = ""): Entry | undefined {
  return Number(mode) === 0 ? undefined : { mode, object };
}

async function differences(workspace: Workspace, from: string, to: string): Promise<Map<string, Difference>> {
  const result = await workspace.attempt(["diff-tree", "-r", "-z", "--no-renames", from, to]);
  ensureSuccess("diff-tree", result);
  const records = result.stdout.toString("latin1").matchAll(/:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]+)\0/g);
  return new Map(
    [...records].map(([, oldMode, newMode, oldObject, newObject, path = ""]) => [
      path,
      { before: entryOf(oldMode, oldObject), after: entryOf(newMode, newObject) },
    ]),
  );
}

function readable(path: string): string {
  return Buffer.from(path, "latin1").toString();
}

function newStatusDirectories(changed: ReadonlyMap<string, Difference>): Set<string> {
  const added = [...changed].filter(([path, { before }]) => !before && roleOf(nameOf(path)) === "identifier");
  return new Set(added.map(([path]) => parentOf(path)));
}

/** Makes local commits again on top of the remote's. `git rebase` would need a clean working tree. */
class Replay {
  /** Commits whose status was left out, as another machine had put the same text in that topic. */
  readonly repeated: string[] = [];
  /** Where each new status went whose directory the remote had filled meanwhile; nowhere if it was left out. */
  private readonly moved = new Map<string, string | undefined>();

  constructor(
    private readonly writer: ObjectWriter,
    public tip: string,
  ) {}

  async apply(commit: string, parent: string): Promise<void> {
    const { writer } = this;
    const { workspace } = writer;
    const [ours, theirs] = await Promise.all([
      differences(workspace, parent, commit),
      differences(workspace, parent, this.tip),
    ]);
    await this.makeRoom(commit, ours, theirs);

    const changes: TreeChanges = new Map();
    const emptied = new Set(
      [...theirs]
        .filter(([path, { after }]) => !after && roleOf(nameOf(path)) === "text")
        .map(([path]) => parentOf(path)),
    );
    for (const [path, { after }] of ours) {
      const directory = parentOf(path);
      const other = theirs.get(path);
      if (this.moved.has(directory)) {
        const home = this.moved.get(directory);
        if (home) changes.set(`${home}/${nameOf(path)}`, after);
      } else if (other ? other.after?.object !== after?.object : after && emptied.has(directory)) {
        throw new UserError(`${readable(path)} was changed both here and on the remote`);
      } else if (!other) {
        changes.set(path, after);
      }
    }
    if (changes.size === 0) return;
    const tree = (await changeTree(writer, this.tip, changes)) ?? (await writer.tree(new Map()));
    const described = await workspace.run([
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

  /** Two machines can pick one directory, by posting in the same second or the same words. */
  private async makeRoom(
    commit: string,
    ours: Map<string, Difference>,
    theirs: Map<string, Difference>,
  ): Promise<void> {
    const { workspace } = this.writer;
    const taken = newStatusDirectories(theirs);
    const objectAt = (revision: string, path: string): Promise<string | undefined> =>
      workspace.resolve(`${revision}:${readable(path)}`);
    const isTaken = async (path: string): Promise<boolean> =>
      Boolean((await objectAt(this.tip, path)) ?? (await objectAt("HEAD", path)));
    const differing = new Set(
      [...ours]
        .filter(([path, { after }]) => after?.object !== theirs.get(path)?.after?.object)
        .map(([path]) => parentOf(path)),
    );

    for (const directory of newStatusDirectories(ours)) {
      if (!taken.has(directory) || !differing.has(directory)) continue;
      const text = `${directory}/text`;
      const isRepeat =
        directory.startsWith("topic/") && ours.get(text)?.after?.object === theirs.get(text)?.after?.object;
      if (isRepeat) this.repeated.push(commit);
      this.moved.set(directory, isRepeat ? undefined : await freeDirectory(directory, isTaken));
    }
  }
}

/** Catching up with a rewritten remote would publish again a status that was purged from its history. */
async function refuseRewrittenHistory(
  workspace: Workspace,
  trackingRef: string,
  remoteTip: string,
): Promise<void> {
  const lastPushed = await workspace.attempt(["merge-base", "--fork-point", trackingRef, "HEAD"]);
  if (lastPushed.status !== 0) return;
  if (
    (await workspace.ask(["merge-base", "--is-ancestor", lastPushed.stdout.toString().trim(), remoteTip])) ===
    undefined
  ) {
    throw new UserError("the remote's history was rewritten");
  }
}

/** Puts the branch's own commits after the remote's. On any conflict nothing changes. Gives the `repeated` commits. */
export async function catchUp(writer: ObjectWriter, remote: string, branch: string): Promise<string[]> {
  const { workspace } = writer;
  await workspace.run(["fetch", "--quiet", "--", remote, `refs/heads/${branch}`]);
  const [head, remoteTip] = await Promise.all([workspace.head(), workspace.run(["rev-parse", "FETCH_HEAD"])]);
  await refuseRewrittenHistory(workspace, `refs/remotes/${remote}/${branch}`, remoteTip);
  const listed = await workspace.run([
    "rev-list",
    "--reverse",
    "--topo-order",
    "--parents",
    `${remoteTip}..HEAD`,
  ]);
  const replay = new Replay(writer, remoteTip);
  for (const line of listed.split("\n").filter(Boolean)) {
    const [commit = "", parent, otherParent] = line.split(" ");
    if (otherParent) throw new UserError("there is a merge among the commits to push");
    await replay.apply(commit, parent ?? (await workspace.emptyTree()));
  }
  await advance(workspace, head, replay.tip);
  return replay.repeated;
}
