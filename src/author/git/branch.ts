import { tmpdir } from "node:os";
import { BlobReader } from "../../git/blobs";
import { isTrue, readConfig } from "../../git/config";
import { readDirectory, type NamedEntry } from "../../git/read-trees";
import type { ReadableTree } from "../../git/readable-tree";
import { Repository } from "../../git/repository";
import { parseSiteJson, SITE_JSON, type SiteFields } from "../../model/site-json";
import { parentOf } from "../../model/tree";

/** A branch of statuses that commits can be added to. Starting git is slow, so it asks each thing once. */
export abstract class Branch extends Repository {
  private knownConfig: Promise<Map<string, string>> | undefined;
  private reader: BlobReader | undefined;

  /** For this program's own files. */
  abstract readonly gitDirectory: string;

  /** The last commit, or nothing before the first. */
  abstract head(): Promise<string | undefined>;

  /** Moves the branch, if it is still at `from`. */
  abstract advance(from: string | undefined, to: string): Promise<void>;

  /** Whether a new status must keep clear of the directory at `path`. */
  abstract isTaken(path: string): Promise<boolean>;

  /** Those of `directories` that have changes which no commit holds yet. */
  abstract uncommittedAmong(directories: readonly string[]): Promise<ReadonlySet<string>>;

  /** The bytes of a file at the top, as the author last left it. */
  abstract readFile(name: string): Promise<Buffer | undefined>;

  /** One reader for the whole command. It does not keep the process from ending. */
  get blobs(): BlobReader {
    return (this.reader ??= new BlobReader(this, tmpdir()).unref());
  }

  close(): void {
    this.reader?.close();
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

  /** `undefined` removes it. A failure is passed over, as it only costs a convenience. */
  async setConfig(name: string, value: string | undefined): Promise<void> {
    if ((await this.config(name)) === value) return;
    await this.attempt(value === undefined ? ["config", "--unset", name] : ["config", name, value]);
    this.forgetConfig();
  }

  /** For after git itself has changed it. */
  forgetConfig(): void {
    this.knownConfig = undefined;
  }

  /** The committed files, or nothing before the first commit. */
  async committedTree(): Promise<ReadableTree | undefined> {
    const head = await this.head();
    const tree = head && (await this.blobs.resolve(`${head}^{tree}`));
    return tree ? { repository: this, tree, blobs: this.blobs } : undefined;
  }

  /** What the committed directory at `path` holds. */
  async committedIn(path: string): Promise<NamedEntry[]> {
    const source = await this.committedTree();
    return source ? readDirectory(this.blobs, source.tree, path) : [];
  }

  async isCommitted(path: string): Promise<boolean> {
    return (await this.committedIn(parentOf(path))).some((entry) => entry.path === path);
  }

  /** Faults in `site.json` are for `check` and the hook to report. */
  async siteFields(): Promise<SiteFields> {
    const bytes = await this.readFile(SITE_JSON);
    return bytes ? parseSiteJson(bytes, []) : {};
  }
}
