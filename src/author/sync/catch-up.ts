import { UserError } from "../../model/problem";
import { fetchBranch } from "./fetch";
import type { ObjectWriter } from "../git/object-writer";
import { Replay } from "./replay";
import type { Workspace } from "../git/workspace";

export interface Fetched {
  remote: string;
  branch: string;
  /** The last commit of the remote's branch. */
  tip: string;
}

async function isAncestor(workspace: Workspace, commit: string, of: string): Promise<boolean> {
  return (await workspace.ask(["merge-base", "--is-ancestor", commit, of])) !== undefined;
}

/** Whether `ref`, by its reflog, once held a commit of `other`'s history that it no longer holds at `tip`. */
async function hasDropped(workspace: Workspace, ref: string, tip: string, other: string): Promise<boolean> {
  const { status, stdout } = await workspace.attempt(["merge-base", "--fork-point", ref, other]);
  return status === 0 && !(await isAncestor(workspace, stdout.toString().trim(), tip));
}

/** Whether local history was rewritten but not yet force-pushed, as when purging a status. Rebasing would undo that. */
export function hasRewrittenOwnHistory(workspace: Workspace, branch: string, tip: string): Promise<boolean> {
  return hasDropped(workspace, `refs/heads/${branch}`, "HEAD", tip);
}

/**
 * Rebases the branch's local commits onto the remote's, and changes nothing on a conflict. Returns the commits that
 * were dropped as duplicates. A writer is opened only if there are local commits, so that reading needs no git
 * identity.
 */
export async function rebaseOnto(
  workspace: Workspace,
  { remote, branch, tip }: Fetched,
  openWriter: () => Promise<ObjectWriter>,
): Promise<string[]> {
  const head = await workspace.head();
  // Continuing would republish a status that was purged from the remote's history.
  if (head && (await hasDropped(workspace, `refs/remotes/${remote}/${branch}`, tip, head)))
    throw new UserError("the remote's history was rewritten");
  if (head && (await isAncestor(workspace, tip, head))) return [];
  const own =
    head && (await workspace.run(["rev-list", "--reverse", "--topo-order", "--parents", `${tip}..${head}`]));
  if (!own) {
    await workspace.advance(head, tip);
    return [];
  }
  const replay = new Replay(await openWriter(), tip);
  for (const line of own.split("\n")) {
    const [commit = "", parent, otherParent] = line.split(" ");
    if (otherParent) throw new UserError("there is a merge among the commits to push");
    await replay.apply(commit, parent ?? (await workspace.emptyTree()));
  }
  await workspace.advance(head, replay.tip);
  return replay.repeated;
}

/** Fetches, then calls `rebaseOnto`. */
export async function catchUp(
  writer: ObjectWriter<Workspace>,
  remote: string,
  branch: string,
): Promise<string[]> {
  const tip = await fetchBranch(writer.branch, remote, branch);
  return tip ? rebaseOnto(writer.branch, { remote, branch, tip }, () => Promise.resolve(writer)) : [];
}
