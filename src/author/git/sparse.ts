// A sparse clone checks out the owner's files, the drafts and the newest months. Git's work on every commit
// follows the size of the index, and a sparse index has one entry for each directory that is left out.
import { isWithin } from "../../git/changed-paths";
import { readTrees } from "../../git/read-trees";
import { DRAFTS } from "../../model/drafts";
import { THEME_DIRECTORIES } from "../../model/folders";
import type { Branch } from "./branch";

const RECENT_MONTHS = 2;
/** The config key that lists the directories we added. Any others in the sparse checkout are the author's, and stay. */
const CHOSEN = "status.sparseDirectories";

export function isSparse(clone: Branch): Promise<boolean> {
  return clone.isConfigOn("core.sparseCheckout");
}

async function directoriesToCheckOut({ blobs }: Branch, commit: string): Promise<string[]> {
  const [top = []] = await readTrees(blobs, [{ path: "", object: await blobs.resolve(`${commit}^{tree}`) }]);
  const years = top.filter(({ kind, path }) => kind === "directory" && /^\d{4}$/.test(path));
  const inYears = (await readTrees(blobs, years.slice(-RECENT_MONTHS))).flatMap((entries) => entries ?? []);
  const months = inYears.filter(({ kind, path }) => kind === "directory" && /^\d{4}\/\d\d$/.test(path));
  return [...THEME_DIRECTORIES, DRAFTS, ...months.slice(-RECENT_MONTHS).map(({ path }) => path)];
}

async function listedDirectories(clone: Branch): Promise<string[]> {
  const listed = (await isSparse(clone))
    ? await clone.run(["-c", "core.quotePath=false", "sparse-checkout", "list"])
    : "";
  return listed.split("\n").filter(Boolean);
}

/** Returns the status `files` that belong in the working tree: in a sparse clone, not all do. */
export async function checkedOutAmong(clone: Branch, files: readonly string[]): Promise<readonly string[]> {
  if (!(await isSparse(clone))) return files;
  const directories = new Set(await listedDirectories(clone));
  return files.filter((path) => isWithin(directories, path));
}

async function checkOut(clone: Branch, ours: readonly string[]): Promise<void> {
  const former = (await clone.config(CHOSEN))?.split(" ") ?? [];
  const authors = (await listedDirectories(clone)).filter((path) => !former.includes(path));
  await clone.run(
    ["sparse-checkout", "set", "--cone", "--sparse-index", "--stdin"],
    [...authors, ...ours].join("\n"),
  );
  clone.forgetConfig();
  await clone.setConfig(CHOSEN, ours.join(" "));
}

/** Makes the clone sparse. `commit` is the one that is checked out, or is about to be. */
export async function makeSparse(clone: Branch, commit: string): Promise<void> {
  await checkOut(clone, await directoriesToCheckOut(clone, commit));
}

/** Updates the sparse checkout to the newest months. Git keeps any file that has uncommitted changes. */
export async function followRecentMonths(clone: Branch): Promise<void> {
  const chosen = await clone.config(CHOSEN);
  if (chosen === undefined || !(await isSparse(clone))) return;
  const wanted = await directoriesToCheckOut(clone, "HEAD");
  // The commit is made, so a failure here must not fail the command. The next one tries again.
  if (wanted.join(" ") !== chosen) await checkOut(clone, wanted).catch(() => undefined);
}
