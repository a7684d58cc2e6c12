import { tmpdir } from "node:os";
import { BlobReader } from "../../git/blobs";
import { isTrue, readConfig } from "../../git/config";
import { readDirectory, type NamedEntry } from "../../git/read-trees";
import type { ReadableTree } from "../../git/readable-tree";
import { Repository } from "../../git/repository";
import { parseSiteJson, SITE_JSON, type SiteFields } from "../../model/site-json";
import { parentOf } from "../../model/tree";

/** A branch of statuses that commits can be added to. Spawning git is slow, so answers are cached. */
export abstract class Branch extends Repository {
  private knownConfig: Promise<Map<string, string>> | undefined;
  private reader: BlobReader | undefined;

  /** The git directory, where this program also keeps its own files. */
  abstract readonly gitDirectory: string;

  /** The last commit, or undefined before the first. */
  abstract head(): Promise<string | undefined>;

  /** Moves the branch, if it is still at `from`. */
  abstract advance(from: string | undefined, to: string): Promise<void>;

  /** Whether the directory at `path` is in use, so that a new status cannot go there. */
  abstract isTaken(path: string): Promise<boolean>;

  /** Returns the `directories` that have uncommitted changes. */
  abstract uncommittedAmong(directories: readonly string[]): Promise<ReadonlySet<string>>;

  /** Reads a top-level file in its latest state, committed or not. */
  abstract readFile(name: string): Promise<Buffer | undefined>;

  /** One reader for the whole command. It does not keep the process from ending. */
  get blobs(): BlobReader {
    return (this.reader ??= new BlobReader(this, tmpdir()).unref());
  }

  close(): void {
    this.reader?.close();
  }

  /** Returns the git config by key. A key's section and variable name are in lower case. */
  allConfig(): Promise<Map<string, string>> {
    return (this.knownConfig ??= readConfig(this, ["--list"]));
  }

  /** Returns one config value. As in git, the section and variable name are case-insensitive. */
  async config(name: string): Promise<string | undefined> {
    return (await this.allConfig()).get(name.replace(/^[^.]+|[^.]+$/g, (part) => part.toLowerCase()));
  }

  async isConfigOn(name: string): Promise<boolean> {
    return isTrue(await this.config(name));
  }

  /** Sets a config value, or unsets it for `undefined`. Failures are ignored, as these values are only conveniences. */
  async setConfig(name: string, value: string | undefined): Promise<void> {
    if ((await this.config(name)) === value) return;
    await this.attempt(value === undefined ? ["config", "--unset", name] : ["config", name, value]);
    this.forgetConfig();
  }

  /** Clears the cached config. Call it after a git command has changed the config. */
  forgetConfig(): void {
    this.knownConfig = undefined;
  }

  /** The committed files, or undefined before the first commit. */
  async committedTree(): Promise<ReadableTree | undefined> {
    const head = await this.head();
    const tree = head && (await this.blobs.resolve(`${head}^{tree}`));
    return tree ? { repository: this, tree, blobs: this.blobs } : undefined;
  }

  /** Lists the committed directory at `path`. */
  async committedIn(path: string): Promise<NamedEntry[]> {
    const source = await this.committedTree();
    return source ? readDirectory(this.blobs, source.tree, path) : [];
  }

  async isCommitted(path: string): Promise<boolean> {
    return (await this.committedIn(parentOf(path))).some((entry) => entry.path === path);
  }

  /** Reads `site.json`, ignoring its errors, which `check` and the hook report. */
  async siteFields(): Promise<SiteFields> {
    const bytes = await this.readFile(SITE_JSON);
    return bytes ? parseSiteJson(bytes, []) : {};
  }
}
