import {
  accessSync,
  chmodSync,
  constants,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  type Stats,
} from "node:fs";
import { haveSameBytes, removeTree, bumpMtime } from "../files/disk";
import { directoryMode, ifOwned, shareDirectory, type Sharing } from "../files/sharing";
import { WELL_KNOWN } from "../model/routes";
import { parentOf } from "../model/tree";
import { bytesOf, FileWriter, sizeOf, type OutputFile } from "./file-writer";

/** The staging directory is inside the public one, because a rename is atomic only within one file system. */
export const STAGING = ".status-git-staging";

const SCRATCH = ".status-git-scratch";

/** Top-level names in the public directory that belong to other programs. */
export const FOREIGN_NAMES: ReadonlySet<string> = new Set([".git", WELL_KNOWN, "lost+found"]);

/**
 * Changes to the public directory. Files that differ are written beside the site, and `commit`
 * renames them into place, so a failure before then leaves the site as it was.
 */
export class PublicDirectory {
  /** For each directory seen so far: true if it is already published, false if it is only staged. */
  private readonly directories = new Map<string, boolean>([["", true]]);
  private readonly stagedDirectories = new Set<string>();
  /** The published files that this run has written or kept, and so must not remove. */
  private readonly wanted = new Set<string>();
  private readonly toSweep = new Set<string>();
  private readonly created = new Set<string>();
  private readonly replaced = new Set<string>();
  private readonly writer = new FileWriter();
  private hasRemoved = false;

  constructor(
    private readonly root: string,
    private readonly sharing: Sharing,
  ) {
    this.clearStaging();
  }

  /** Lists the published directory at `path`, if it exists. */
  namesIn(path: string): string[] {
    return this.inspect(path)?.isDirectory() ? readdirSync(this.published(path)) : [];
  }

  /** Returns the full path of the published file at `path`, if it exists with that size. */
  locate(path: string, size: number): string | undefined {
    const present = this.inspect(path);
    return present?.isFile() && present.size === size ? this.published(path) : undefined;
  }

  /** Returns a path for a temporary file on the site's file system. It is removed when this run ends. */
  scratchFile(name: string): string {
    mkdirSync(this.staged(SCRATCH), { recursive: true });
    return this.staged(`${SCRATCH}/${name}`);
  }

  /** The files and links that a file at `path` would displace. */
  occupantsOf(path: string): string[] {
    const present = this.inspect(path);
    if (present?.isDirectory())
      return readdirSync(this.published(path)).flatMap((name) => this.occupantsOf(`${path}/${name}`));
    if (present) return [path];
    for (let parent = parentOf(path); parent !== ""; parent = parentOf(parent))
      if (this.inspect(parent)?.isDirectory() === false) return [parent];
    return [];
  }

  /** A hint that about `count` files will be written soon. */
  expectFiles(count: number): void {
    this.writer.expect(count);
  }

  write({ path, content }: OutputFile): void {
    const present = this.want(path);
    // Encode the text once, for both comparing and writing.
    const encoded = present && typeof content === "string" ? bytesOf(content) : content;
    const mayBeSame = present?.isFile() && present.size === sizeOf(encoded);
    if (mayBeSame && readFileSync(this.published(path)).equals(bytesOf(encoded))) return;
    this.writer.write({ path: this.stage(path, present), content: encoded });
  }

  holds(path: string): boolean {
    return this.inspect(path) !== undefined;
  }

  /** Leaves a published file as it is, unread. */
  keep(path: string): void {
    this.wanted.add(path);
  }

  /**
   * Stages a file that is too large to compare in memory, and returns the path that the caller must write. Returns
   * undefined if the published file has `trustedSize`, and so is assumed to be correct.
   */
  reserve(path: string, trustedSize?: number): string | undefined {
    const present = this.want(path);
    if (present?.isFile() && present.size === trustedSize) return undefined;
    // The caller cannot wait for the writer to make the directory.
    mkdirSync(this.staged(parentOf(path)), { recursive: true });
    return this.stage(path, present);
  }

  /** Unstages a file written after `reserve`, if the published one is identical. */
  keepIfSame(path: string): void {
    if (this.inspect(path)?.isFile() && haveSameBytes(this.staged(path), this.published(path))) {
      this.replaced.delete(path);
    }
  }

  /**
   * Makes `commit` remove everything at or below `path` that this run neither writes nor keeps, in reverse call order.
   */
  removeUnlessWritten(path: string): void {
    this.toSweep.add(path);
  }

