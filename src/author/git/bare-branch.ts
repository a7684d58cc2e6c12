import { setTimeout as sleep } from "node:timers/promises";
import { clearAbandonedLocks, blockingLocks, RefLocked } from "../../git/ref-locks";
import { GitFailure } from "../../git/repository";
import { Branch } from "./branch";
import { ObjectWriter, serverPeople } from "./object-writer";

const MAX_ATTEMPTS = 30;
/** How often to try a locked ref. Git itself waits 100 ms for the lock on each try. */
const MAX_LOCK_ATTEMPTS = 12;

class BranchMoved extends GitFailure {}

/** Returns the full ref for a branch's name. A full ref is returned as it is. */
function refOf(name: string): string {
  return name.startsWith("refs/") ? name : `refs/heads/${name}`;
}

/** A snapshot of a branch on the server, taken at first use. Pushes may move the real branch at any time. */
export class BareBranch extends Branch {
  private tip: Promise<string | undefined> | undefined;

  constructor(
    readonly gitDirectory: string,
    private readonly name: string,
  ) {
    super(gitDirectory, { GIT_DIR: gitDirectory });
  }

  head(): Promise<string | undefined> {
    return (this.tip ??= this.blobs.resolve(refOf(this.name)));
  }

  async advance(from: string | undefined, to: string): Promise<void> {
    const ref = refOf(this.name);
    for (let attempt = 1; ; attempt++) {
      const { status, stderr } = await this.attempt(["update-ref", "-m", "status-git", ref, to, from ?? ""]);
      // Git may have updated the ref before it was killed.
      const present = status === 0 ? to : await this.resolve(ref);
      if (present === to) break;
      const failure = `the branch ${this.name} could not be moved: ${stderr}`;
      if (present !== from) throw new BranchMoved(failure);
      if (attempt === MAX_LOCK_ATTEMPTS) {
        const locks = blockingLocks(this.gitDirectory, ref);
        throw locks.length > 0 ? new RefLocked(locks) : new GitFailure(failure);
      }
      clearAbandonedLocks(this.gitDirectory, [ref]);
      await sleep(Math.random() * 20 * attempt);
    }
    this.tip = Promise.resolve(to);
  }

  isTaken(path: string): Promise<boolean> {
    return this.isCommitted(path);
  }

  uncommittedAmong(): Promise<ReadonlySet<string>> {
    return Promise.resolve(new Set());
  }

  async readFile(name: string): Promise<Buffer | undefined> {
    const entry = (await this.committedIn("")).find(({ path, kind }) => path === name && kind === "file");
    return entry && (await this.blobs.read([entry]))(entry);
  }
}

/** Runs `change` on the branch's tip, and again on the new tip if a push got in first. */
export async function changeBareBranch<T>(
  gitDirectory: string,
  name: string,
  change: (writer: ObjectWriter) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    const branch = new BareBranch(gitDirectory, name);
    try {
      return await change(new ObjectWriter(branch, serverPeople()));
    } catch (error) {
      if (!(error instanceof BranchMoved) || attempt === MAX_ATTEMPTS) throw error;
    } finally {
      branch.close();
    }
    await sleep(Math.random() * 10 * attempt);
  }
}
