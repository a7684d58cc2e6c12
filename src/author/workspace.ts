import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Repository } from "../git/repository";
import { UserError } from "../model/problem";
import type { PermalinkForm } from "../model/routes";
import { parseSiteJson, SITE_JSON, type SiteFields } from "../model/site-json";

/** An author's repository. Its `directory` is the top of the working tree. */
export class Workspace extends Repository {
  static async open(start = process.cwd()): Promise<Workspace> {
    const result = await new Repository(start, { LC_ALL: "C" }).attempt(["rev-parse", "--show-toplevel"]);
    if (result.status === 0) return new Workspace(result.stdout.toString().replace(/\n$/, ""));
    if (!/not a git repository|work tree/.test(result.stderr)) throw new UserError(result.stderr);
    throw new UserError(
      "this is not a working tree of statuses. Change to one, or start one with status-git init.",
    );
  }

  config(name: string): Promise<string | undefined> {
    return this.ask(["config", "--get", name]);
  }

  /** The form that the server was last seen to use. */
  async permalinks(): Promise<PermalinkForm> {
    return (await this.config("status.permalinks")) === "short" ? "short" : "long";
  }

  /** Where git keeps `name`, such as `index`. */
  async gitPath(name: string): Promise<string> {
    return resolve(this.directory, await this.run(["rev-parse", "--git-path", name]));
  }

  /** The commit that is checked out, or nothing before the first. */
  head(): Promise<string | undefined> {
    return this.resolve("HEAD");
  }

  /** The branch that a commit would go to. */
  async branch(): Promise<string> {
    const ref = await this.ask(["symbolic-ref", "--quiet", "HEAD"]);
    if (!ref) throw new UserError("no branch is checked out. Finish any rebase, or run git switch live.");
    if (await this.resolve("MERGE_HEAD"))
      throw new UserError("a merge is under way. Commit or abort it first.");
    return ref.slice("refs/heads/".length);
  }

  /** The working tree's `site.json`. Its faults are for `check` and the hook to report. */
  siteFields(): SiteFields {
    const path = join(this.directory, SITE_JSON);
    return existsSync(path) ? parseSiteJson(readFileSync(path), []) : {};
  }
}
