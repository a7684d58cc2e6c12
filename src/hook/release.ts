import { changeBareBranch } from "../author/git/bare-branch";
import { ObjectWriter, serverPeople } from "../author/git/object-writer";
import { lastCheckFile } from "../author/statuses/last-check";
import { siteAddress } from "../author/statuses/own-replies";
import { releaseDue } from "../author/statuses/release-due";
import { Workspace } from "../author/git/workspace";
import { ensureBranchNotLost } from "../build/lost-branch";
import { replaceFile } from "../files/disk";
import { listTree } from "../git/list-tree";
import type { ReadStatuses } from "../git/read-statuses";
import { clearAbandonedLocks } from "../git/ref-locks";
import { RESPONSES_REF } from "../model/account";
import { DRAFT_FILES, draftFileOf } from "../model/drafts";
import { describeProblem } from "../model/problem";
import { utcDateTime } from "../model/time";
import type { Location } from "../settings/locate";
import type { Settings } from "../settings/settings";
import { printError } from "../terminal/print";

async function commitDue(
  { root, gitDirectory, repository }: Location,
  settings: Settings,
  branch: string,
  present: number,
): Promise<ReadStatuses> {
  const site = siteAddress(settings.publicUrl, settings.permalinks, settings.formerUrls);
  const isCheckedOut =
    root !== gitDirectory &&
    (await repository.ask(["symbolic-ref", "--quiet", "HEAD"])) === `refs/heads/${branch}`;
  if (isCheckedOut)
    return releaseDue(new ObjectWriter(await Workspace.open(root), serverPeople()), present, site);
  // Clear stale locks even if nothing is due, as they also block pushes and `git gc`.
  clearAbandonedLocks(gitDirectory, [`refs/heads/${branch}`, RESPONSES_REF]);
  return changeBareBranch(gitDirectory, branch, async (writer) => {
    await ensureBranchNotLost(writer.branch, branch, settings);
    return releaseDue(writer, present, site);
  });
}

/** Commits the drafts that are due. Only this step reads the clock; the build that follows sees a commit like any other. */
export async function release(location: Location, settings: Settings, branch: string): Promise<void> {
  const { gitDirectory, repository } = location;
  const present = Date.now();
  const { problems } = await commitDue(location, settings, branch, present);
  for (const problem of problems.filter(({ severity }) => severity === "skipped")) {
    const files = await listTree(repository, `refs/heads/${branch}`, [problem.path]);
    if (files.some(({ path }) => draftFileOf(path) === DRAFT_FILES.due)) printError(describeProblem(problem));
  }
  // Replace the file by renaming, as another user may own it.
  replaceFile(lastCheckFile(gitDirectory), [`${utcDateTime(present)}\n`]);
}
