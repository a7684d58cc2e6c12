import { createFilesWith } from "../files/sharing";
import type { BlobReader } from "../git/blobs";
import type { Repository } from "../git/repository";
import { withBlobReader } from "../git/readable-tree";
import { MAX_UNCONFIRMED_DELETIONS, RESPONSES_REF } from "../model/account";
import { describeProblem } from "../model/problem";
import { print, printError } from "../terminal/print";
import type { Progress } from "../model/progress";
import { startProgress } from "../terminal/progress";
import { AfterPublish } from "./after-publish";
import { loadCache } from "../build/cache/cache";
import { saveLastTip } from "../build/lost-branch";
import {
  ensureSafeToPublish,
  holdsSite,
  holdsSiteOf2022,
  makeBuildDirectory,
  prepareStateDirectory,
} from "../output/directories";
import type { Location } from "../settings/locate";
import { acquireLock } from "../files/lock";
import { describeUpdate } from "./report";
import { scheduleReport } from "./schedule";
import type { Settings } from "../settings/settings";
import { updateSite } from "../build/updates/update-site";

/** How far a run got, which decides what a failure means for the site. */
export type Stage = "unchanged" | "changing" | "published";

export interface Request {
  branch: string;
  /** A manual run rebuilds everything. A timer's run is silent unless there is something to publish. */
  cause: "push" | "hand" | "timer";
  onStage: (stage: Stage) => void;
}

async function publishTip(
  repository: Repository,
  blobs: BlobReader,
  settings: Settings,
  request: Request & { progress: Progress; stateDirectory: string },
): Promise<void> {
  const { branch, cause, onStage, progress, stateDirectory } = request;
  const isByHand = cause === "hand";
  // Git starts up while the cache is read.
  const resolving = Promise.all(
    [`refs/heads/${branch}`, `${RESPONSES_REF}^{tree}`].map((it) => blobs.resolve(it)),
  );
  const cache = isByHand ? undefined : loadCache(settings);
  const [commit, responses] = await resolving;
  let tree = commit && (await blobs.resolve(`${commit}^{tree}`));
  if (commit) saveLastTip(stateDirectory, branch, commit);
  const afterPublish = new AfterPublish(settings, stateDirectory);
  if (
    cause === "timer" &&
    (tree === undefined || (tree === cache?.tree && responses === cache.responses?.tree))
  ) {
    onStage("published");
    return afterPublish.runIfPending(false);
  }
  if (tree === undefined) {
    if (!isByHand || holdsSite(settings.publicDirectory))
      return print(`there is no branch ${branch}, so the site stays as it is.`);
    tree = await repository.emptyTree();
  }

  if (!cache && !settings.permalinks && holdsSiteOf2022(settings.publicDirectory)) {
    const fix =
      "To keep them, run git config status.permalinks short in the repository, then the hook by hand.";
    printError(`warning: this site's permalinks were /YYYY-MM/ID, and now start with /statuses. ${fix}`);
  }

  const onCommit = (): void => {
    afterPublish.markPending();
    onStage("changing");
  };
  const source = { repository, tree, blobs };
  const update = await updateSite(source, settings, { cache, progress, onCommit, commit, responses });
  onStage("published");
  for (const problem of update.problems) printError(describeProblem(problem));
  for (const line of describeUpdate(update, settings.publicUrl)) print(line);
  if (settings.servicePort && update.changes.removed > MAX_UNCONFIRMED_DELETIONS)
    printError(
      "other servers are not told of so many deletions until you run: status-git account send-deletions",
    );
  const schedule = cause === "push" && (await scheduleReport(source, repository.directory));
  if (schedule) printError(schedule);
  await afterPublish.runIfPending(update.hasChanged);
}

/** Publishes the live branch, one run at a time, and reports to the terminal. */
export async function publish(
  { repository, root, gitDirectory }: Location,
  settings: Settings,
  request: Request,
): Promise<void> {
  ensureSafeToPublish(settings, root);
  if (settings.sharing.group !== undefined) createFilesWith(settings.sharing.privateMode);
  const progress = startProgress();
  const stateDirectory = prepareStateDirectory(gitDirectory, settings);
  const release = await acquireLock(stateDirectory, () =>
    request.cause === "timer" ? undefined : progress(() => "waiting for another push to finish…"),
  );
  try {
    // The branch is looked up only now, so that a run that waited publishes the newest tip.
    await withBlobReader(repository, makeBuildDirectory(settings), (blobs) =>
      publishTip(repository, blobs, settings, { ...request, progress, stateDirectory }),
    );
  } finally {
    release();
  }
}
