import { scopeOf } from "../../git/changed-paths";
import { readStatusesIn } from "../../git/read-statuses";
import { DRAFT_FILES, draftDirectory } from "../../model/drafts";
import type { Status } from "../../model/status";
import { parentOf } from "../../model/tree";
import type { Branch } from "../git/branch";
import { commitFiles, commitSubject } from "../git/commit";
import { ensurePermalinkFree } from "./find-status";
import { TREE_MODE, type ObjectWriter } from "../git/object-writer";
import { freeDirectory } from "./status-directory";

const COMMITS_SEARCHED = 1000;

export interface Deleted {
  status: Status;
  /** The last commit that contained it. */
  commit: string;
}

/** Yields the statuses and drafts called `id` that recent commits removed from their directories, latest first. */
export async function* deletedAs(branch: Branch, id: string): AsyncGenerator<Deleted> {
  const head = await branch.head();
  if (!head) return;
  const commits = await branch.run([
    "rev-list",
    "--no-merges",
    `--max-count=${COMMITS_SEARCHED}`,
    head,
    "--",
  ]);
  const pathspecs = [
    `:(glob)**/4=${id.replace(/[\\*?[]/g, "\\$&")}`,
    `:(literal)${draftDirectory(id)}/${DRAFT_FILES.identifier}`,
  ];
  const flags = ["--stdin", "-r", "-z", "--no-renames", "--name-only", "--diff-filter=D"];
  const listed = await branch
    .with({ GIT_LITERAL_PATHSPECS: "0" })
    .run(["diff-tree", ...flags, "--", ...pathspecs], `${commits}\n`);
  let commit = "";
  // A commit's hash comes before the paths that it deleted.
  for (const field of listed.split("\0").filter(Boolean)) {
    if (!field.includes("/")) commit = `${field}^`;
    const source = { repository: branch, tree: commit, blobs: branch.blobs, withDrafts: true };
    const found = field.includes("/") ? await readStatusesIn(source, [scopeOf(parentOf(field))]) : undefined;
    for (const status of found?.statuses ?? []) yield { status, commit };
  }
}

/** Restores the status's whole directory. */
export async function undeleteStatus(writer: ObjectWriter, { status, commit }: Deleted): Promise<void> {
  const { branch } = writer;
  if (!status.draft) await ensurePermalinkFree(branch, status);
  const object = await branch.run(["rev-parse", "--verify", `${commit}:${status.directory}`]);
  const directory = await freeDirectory(status.directory, (path) => branch.isTaken(path));
  await commitFiles(
    writer,
    new Map([[directory, { mode: TREE_MODE, object }]]),
    commitSubject("Restore", [status]),
  );
}
