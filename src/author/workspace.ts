import { existsSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { BlobReader } from "../git/blobs";
import { isTrue, readConfig } from "../git/config";
import { readDirectory, type NamedEntry } from "../git/read-trees";
import type { ReadableTree } from "../git/readable-tree";
import { Repository } from "../git/repository";
import { UserError } from "../model/problem";
import type { PermalinkForm } from "../model/routes";
import { parseSiteJson, SITE_JSON, type SiteFields } from "../model/site-json";
import { parentOf } from "../model/tree";

const ASK_FOR_PLACES = ["rev-parse", "--show-toplevel", "--git-dir", "--git-path", "objects"];

/** An author's repository. Its `directory` is the top of the working tree. Starting git is slow, so it asks once. */
export class Workspace extends Repository {
  private knownConfig: Promise<Map<string, string>> | undefined;
  private reader: BlobReader | undefined;

  private constructor(
    directory: string,
    /** This working tree's own, where there are several. */
    readonly gitDirectory: string,
    readonly objectDirectory: string,
  ) {
    super(directory);
  }

  static async open(start = process.cwd()): Promise<Workspace> {
    const { status, stdout, stderr } = await new Repository(start, { LC_ALL: "C" }).attempt(ASK_FOR_PLACES);
    const [top = "", gitDirectory = "", objects = ""] = stdout
      .toString()
      .split("\n")
      .map((it) => resolve(start, it));
    if (status === 0) return new Workspace(top, gitDirectory, objects);
    if (!/not a git repository|work tree/.test(stderr)) throw new UserError(stderr);
    throw new UserError(
      "this is not a working tree of statuses. Change to one, or start one with status-git init.",
    );
  }

  /** One reader for the whole command. It does not keep the process from ending. */
  get blobs(): BlobReader {
    return (this.reader ??= new BlobReader(this, tmpdir()).unref());
  }

  /** By name, with its first and last part in lower case. */
  allConfig(): Promise<Map<string, string>> {
    return (this.knownConfig ??= readConfig(this, ["--list"]));
  }

  /** Git ignores the case of a name's first and last part. */
  async config(name: string): Promise<string | undefined> {
    return (await this.allConfig()).get(name.replace(/^[^.]+|[^.]+$/g, (part) => part.toLowerCase()));
  }

  async isConfigOn(name: string): Promise<boolean> {
    return isTrue(await this.config(name));
  }

  /** Nothing removes it. A failure is passed over, as it only costs a convenience. */
  async setConfig(name: string, value: string | undefined): Promise<void> {
    if ((await this.config(name)) === value) return;
    await this.attempt(value === undefined ? ["config", "--unset", name] : ["config", name, value]);
    this.forgetConfig();
  }

  /** For after git itself has changed it. */
  forgetConfig(): void {
    this.knownConfig = undefined;
  }

  /** The form that the server was last seen to use. */
  async permalinks(): Promise<PermalinkForm> {
    return (await this.config("status.permalinks")) === "short" ? "short" : "long";
  }

  /** The commit that is checked out, or nothing before the first. */
  head(): Promise<string | undefined> {
    return this.blobs.resolve("HEAD");
  }

  /** The committed files, or nothing before the first commit. */
  async committedTree(): Promise<ReadableTree | undefined> {
    const tree = await this.blobs.resolve("HEAD^{tree}");
    return tree === undefined ? undefined : { repository: this, tree, blobs: this.blobs };
  }

  /** What the committed directory at `path` holds. */
  async committedIn(path: string): Promise<NamedEntry[]> {
    const source = await this.committedTree();
    return source ? readDirectory(this.blobs, source.tree, path) : [];
  }

  async isCommitted(path: string): Promise<boolean> {
    return (await this.committedIn(parentOf(path))).some((entry) => entry.path === path);
  }

  /** The branch that a commit would go to. */
  async branch(): Promise<string> {
    const ref = await this.ask(["symbolic-ref", "--quiet", "HEAD"]);
    if (!ref) throw new UserError("no branch is checked out. Finish any rebase, or run git switch live.");
    if (existsSync(join(this.gitDirectory, "MERGE_HEAD")))
      throw new UserError("a merge is under way. Commit or abort it first.");
    return ref.slice("refs/heads/".length);
  }

  /** The working tree's `site.json`. Its faults are for `check` and the hook to report. */
  siteFields(): SiteFields {
    const path = join(this.directory, SITE_JSON);
    return existsSync(path) ? parseSiteJson(readFileSync(path), []) : {};
  }
}
