import { existsSync } from "node:fs";
import { join } from "node:path";
import { usualDirectory } from "../author/statuses/status-directory";
import type { Workspace } from "../author/git/workspace";
import { streamTree } from "../git/list-tree";
import { readAllStatuses } from "../git/read-statuses";
import { statusRoute } from "../model/routes";
import { roleOf } from "../model/status-plan";
import type { Status, StatusFields } from "../model/status";
import { nameOf, parentOf, type TreeEntry } from "../model/tree";
import { digestOf, type LinkedPost } from "./post";

/** Finds an unused permalink and directory for each imported post. */
export class Placement {
  /** By identifier, which two statuses can share. */
  private readonly committed = new Map<string, Status[]>();
  /** The identifier of the status at each route. */
  private readonly routes = new Map<string, string>();
  /** Each directory in use, with its committed text and media files. */
  private readonly directories = new Map<string, TreeEntry[]>();
  /** The last suffix used for each directory, so that a second with many posts is not searched from the start again. */
  private readonly suffixes = new Map<string, number>();

  private constructor(private readonly workingTree: string) {}

  static async of(workspace: Workspace, head: string | undefined): Promise<Placement> {
    const placement = new Placement(workspace.directory);
    if (head === undefined) return placement;
    for (const status of (await readAllStatuses(workspace, head)).statuses) {
      placement.committed.set(status.identifier, [...placement.committedAs(status.identifier), status]);
      placement.routes.set(statusRoute(status), status.identifier);
    }
    // Includes the directories of statuses that the hook skips.
    for await (const entries of streamTree(workspace, head, [])) {
      for (const entry of entries) {
        const [directory, name] = [parentOf(entry.path), nameOf(entry.path)];
        const files = placement.directories.get(directory) ?? [];
        placement.directories.set(directory, files);
        if (roleOf(name) === "text" || /^x_status_git_(?:media|small)_/i.test(name)) files.push(entry);
      }
    }
    return placement;
  }

  committedAs(identifier: string | undefined): readonly Status[] {
    return this.committed.get(identifier ?? "") ?? [];
  }

  textAndMediaOf({ directory }: Status): readonly TreeEntry[] {
    return this.directories.get(directory) ?? [];
  }

  /** Whether this post is already in the repository, or came earlier in the archive. */
  has(post: StatusFields): boolean {
    return (
      this.committed.has(post.identifier) ||
      this.routes.get(statusRoute(this.withFreeId(post))) === post.identifier
    );
  }

  /** The route that a post has, or will have if it is imported into `topic`. */
  routeOf({ status, isImported }: LinkedPost, topic: string | undefined): string | undefined {
    const [committed] = this.committedAs(status.identifier);
    if (committed) return statusRoute(committed);
    return isImported ? statusRoute(this.withFreeId({ ...status, topic, text: "" })) : undefined;
  }

  place<Post extends StatusFields>(wanted: Post): { post: Post; directory: string } {
    const post = this.withFreeId(wanted);
    const usual = usualDirectory(post);
    let number = this.suffixes.get(usual) ?? 0;
    let directory: string;
    do directory = ++number > 1 ? `${usual}-${number}` : usual;
    while (this.isTaken(directory, post.id));
    this.suffixes.set(usual, number);
    this.directories.set(directory, []);
    this.routes.set(statusRoute(post), post.identifier);
    return { post, directory };
  }

  private withFreeId<Post extends StatusFields>(post: Post): Post {
    const holder = this.routes.get(statusRoute(post)) ?? post.identifier;
    return holder === post.identifier
      ? post
      : { ...post, id: `${post.id}-${digestOf(post.identifier).slice(0, 12)}` };
  }

  /**
   * An uncommitted status of the author's takes a directory. Leftovers of this post from an interrupted import do not.
   */
  private isTaken(directory: string, id: string): boolean {
    const holds = (name: string): boolean => existsSync(join(this.workingTree, directory, name));
    return this.directories.has(directory) || (holds("text") && !holds(`4=${id}`));
  }
}
