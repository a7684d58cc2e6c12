// Git locks a ref by making a file beside it. A git that is killed leaves the file, and no later git removes it.
import { existsSync, readdirSync, readFileSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { removeTree } from "../files/disk";
import { tryLock } from "../files/lock";
import { shellWord } from "../model/shell";
import { GitFailure } from "./repository";

/** Git usually holds a lock for milliseconds. */
const ABANDONED_AFTER = 60_000;
/** Git locks HEAD too, when it moves the branch that HEAD names. */
const SHARED_LOCKS = ["HEAD.lock", "packed-refs.lock", "reftable/tables.list.lock"];
/** The commands of git that can run for long, and never lock a ref. */
const READERS = /^(?:git-)?(?:cat-file|ls-tree|log|rev-list|upload-pack|pack-objects)$/;

export class RefLocked extends GitFailure {
  constructor(locks: readonly string[]) {
    super(
      "git has locked the repository, so nothing was changed. Try again in a minute. If the lock stays, " +
        `stop any git that is running in the repository on the server, and run there: rm ${locks.map(shellWord).join(" ")}`,
    );
  }
}

/** Returns the existing lock files that block `refs`, relative to the git directory. */
export function blockingLocks(gitDirectory: string, ...refs: readonly string[]): string[] {
  const locks = [...SHARED_LOCKS, ...refs.map((ref) => `${ref}.lock`)];
  return locks.filter((lock) => existsSync(join(gitDirectory, lock)));
}

/** Whether a git process is running in the repository, and so may own a lock. Only Linux can tell. */
function isGitRunning(gitDirectory: string): boolean {
  const directory = realpathSync(gitDirectory);
  const runsInRepository = (pid: string): boolean => {
    try {
      const [program = "", ...args] = readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0");
      const name = basename(program);
      if (!/^git(?:-|$)/.test(name) || [name, ...args].some((it) => READERS.test(it))) return false;
      return args.some((it) => it.endsWith(directory)) || readlinkSync(`/proc/${pid}/cwd`) === directory;
    } catch {
      // The process has exited, or belongs to another user.
      return false;
    }
  };
  return (
    existsSync("/proc/self") && readdirSync("/proc").some((it) => /^\d+$/.test(it) && runsInRepository(it))
  );
}

/** Removes stale locks, if no git process is running in the repository. */
export function clearAbandonedLocks(gitDirectory: string, refs: readonly string[]): void {
  const isOld = (path: string): boolean => {
    const stats = statSync(path, { throwIfNoEntry: false });
    // A lock dated in the future was made before the clock was set back.
    return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) > ABANDONED_AFTER;
  };
  const paths = blockingLocks(gitDirectory, ...refs).map((lock) => join(gitDirectory, lock));
  if (!paths.some(isOld) || isGitRunning(gitDirectory)) return;
  // Of two processes that saw one old lock, the slower must not remove a new one that has taken its place.
  const release = tryLock(gitDirectory, "status-git-clearing");
  if (!release) return;
  try {
    for (const path of paths) if (isOld(path)) removeTree(path);
  } finally {
    release();
  }
}
