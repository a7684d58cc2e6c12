import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { languages } from "status-git:assets";
import { BareBranch, changeBareBranch } from "../../author/git/bare-branch";
import type { Branch } from "../../author/git/branch";
import type { ObjectWriter } from "../../author/git/object-writer";
import { ensureBranchNotLost } from "../../build/lost-branch";
import { isOutOfSpace } from "../../files/space";
import { chooseWords, languageFilesFor, LANGUAGES } from "../../model/language-files";
import { publishedRoute, statusFile, statusRoute } from "../../model/routes";
import { SERVICE_ROUTES } from "../../model/service-routes";
import type { SiteFields } from "../../model/site-json";
import type { StatusFields } from "../../model/status";
import { nameOf } from "../../model/tree";
import type { Wording } from "../../model/words";
import type { Settings } from "../../settings/settings";
import type { HookRunner } from "./hook-runner";
import { Refusal, unavailable } from "../http/http-error";
import { Turns } from "../turns";

export interface Profile extends SiteFields, Wording {
  title: string;
  language: string;
}

/** The site as the service works on it: a branch to commit to, and a hook that publishes that. */
export class LiveSite {
  private readonly turns = new Turns();

  constructor(
    readonly gitDirectory: string,
    readonly branchName: string,
    readonly settings: Settings,
    readonly hook: HookRunner,
  ) {}

  get url(): string {
    return this.settings.publicUrl;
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

  /** Our own changes take turns. `change` is run again if a push gets in before it. */
  commit<T>(change: (writer: ObjectWriter) => Promise<T>): Promise<T> {
    return this.turns.take(() =>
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
    if (!failure) return;
    const message = `it is saved in git, but not published yet: ${failure}`;
    throw isOutOfSpace(failure) ? unavailable(message) : new Refusal(500, "server_error", message);
  }

  profile(): Promise<Profile> {
    return this.read(async (branch) => {
      const fields = await branch.siteFields();
      const { language = "en", title = new URL(this.url).hostname } = fields;
      const listed = (await branch.committedIn(LANGUAGES)).filter(({ kind }) => kind === "file");
      const own = languageFilesFor(language, new Map(listed.map((entry) => [nameOf(entry.path), entry])));
      const contentOf = await branch.blobs.read(own);
      const files = own.map((entry) => ({ path: entry.path, bytes: contentOf(entry) }));
      return { ...fields, title, language, ...chooseWords(language, languages, files, []) };
    });
  }

  async idle(): Promise<void> {
    await this.turns.idle();
    await this.hook.idle();
  }
}
