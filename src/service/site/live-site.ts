import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { BareBranch, changeBareBranch } from "../../author/git/bare-branch";
import type { Branch } from "../../author/git/branch";
import type { ObjectWriter } from "../../author/git/object-writer";
import { BranchLost, ensureBranchNotLost } from "../../build/lost-branch";
import { UserError } from "../../model/problem";
import { publishedRoute, statusFile, statusRoute } from "../../model/routes";
import { SERVICE_ROUTES } from "../../model/service-routes";
import type { StatusFields } from "../../model/status";
import type { Settings } from "../../settings/settings";
import type { HookRunner } from "./hook-runner";
import { Mutex } from "../shared/mutex";

/** A change is committed, and the hook has failed to publish it. The service tries again by itself. */
export class NotPublished extends UserError {}

/** The site as the service works on it: a branch to commit to, and a hook that publishes that. */
export class LiveSite {
  private readonly mutex = new Mutex();

  constructor(
    readonly gitDirectory: string,
    readonly branchName: string,
    readonly settings: Settings,
    readonly hook: HookRunner,
  ) {}

  get url(): string {
    return this.settings.publicUrl;
  }

  /** The present address, and then the former ones. */
  get urls(): string[] {
    return [this.url, ...(this.settings.formerUrls ?? [])];
  }

  urlOf(route: string): string {
    return this.url + publishedRoute(this.settings.permalinks, route);
  }

  /** A draft has an address too, for apps to name it by. */
  addressOf(status: StatusFields): string {
    return status.draft
      ? `${this.url}${SERVICE_ROUTES.drafts}/${encodeURIComponent(status.id)}`
      : this.urlOf(statusRoute(status));
  }

  hasFile(path: string): boolean {
    const file = join(this.settings.publicDirectory, path);
    return existsSync(file) && statSync(file).isFile();
  }

  /** Changes whenever the branch may have moved, and costs no process. */
  stamp(): string {
    return [`refs/heads/${this.branchName}`, "packed-refs", "reftable/tables.list"]
      .map((name) => statSync(join(this.gitDirectory, name), { bigint: true, throwIfNoEntry: false }))
      .map((stats) => `${stats?.ino} ${stats?.mtimeNs}`)
      .join();
  }

  async read<T>(use: (branch: Branch) => Promise<T>, name = this.branchName): Promise<T> {
    const branch = new BareBranch(this.gitDirectory, name);
    try {
      return await use(branch);
    } finally {
      branch.close();
    }
  }

  /** The service makes one commit at a time. `change` is run again if a push gets in before it. */
  commit<T>(change: (writer: ObjectWriter) => Promise<T>): Promise<T> {
    return this.mutex.run(() =>
      changeBareBranch(this.gitDirectory, this.branchName, async (writer) => {
        await ensureBranchNotLost(writer.branch, this.branchName, this.settings);
        return change(writer);
      }),
    );
  }

  /** Returns only once the site shows what is committed, and `status` is served. */
  async publish(status?: StatusFields): Promise<void> {
    if (status?.draft) return void this.hook.publish();
    const { layout, permalinks } = this.settings;
    const page = status && statusFile(layout, publishedRoute(permalinks, statusRoute(status)));
    const failure =
      (await this.hook.publish()) ??
      (page && !this.hasFile(page) ? "the hook did not write its page." : undefined);
    if (failure) throw new NotPublished(`it is saved in git, but not published yet: ${failure}`);
  }

  /** Whether the live branch has gone, and not just had no commit yet. */
  async hasLostBranch(): Promise<boolean> {
    try {
      await this.read((branch) => ensureBranchNotLost(branch, this.branchName, this.settings));
      return false;
    } catch (error) {
      if (error instanceof BranchLost) return true;
      throw error;
    }
  }

  /** Ends when no commit and no run of the hook is under way. */
  async idle(): Promise<void> {
    await this.mutex.idle();
    await this.hook.idle();
  }
}
