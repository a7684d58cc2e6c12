import { readStatusesIn } from "../git/read-statuses";
import { scopeOf } from "../git/changed-paths";
import { readTrees } from "../git/read-trees";
import type { ReadableTree } from "../git/readable-tree";
import { isInStatusArea } from "../model/folders";
import type { Status } from "../model/status";
import { nameOf } from "../model/tree";
import type { Workspace } from "./workspace";

const COMMITS_SEARCHED = 200;

interface Pair {
  path: string;
  before: string | undefined;
  after: string | undefined;
}

/** The directories that gained a `4=` file. Unlike `git log`, it can stop at the start of a commit of thousands. */
async function* gainingIdentifier(workspace: Workspace, pairs: readonly Pair[]): AsyncGenerator<string> {
  const listings = await readTrees(
    workspace.blobs,
    pairs.flatMap(({ path, before, after }) => [before, after].map((object) => ({ path, object }))),
  );
  for (const [index, { path: directory }] of pairs.entries()) {
    const old = new Map(listings[2 * index]?.map((entry) => [entry.path, entry]));
    const differing = (listings[2 * index + 1] ?? []).filter(
      ({ path, object }) => old.get(path)?.object !== object && isInStatusArea(path),
    );
    if (
      differing.some(({ kind, path }) => kind === "file" && nameOf(path).startsWith("4=") && !old.has(path))
    )
      yield directory;
    const below = differing
      .filter(({ kind }) => kind === "directory")
      .map(({ path, object }) => {
        const former = old.get(path);
        return { path, before: former?.kind === "directory" ? former.object : undefined, after: object };
      });
    if (below.length > 0) yield* gainingIdentifier(workspace, below);
  }
}

async function statusAt(source: ReadableTree, directory: string): Promise<Status | undefined> {
  const { statuses } = await readStatusesIn(source, [scopeOf(directory)]);
  return statuses.find((status) => status.directory === directory);
}

/** What was posted last and is still there, even with an older date. Nothing if that came in a commit of several. */
export async function postedLast(workspace: Workspace, source: ReadableTree): Promise<Status | undefined> {
  const listed = await workspace.run([
    "rev-list",
    "--no-merges",
    "--parents",
    `--max-count=${COMMITS_SEARCHED}`,
    "HEAD",
    "--",
  ]);
  for (const line of listed.split("\n")) {
    const [after, before] = await Promise.all(
      line.split(" ").map((commit) => workspace.blobs.resolve(`${commit}^{tree}`)),
    );
    let added: Status | undefined;
    for await (const directory of gainingIdentifier(workspace, [{ path: "", before, after }])) {
      const status = (await workspace.isCommitted(directory)) ? await statusAt(source, directory) : undefined;
      if (status && added) return undefined;
      added ??= status;
    }
    if (added) return added;
  }
  return undefined;
}
