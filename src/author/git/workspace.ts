import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Repository } from "../../git/repository";
import { UserError } from "../../model/problem";
import type { PermalinkForm } from "../../model/routes";
import { Branch } from "./branch";
import { changedDirectories } from "./changed-directories";
import { followRecentMonths } from "./sparse";
import { withSignalsDeferred } from "./defer-signals";

export const NOT_A_WORKSPACE =
  "this is not a working tree of statuses. Change to one, or start one with status-git init.";

const QUERY_PATHS = ["rev-parse", "--show-toplevel", "--git-dir", "--git-path", "objects"];

/** The branch that an author's repository has checked out. Its `directory` is the top of the working tree. */
export class Workspace extends Branch {
  private constructor(
    directory: string,
    /** The git directory of this worktree, which differs from the common one if there are several. */
    readonly gitDirectory: string,
    readonly objectDirectory: string,
  ) {
    super(directory);
  }

  static async open(start = process.cwd()): Promise<Workspace> {
    const { status, stdout, stderr } = await new Repository(start, { LC_ALL: "C" }).attempt(QUERY_PATHS);
    const [top = "", gitDirectory = "", objects = ""] = stdout
      .toString()
      .split("\n")
      .map((it) => resolve(start, it));
    if (status === 0) return new Workspace(top, gitDirectory, objects);
    if (!/not a git repository|work tree/.test(stderr)) throw new UserError(stderr);
    throw new UserError(NOT_A_WORKSPACE);
  }

  /** The site's URL, as last reported by the server. */
  async formerUrls(): Promise<string[]> {
    return (await this.config("status.formerUrls"))?.split(/\s+/).filter(Boolean) ?? [];
  }

  async siteUrl(): Promise<string | undefined> {
    return (await this.config("status.publicUrl"))?.replace(/\/$/, "");
  }

  /** The permalink form, as last reported by the server. */
  async permalinks(): Promise<PermalinkForm> {
    return (await this.config("status.permalinks")) === "short" ? "short" : "long";
  }

  head(): Promise<string | undefined> {
    return this.blobs.resolve("HEAD");
  }

  moveHead(from: string | undefined, to: string): Promise<string> {
    return this.run(["update-ref", "-m", "status-git", "HEAD", to, from ?? ""]);
  }

  /** Moves the branch and checks out `to`. Staged and unstaged changes are never overwritten. */
  async advance(from: string | undefined, to: string): Promise<void> {
    // An interruption would leave the change staged, and the author's next commit would include it.
    await withSignalsDeferred(() => this.switchTo(from, to));
    await followRecentMonths(this);
  }

  private async switchTo(from: string | undefined, to: string): Promise<void> {
    const start = from ?? (await this.emptyTree());
    const switchFiles = ["read-tree", "-m", "-u", start, to];
    if ((await this.attempt(switchFiles)).status !== 0) {
      // A file with only a new mtime counts as modified until the index is refreshed.
      await this.attempt(["update-index", "-q", "--refresh"]);
      const { status, stderr } = await this.attempt(switchFiles);
      if (status !== 0)
        throw new UserError(`the working tree could not be updated. Mend this first: ${stderr}`);
    }
    try {
      await this.moveHead(from, to);
    } catch (error) {
      // Git may have been stopped just after it moved the branch.
      if ((await this.resolve("HEAD")) === to) return;
      await this.attempt(["read-tree", "-m", "-u", to, start]);
      throw error;
    }
  }

  async isTaken(path: string): Promise<boolean> {
    return existsSync(join(this.directory, path)) || this.isCommitted(path);
  }

  uncommittedAmong(directories: readonly string[]): Promise<ReadonlySet<string>> {
    return changedDirectories(this, { within: directories, untracked: false });
  }

  readFile(name: string): Promise<Buffer | undefined> {
    const path = join(this.directory, name);
    return Promise.resolve(existsSync(path) ? readFileSync(path) : undefined);
  }

  /** The branch that a commit would go to. */
  async branchName(): Promise<string> {
    const ref = await this.ask(["symbolic-ref", "--quiet", "HEAD"]);
    if (!ref) throw new UserError("no branch is checked out. Finish any rebase, or run git switch live.");
    if (existsSync(join(this.gitDirectory, "MERGE_HEAD")))
      throw new UserError("a merge is under way. Commit or abort it first.");
    return ref.slice("refs/heads/".length);
  }
}
