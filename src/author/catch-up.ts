import { UserError } from "../model/problem";
import type { ObjectWriter } from "./object-writer";
import { Replay } from "./replay";
import type { Workspace } from "./workspace";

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
export async function catchUp(
  writer: ObjectWriter<Workspace>,
  remote: string,
  branch: string,
): Promise<string[]> {
  const workspace = writer.branch;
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
  await workspace.advance(head, replay.tip);
  return replay.repeated;
}
