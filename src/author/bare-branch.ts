import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { removeTree } from "../files/disk";
import { GitFailure } from "../git/repository";
import { Branch } from "./branch";
import { ObjectWriter, serverPeople } from "./object-writer";

const MOST_ATTEMPTS = 30;
/** Git holds a branch's lock for milliseconds. One this old was left by a git that was killed. */
const ABANDONED_LOCK_AGE = 60_000;

class BranchMoved extends GitFailure {}

/** A branch may be given by its whole ref. */
function refOf(name: string): string {
  return name.startsWith("refs/") ? name : `refs/heads/${name}`;
}

/** A branch on the server, as it was when first looked at. Pushes may move it at any time. */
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
    const { status, stderr } = await this.attempt([
      "update-ref",
      "-m",
      "status-git",
      refOf(this.name),
      to,
      from ?? "",
    ]);
    if (status !== 0) throw new BranchMoved(`the branch ${this.name} could not be moved: ${stderr}`);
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
      if (!(error instanceof BranchMoved) || attempt === MOST_ATTEMPTS) throw error;
    } finally {
      branch.close();
    }
    const lock = `${gitDirectory}/${refOf(name)}.lock`;
    if (Date.now() - (statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > ABANDONED_LOCK_AGE)
      removeTree(lock);
    await sleep(Math.random() * 10 * attempt);
  }
}
