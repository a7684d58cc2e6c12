import { ensureSuccess, type Repository } from "../../git/repository";
import { isIdentifierFile } from "../../model/folders";
import { parentOf } from "../../model/tree";
import type { Entry } from "./object-writer";

export interface FileDiff {
  before?: Entry;
  after?: Entry;
}

function entryOf(mode = "", object = ""): Entry | undefined {
  return Number(mode) === 0 ? undefined : { mode, object };
}

/** The diff between two commits. Paths are latin1 byte strings. */
export class CommitDiff {
  /** The directories that hold a status or a draft only in the second commit. */
  readonly arrivals = new Set<string>();
  /** The new directory of each status or draft that left its old one, or undefined if it was deleted. */
  readonly departures = new Map<string, string | undefined>();

  private constructor(readonly files: ReadonlyMap<string, FileDiff>) {
    const identifiers = [...files].filter(([path]) => isIdentifierFile(path));
    const homes = new Map<string, string>();
    for (const [path, { before, after }] of identifiers) {
      if (before || !after) continue;
      this.arrivals.add(parentOf(path));
      homes.set(after.object, parentOf(path));
    }
    for (const [path, { before, after }] of identifiers) {
      const home = before && homes.get(before.object);
      if (!after && home !== parentOf(path)) this.departures.set(parentOf(path), home);
    }
  }

  static async between(repository: Repository, from: string, to: string): Promise<CommitDiff> {
    const result = await repository.attempt(["diff-tree", "-r", "-z", "--no-renames", from, to]);
    ensureSuccess("diff-tree", result);
    const records = result.stdout.toString("latin1").matchAll(/:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]+)\0/g);
    return new CommitDiff(
      new Map(
        [...records].map(([, oldMode, newMode, oldObject, newObject, path = ""]) => [
          path,
          { before: entryOf(oldMode, oldObject), after: entryOf(newMode, newObject) },
        ]),
      ),
    );
  }
}
