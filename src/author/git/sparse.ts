// A sparse clone checks out the owner's files, the drafts and the newest months. Git's work on every commit
// follows the size of the index, and a sparse index has one entry for each directory that is left out.
import { isWithin } from "../../git/changed-paths";
import { readTrees } from "../../git/read-trees";
import { DRAFTS } from "../../model/drafts";
import { THEME_DIRECTORIES } from "../../model/folders";
import type { Workspace } from "./workspace";

const RECENT_MONTHS = 2;
/** The directories that we chose. Any others in the sparse checkout are the author's, and stay. */
const CHOSEN = "status.sparseDirectories";

export function isSparse(workspace: Workspace): Promise<boolean> {
  return workspace.isConfigOn("core.sparseCheckout");
}

async function directoriesToCheckOut({ blobs }: Workspace, commit: string): Promise<string[]> {
  const [top = []] = await readTrees(blobs, [{ path: "", object: await blobs.resolve(`${commit}^{tree}`) }]);
  const years = top.filter(({ kind, path }) => kind === "directory" && /^\d{4}$/.test(path));
  const inYears = (await readTrees(blobs, years.slice(-RECENT_MONTHS))).flatMap((entries) => entries ?? []);
  const months = inYears.filter(({ kind, path }) => kind === "directory" && /^\d{4}\/\d\d$/.test(path));
  return [...THEME_DIRECTORIES, DRAFTS, ...months.slice(-RECENT_MONTHS).map(({ path }) => path)];
}

async function listedDirectories(workspace: Workspace): Promise<string[]> {
  const listed = (await isSparse(workspace))
    ? await workspace.run(["-c", "core.quotePath=false", "sparse-checkout", "list"])
    : "";
  return listed.split("\n").filter(Boolean);
}

/** Those of the statuses' `files` that belong in the working tree. */
export async function checkedOutAmong(
  workspace: Workspace,
  files: readonly string[],
): Promise<readonly string[]> {
  if (!(await isSparse(workspace))) return files;
  const directories = new Set(await listedDirectories(workspace));
  return files.filter((path) => isWithin(directories, path));
}

async function checkOut(workspace: Workspace, ours: readonly string[]): Promise<void> {
  const former = (await workspace.config(CHOSEN))?.split(" ") ?? [];
  const authors = (await listedDirectories(workspace)).filter((path) => !former.includes(path));
  await workspace.run(
    ["sparse-checkout", "set", "--cone", "--sparse-index", "--stdin"],
    [...authors, ...ours].join("\n"),
  );
  workspace.forgetConfig();
  await workspace.setConfig(CHOSEN, ours.join(" "));
}

/** `commit` is the one that is checked out, or is about to be. */
export async function makeSparse(workspace: Workspace, commit: string): Promise<void> {
  await checkOut(workspace, await directoriesToCheckOut(workspace, commit));
}

/** Once a month has begun, checks it out in place of the oldest. Git leaves any file that has uncommitted changes. */
export async function followRecentMonths(workspace: Workspace): Promise<void> {
  const chosen = await workspace.config(CHOSEN);
  if (chosen === undefined || !(await isSparse(workspace))) return;
  const wanted = await directoriesToCheckOut(workspace, "HEAD");
  // The commit is made, so a failure here must not fail the command. The next one tries again.
  if (wanted.join(" ") !== chosen) await checkOut(workspace, wanted).catch(() => undefined);
}
