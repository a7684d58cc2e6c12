import { scopeOf } from "../git/changed-paths";
import { readAllStatuses } from "../git/read-statuses";
import { percentDecoded } from "../model/links";
import { quoted, UserError } from "../model/problem";
import { shortRoute, pathOf, statusRoute } from "../model/routes";
import type { Status, StatusFields } from "../model/status";
import { nameOf, parentOf } from "../model/tree";
import { topicDirectoryNames } from "./topics";
import type { Workspace } from "./workspace";

const COMMITS_SEARCHED = 200;

/** What was posted last, even with an older date. After a commit of many, such as an import, the newest. */
async function postedLast(workspace: Workspace, statuses: readonly Status[]): Promise<Status[]> {
  const byDirectory = new Map(statuses.map((status) => [status.directory, status]));
  const flags = ["-z", "--name-only", "--no-renames", "--root", "--diff-filter=A", "--format=%x01"];
  const log = await workspace.run([
    "log",
    "--no-show-signature",
    `--max-count=${COMMITS_SEARCHED}`,
    ...flags,
  ]);
  for (const commit of log.split("\x01")) {
    const added = commit
      .split(/\0\n?/)
      .flatMap((path) => (nameOf(path).startsWith("4=") && byDirectory.get(parentOf(path))) || []);
    if (added.length > 0) return added.length === 1 ? added : statuses.slice(-1);
  }
  return statuses.slice(-1);
}

function matching(statuses: readonly Status[], reference: string): Status[] {
  const path = percentDecoded(`/${reference.replace(/[?#].*/s, "").replace(/\/$/, "")}`).replace(
    /\/topics\/[^/]+/,
    (topic) => topic.normalize(),
  );
  const endsWith = (route: string): boolean => path.endsWith(`/${pathOf(route)}`);
  const tests: ((status: Status) => boolean)[] = [
    (status) => status.identifier === reference,
    (status) => endsWith(statusRoute(status)),
    (status) =>
      status.topic === undefined && !path.includes("/topics/") && endsWith(shortRoute(statusRoute(status))),
    (status) => status.id === reference || status.directory === reference.replace(/\/$/, ""),
  ];
  for (const test of tests) {
    const found = statuses.filter(test);
    if (found.length > 0) return found;
  }
  return [];
}

/** The committed status that `reference` names. Refuses one with uncommitted changes, which would be lost. */
export async function findStatus(workspace: Workspace, reference: string): Promise<Status> {
  const { statuses } = await readAllStatuses(workspace, await workspace.head());
  if (statuses.length === 0)
    throw new UserError("there are no statuses yet. Write one with status-git post.");
  const found = reference === "last" ? await postedLast(workspace, statuses) : matching(statuses, reference);
  const [status] = found;
  if (!status) {
    const fix =
      'Give a permalink, an identifier or "last"; if it came from another machine, run git pull first. One that is skipped (see status-git check) is mended or removed with git.';
    throw new UserError(`no status here is ${quoted(reference)}. ${fix}`);
  }
  if (found.length > 1) {
    const directories = found.slice(0, 5).map(({ directory }) => `\n  ${directory}`);
    throw new UserError(
      `${quoted(reference)} fits several statuses. Give the permalink or the directory of one:${directories.join("")}`,
    );
  }
  if (await workspace.run(["status", "--porcelain", "--untracked-files=no", "--", status.directory])) {
    throw new UserError(`${status.directory} has uncommitted changes. Commit or undo them first.`);
  }
  return status;
}

/** Compares the texts themselves, since an edit leaves a status in the directory of its first text. */
export async function refuseRepeat(workspace: Workspace, { topic, text, id }: StatusFields): Promise<void> {
  if (topic === undefined || text === "") return;
  const folders = (await topicDirectoryNames(workspace)).filter((name) => name.normalize() === topic);
  const { statuses } = await readAllStatuses(
    workspace,
    await workspace.head(),
    folders.map((name) => scopeOf(`topic/${name}`)),
  );
  const twin = statuses.find((status) => status.text === text && status.id !== id);
  if (twin)
    throw new UserError(`this text is already in the topic ${topic}, at ${statusRoute(twin)}. Reword it.`);
}
