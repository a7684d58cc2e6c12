import { describeProblem } from "../model/problem";
import { print, printError } from "../terminal/print";
import { startProgress } from "../terminal/progress";
import { AfterPublish } from "./after-publish";
import { ensureSafeToPublish, holdsSite } from "./directories";
import type { Location } from "./locate";
import { acquireLock } from "./lock";
import { describeUpdate } from "./report";
import type { Settings } from "./settings";
import { updateSite } from "./update-site";

/** How far a run got, which decides what a failure means for the site. */
export type Stage = "unchanged" | "changing" | "published";

export interface Request {
  branch: string;
  isByHand: boolean;
  onStage: (stage: Stage) => void;
}

/** Publishes the tip of the live branch, one run at a time, and reports to the terminal. */
export async function publish(
  { repository, root }: Location,
  settings: Settings,
  request: Request,
): Promise<void> {
  const { branch, isByHand, onStage } = request;
  ensureSafeToPublish(settings, root);
  const progress = startProgress();
  const lock = await acquireLock(settings.buildDirectory, () =>
    progress(() => "waiting for another push to finish…"),
  );
  try {
    // Only now, so that a run that waited publishes the newest tip.
    let tree = await repository.resolve(`refs/heads/${branch}^{tree}`);
    if (tree === undefined) {
      if (!isByHand || holdsSite(settings.publicDirectory)) {
        return print(`there is no branch ${branch}, so the site stays as it is.`);
      }
      tree = await repository.emptyTree();
    }

    const afterPublish = new AfterPublish(settings);
    const update = await updateSite(repository, tree, settings, {
      ignoreCache: isByHand,
      progress,
      onCommit: () => {
        afterPublish.owe();
        onStage("changing");
      },
      mayCache: lock.isHeld,
    });
    onStage("published");
    for (const problem of update.problems) printError(describeProblem(problem));
    for (const line of describeUpdate(update, settings.publicUrl)) print(line);
    await afterPublish.settle(update.hasChanged);
  } finally {
    lock.release();
  }
}
