import { hasRewrittenOwnHistory, rebaseOnto } from "../author/sync/catch-up";
import { serverTimeout } from "../author/sync/connection";
import { fetchBranch } from "../author/sync/fetch";
import { openWriter } from "../author/git/library-writer";
import { destinationOf, type Destination } from "../author/sync/push";
import type { Workspace } from "../author/git/workspace";
import { messageOf, UserError } from "../model/problem";
import { printError } from "../terminal/print";

const MAY_BE_STALE = "This clone may lack what was written elsewhere.";

export function describeRepeated(commits: readonly string[]): string {
  const where = commits.map((commit) => `git show ${commit.slice(0, 10)}`).join(", ");
  return `another machine has put the same text in that topic, so yours was left out (${where}).`;
}

/** Returns no remote on a branch that no server publishes, or during a merge or rebase. */
async function publishedDestination(workspace: Workspace): Promise<Partial<Destination>> {
  try {
    return await destinationOf(workspace);
  } catch (error) {
    if (error instanceof UserError) return {};
    throw error;
  }
}

/**
 * Pulls what was written from a phone or another machine, or released by the server. A failure is only a warning, as
 * most work can be done offline. Returns false if the clone may be behind.
 */
export async function catchUpWithServer(workspace: Workspace): Promise<boolean> {
  const { remote, branch } = await publishedDestination(workspace);
  if (remote === undefined || branch === undefined) return true;
  const timeout = await serverTimeout(workspace);
  let advice = "";
  try {
    const tip = await fetchBranch(workspace, remote, branch, timeout);
    if (tip === undefined || tip === (await workspace.head())) return true;
    advice = ` To catch up by hand: git pull --rebase --autostash ${remote} ${branch}`;
    if (await hasRewrittenOwnHistory(workspace, branch, tip))
      throw new UserError("commits that the server has were taken out of this clone's history");
    const repeated = await rebaseOnto(workspace, { remote, branch, tip }, () => openWriter(workspace));
    if (repeated.length > 0) printError(`warning: ${describeRepeated(repeated)}`);
    return true;
  } catch (error) {
    const cause = messageOf(error).replace(/\.$/, "");
    printError(`warning: could not catch up with the server: ${cause}. ${MAY_BE_STALE}${advice}`);
    return false;
  }
}
