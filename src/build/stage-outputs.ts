import { copyBlobs, type BlobCopy } from "../git/copy-blobs";
import type { Repository } from "../git/repository";
import type { PublicDirectory } from "../output/public-directory";
import { createHardLink } from "../output/hard-link";
import type { Content, Copy, FileOutput, GroupOutput, Output } from "../render/outputs/output";
import { StaleCache } from "./cache/cache";
import type { Pictures } from "./pictures";
import { compareOutputs } from "./staleness";

/** Rendering a batch of files and then writing it is faster than alternating, as the code stays in the CPU's cache. */
const BATCH_SIZE = 32;

export interface Staging {
  repository: Repository;
  directory: PublicDirectory;
  pictures: Pictures;
  onGroup: (group: GroupOutput) => void;
}

function isCopy(made: Content | Copy): made is Copy {
  return typeof made === "object" && "object" in made;
}

/** Stages the files that differ between two builds, and marks for removal those that only the old build has. */
export async function stageOutputs(
  before: Iterable<Output>,
  after: Iterable<Output>,
  { repository, directory, pictures, onGroup }: Staging,
): Promise<void> {
  const copies: BlobCopy[] = [];
  const maybeUnchanged: string[] = [];
  const copy = (path: string, { object, size, isNamedByContent }: Copy): void => {
    const destination = directory.reserve(path, isNamedByContent ? size : undefined);
    if (destination === undefined) return;
    const existingCopy = pictures.copyOf(object);
    if (existingCopy) createHardLink(existingCopy, destination);
    else copies.push({ object, destination });
    if (!isNamedByContent) maybeUnchanged.push(path);
  };
  // If a file that is about to be replaced is missing, others may be too, so the cache cannot be trusted.
  const ensurePublished = (paths: readonly string[]): void => {
    for (const path of paths) if (!directory.holds(path)) throw new StaleCache();
  };

  const waiting: FileOutput[] = [];
  const stageWaiting = (): void => {
    for (const { paths, made } of waiting.splice(0).map(({ paths, make }) => ({ paths, made: make() }))) {
      for (const path of paths) {
        if (isCopy(made)) copy(path, made);
        else directory.write({ path, content: made });
      }
    }
  };

  compareOutputs(before, after, {
    stale: (output, existed) => {
      if (existed) ensurePublished(output.paths);
      if (waiting.push(output) === BATCH_SIZE) stageWaiting();
    },
    fresh: ({ paths }) => paths.forEach((path) => directory.keep(path)),
    gone: ({ paths }) => paths.forEach((path) => directory.removeUnlessWritten(path)),
    groupDone: (group) => {
      // Flush now, while the group's collection is still in memory.
      stageWaiting();
      onGroup(group);
    },
  });
  stageWaiting();
  await copyBlobs(repository, copies);
  for (const path of maybeUnchanged) directory.keepIfSame(path);
}
