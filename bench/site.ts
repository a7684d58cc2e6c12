import { existsSync, mkdtempSync, renameSync } from "node:fs";
import { join, resolve } from "node:path";
import { formatNumber } from "../src/model/count";
import { addition, posts, type Post } from "./corpus";
import { expecting, run, scratch, type Run } from "./measure";

const HOOK = resolve("dist/hook.js");
export const CLI = resolve("dist/cli.js");
const PUBLIC_URL = "https://status.example";
const FROM_THE_TIP = "from refs/heads/live^0\n";
/** The corpus is committed in batches, as a million statuses exceed the longest possible string. */
const POSTS_PER_COMMIT = 100_000;

/** A bare repository, and the hook run on it as git would run it. */
export class BenchSite {
  private readonly root = mkdtempSync(join(scratch, "site-"));
  private readonly bare = join(this.root, "site.git");
  private builds = 0;

  constructor(
    readonly count: number,
    onlyTopic?: string,
    content: Iterable<Post> = posts(count, onlyTopic),
  ) {
    run("git", ["init", "--quiet", "--bare", this.bare]);
    const additions: string[] = [];
    let from = "";
    let made = 0;
    for (const post of content) {
      additions.push(addition(post));
      if (++made < count && additions.length < POSTS_PER_COMMIT) continue;
      this.commit(additions.splice(0).join(""), from);
      from = FROM_THE_TIP;
    }
    // As `git gc` leaves it on a server.
    run("git", ["repack", "-adfq"], { cwd: this.bare });
  }

  /** With new directories each time, so that no run deletes the last one's files or uses its compiled code. */
  firstBuild(nodeFlags: string[] = []): Run {
    const buildDirectory = join(this.bare, "status-build");
    if (existsSync(buildDirectory)) renameSync(buildDirectory, join(this.root, `build-${this.builds}`));
    this.builds++;
    run("sync", []);
    return expecting(`(${formatNumber(this.count)} `, this.hook(nodeFlags));
  }

  /** Commits the `git fast-import` commands, and times the hook alone. */
  push(commands: string, expected: string): Run {
    this.commit(commands, FROM_THE_TIP);
    return expecting(expected, this.hook([]));
  }

  /** A copy of the repository, with the hook installed as a user would. Returns its path. */
  installedCopy(...flags: string[]): string {
    const bare = join(mkdtempSync(join(this.root, "copy-")), "site.git");
    run("git", ["clone", "--quiet", "--bare", this.bare, bare]);
    const settings = ["--public-directory", join(bare, "../public"), "--public-url", PUBLIC_URL];
    run(process.execPath, [CLI, "install", bare, ...settings, ...flags]);
    return bare;
  }

  /** Where the latest build is. */
  get publicDirectory(): string {
    return join(this.root, `public-${this.builds}`);
  }

  has(path: string): boolean {
    return existsSync(join(this.publicDirectory, path));
  }

  private commit(commands: string, from: string): void {
    const input = `commit refs/heads/live\ncommitter Bench <bench@status.example> 0 +0000\ndata 0\n${from}${commands}`;
    run("git", ["fast-import", "--quiet"], { cwd: this.bare, input });
  }

  private hook(nodeFlags: string[]): Run {
    const env = {
      GIT_DIR: ".",
      PUBLIC_DIRECTORY: this.publicDirectory,
      PUBLIC_URL,
    };
    return run(process.execPath, [...nodeFlags, HOOK], {
      cwd: this.bare,
      env,
      input: "old new refs/heads/live\n",
    });
  }
}

const sites = new Map<number, BenchSite>();

/** The usual corpus of that size, made once. */
export function corpus(count: number): BenchSite {
  const site = sites.get(count) ?? new BenchSite(count);
  sites.set(count, site);
  return site;
}
