import { changedDirectories } from "../author/git/changed-directories";
import { IMPORT_PATTERN } from "../author/git/commit";
import type { Workspace } from "../author/git/workspace";
import { parentOf } from "../model/tree";

interface History {
  /** The blobs that the author added. */
  added: Set<string>;
  /** The directories from which the author removed each blob. */
  removed: Map<string, string[]>;
}

/** The author's own changes to statuses, which an import must not undo. The history is read only when needed. */
export class AuthorChanges {
  private knownHistory: Promise<History> | undefined;
  private changed: Promise<Set<string>> | undefined;

  constructor(private readonly workspace: Workspace) {}

  history(): Promise<History> {
    return (this.knownHistory ??= this.readHistory());
  }

  /**
   * Whether the author removed a blob from a status. Moves are not traced, so a removal from any deleted directory
   * counts too.
   */
  async hasRemoved(directory: string, object: string): Promise<boolean> {
    for (const from of (await this.history()).removed.get(object) ?? [])
      if (from === directory || !(await this.workspace.isCommitted(from))) return true;
    return false;
  }

  async isUncommitted(directory: string): Promise<boolean> {
    return (await (this.changed ??= changedDirectories(this.workspace))).has(directory);
  }

  private async readHistory(): Promise<History> {
    const commits = ["--no-show-signature", "--root", "--invert-grep", `--grep=${IMPORT_PATTERN}`];
    const format = ["--format=", "--raw", "-z", "--no-abbrev", "--no-renames"];
    const log = await this.workspace.run(["log", ...commits, ...format]);
    const history: History = { added: new Set(), removed: new Map() };
    for (const [, before = "", after = "", path = ""] of log.matchAll(
      /:\d+ \d+ (\w+) (\w+) \w\0([^\0]+)\0/g,
    )) {
      if (!path.includes("/x_status_git_media_")) continue;
      history.added.add(after);
      if (!history.removed.get(before)?.push(parentOf(path))) history.removed.set(before, [parentOf(path)]);
    }
    return history;
  }
}
