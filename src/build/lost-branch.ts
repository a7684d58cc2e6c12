// Guards against a deleted live branch. A commit to it would start a new history, and publishing that would empty the
// site.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { replaceFile } from "../files/disk";
import { GitFailure, type Repository } from "../git/repository";
import { shellWord } from "../model/shell";
import type { Settings } from "../settings/settings";

/** The file that records the last published commit and its branch. A bare repository has no reflog to recover it from. */
const LAST_TIP = "status-git-last-tip";

export class BranchLost extends GitFailure {}

export function lastTip(gitDirectory: string, branch: string): string | undefined {
  try {
    const [commit, name] = readFileSync(join(gitDirectory, LAST_TIP), "utf8").trim().split(" ");
    return name === branch ? commit : undefined;
  } catch {
    return undefined;
  }
}

export function saveLastTip(gitDirectory: string, branch: string, commit: string): void {
  const file = join(gitDirectory, LAST_TIP);
  if (lastTip(gitDirectory, branch) !== commit)
    replaceFile(file, [`${commit} ${branch}\n`], { unfinished: `${file}.new` });
}

/** Whether the published site has any month or topic. Installing publishes an empty site before the first commit. */
function showsStatuses(publicDirectory: string): boolean {
  const directoriesIn = (name: string): string[] => {
    const path = join(publicDirectory, name);
    const entries =
      existsSync(path) && statSync(path).isDirectory() ? readdirSync(path, { withFileTypes: true }) : [];
    return entries.filter((it) => it.isDirectory()).map((it) => it.name);
  };
  const hasMonth = ["", "statuses"].flatMap(directoriesIn).some((name) => /^\d{4}-\d\d$/.test(name));
  return hasMonth || directoriesIn("topics").length > 0;
}

/** Throws if the branch is missing, unless it has never had a commit. */
export async function ensureBranchNotLost(
  repository: Repository & { gitDirectory: string; head(): Promise<string | undefined> },
  branch: string,
  { publicDirectory }: Settings,
): Promise<void> {
  if (await repository.head()) return;
  const tip = lastTip(repository.gitDirectory, branch);
  if (!tip && !showsStatuses(publicDirectory)) return;
  const [ref, name] = [`refs/heads/${branch}`, shellWord(branch)];
  // The first commit may have been made and published since the branch was looked up.
  if (await repository.resolve(`${ref}^{commit}`)) return;
  // A power cut can leave the ref's file empty, and git then refuses to replace it.
  const isDamaged = existsSync(join(repository.gitDirectory, ref));
  const isKept = tip && (await repository.resolve(`${tip}^{commit}`));
  const push = `from a clone that has every status, run: git push origin ${name}`;
  throw new BranchLost(
    `the branch ${branch} has gone from the server, and a new one would empty the site, so nothing was changed. ` +
      (isDamaged ? `First remove the damaged file ${ref} from the repository on the server. ` : "") +
      (isKept
        ? `To get it back, run in the repository on the server: git branch ${name} ${tip}`
        : `To get it back, ${push}`),
  );
}