  /**
   * Publishes new files, then changed ones, then removals, so that no link is ever broken. Returns whether anything
   * changed.
   */
  async commit(beforeFirstChange: () => void): Promise<boolean> {
    await this.writer.finish();
    const moves = [...this.created, ...this.replaced];
    for (const directory of new Set(moves.map(parentOf)))
      accessSync(this.published(directory), constants.W_OK);
    beforeFirstChange();
    for (const path of moves) {
      const isDirectory = this.directories.has(path);
      const obstacle = lstatSync(this.published(path), { throwIfNoEntry: false });
      if (obstacle && (isDirectory || obstacle.isDirectory())) removeTree(this.published(path));
      else if (obstacle) bumpMtime(this.staged(path), obstacle);
      renameSync(this.staged(path), this.published(path));
    }
    this.clearStaging();
    const swept = [...this.toSweep].reverse().filter((path) => this.sweepIfPresent(path));
    for (const parent of new Set(swept.map(parentOf))) this.removeIfEmpty(parent);
    return moves.length > 0 || this.hasRemoved;
  }

  async discard(): Promise<void> {
    await this.writer.abandon();
    this.clearStaging();
  }

  private clearStaging(): void {
    removeTree(this.published(STAGING));
  }

  private published(path: string): string {
    return `${this.root}/${path}`;
  }

  private staged(path: string): string {
    return `${this.root}/${STAGING}/${path}`;
  }

  /** Returns the stats of a published path, without following symbolic links. */
  private inspect(path: string): Stats | undefined {
    const parent = parentOf(path);
    const isReachable = this.directories.get(parent) ?? this.inspect(parent)?.isDirectory();
    return isReachable ? lstatSync(this.published(path), { throwIfNoEntry: false }) : undefined;
  }

  private want(path: string): Stats | undefined {
    if (!this.wantDirectory(parentOf(path))) return undefined;
    this.wanted.add(path);
    const present = this.inspect(path);
    const { publicMode } = this.sharing;
    if (present?.isFile() && (present.mode & 0o777) !== publicMode)
      ifOwned(() => chmodSync(this.published(path), publicMode));
    return present;
  }

  private wantDirectory(path: string): boolean {
    const known = this.directories.get(path);
    if (known !== undefined) return known;
    const parentExists = this.wantDirectory(parentOf(path));
    const present = parentExists ? this.inspect(path) : undefined;
    const exists = present?.isDirectory() ?? false;
    // A new directory is filled while staged, and appears whole by one rename.
    if (parentExists && !exists) this.created.add(path);
    if (present && exists && !FOREIGN_NAMES.has(path)) this.fixDirectoryMode(this.published(path), present);
    this.directories.set(path, exists);
    return exists;
  }

  private fixDirectoryMode(directory: string, present: Stats): void {
    const { publicMode, group } = this.sharing;
    const mode = directoryMode(publicMode);
    if (group !== undefined) shareDirectory(directory, present, publicMode, group);
    else if ((present.mode & 0o077) !== (mode & 0o077)) ifOwned(() => chmodSync(directory, mode));
  }

  private stage(path: string, present: Stats | undefined): string {
    const parent = parentOf(path);
    if (!this.stagedDirectories.has(parent)) this.writer.makeDirectory(this.staged(parent));
    this.stagedDirectories.add(parent);
    if (this.directories.get(parent)) (present ? this.replaced : this.created).add(path);
    return this.staged(path);
  }

  private sweepIfPresent(path: string): boolean {
    const present = path === "" ? lstatSync(this.published(path)) : this.inspect(path);
    if (present) this.sweep(path, present.isDirectory());
    return present !== undefined;
  }

  /** Removes `directory` if it is empty, and each parent that becomes empty. */
  private removeIfEmpty(directory: string): void {
    for (let path = directory; !this.directories.has(path); path = parentOf(path)) {
      if (!this.inspect(path)?.isDirectory() || readdirSync(this.published(path)).length > 0) break;
      rmdirSync(this.published(path));
    }
  }

  private sweep(path: string, isDirectory: boolean): void {
    if (this.isInNewDirectory(path) || this.wanted.has(path) || FOREIGN_NAMES.has(path)) return;
    if (isDirectory && this.directories.has(path)) {
      for (const entry of readdirSync(this.published(path), { withFileTypes: true })) {
        this.sweep(path === "" ? entry.name : `${path}/${entry.name}`, entry.isDirectory());
      }
    } else {
      removeTree(this.published(path));
      this.hasRemoved = true;
    }
  }

  private isInNewDirectory(path: string): boolean {
    return this.directories.get(path) === false || this.directories.get(parentOf(path)) === false;
  }
}
