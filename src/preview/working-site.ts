import { copyFileSync, existsSync, mkdirSync, mkdtempSync, statSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isSparse } from "../author/git/sparse";
import type { Workspace } from "../author/git/workspace";
import { removeWhileInUse } from "../files/remove-while-in-use";
import { UNSHARED } from "../files/sharing";
import { scopeOf } from "../git/changed-paths";
import { readStatusesIn, type ReadStatuses } from "../git/read-statuses";
import { DRAFTS } from "../model/drafts";
import { Repository } from "../git/repository";
import { withBlobReader } from "../git/readable-tree";
import { loadCache } from "../build/cache/cache";
import type { Settings } from "../settings/settings";
import { updateSite, type Update } from "../build/updates/update-site";
import type { PermalinkForm } from "../model/routes";
import type { Progress } from "../model/progress";

export interface BuildOptions extends Pick<Settings, "publicUrl" | "layout" | "xslt"> {
  withDrafts: boolean;
}

/**
 * The site that the working tree would give if all of it were committed and pushed. It is built by
 * the hook's own code, from a tree written with a scratch index and scratch objects.
 */
export class WorkingSite {
  readonly publicDirectory: string;

  private constructor(
    private readonly scratch: string,
    /** Reads both the author's objects and the temporary ones, and writes only the latter. */
    readonly repository: Repository,
    readonly permalinks: PermalinkForm,
    private readonly isSparse: boolean,
    private readonly realUrl: string | undefined,
    private readonly formerUrls: string[],
  ) {
    this.publicDirectory = join(scratch, "public");
  }

  /** Its temporary files are removed when the process exits. */
  static async open(workspace: Workspace): Promise<WorkingSite> {
    const scratch = mkdtempSync(join(tmpdir(), "status-git-"));
    process.once("exit", () => removeWhileInUse(scratch));
    const [index, objects] = [join(workspace.gitDirectory, "index"), workspace.objectDirectory];
    for (const name of ["objects", "build"]) mkdirSync(join(scratch, name));
    if (existsSync(index)) {
      // Git trusts an unchanged file time only if it is older than the index.
      const { atime, mtime } = statSync(index);
      copyFileSync(index, join(scratch, "index"));
      utimesSync(join(scratch, "index"), atime, mtime);
    }
    const repository = new Repository(workspace.directory, {
      GIT_INDEX_FILE: join(scratch, "index"),
      GIT_OBJECT_DIRECTORY: join(scratch, "objects"),
      GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(objects),
    });
    return new WorkingSite(
      scratch,
      repository,
      await workspace.permalinks(),
      await isSparse(workspace),
      await workspace.siteUrl(),
      await workspace.formerUrls(),
    );
  }

  /** Writes the working tree as a git tree, and returns its hash. */
  async snapshot(): Promise<string> {
    await this.repository.run([
      "-c",
      "core.splitIndex=false",
      "add",
      "--all",
      ...(this.isSparse ? ["--sparse"] : []),
    ]);
    return this.repository.run(["write-tree"]);
  }

  drafts(tree: string): Promise<ReadStatuses> {
    const { repository } = this;
    return withBlobReader(repository, this.scratch, (blobs) =>
      readStatusesIn({ repository, tree, blobs, withDrafts: true }, [scopeOf(DRAFTS)]),
    );
  }

  async build(
    tree: string,
    { publicUrl, layout, xslt, withDrafts }: BuildOptions,
    progress: Progress,
  ): Promise<Update> {
    const { publicDirectory, repository } = this;
    const settings: Settings = {
      publicDirectory,
      buildDirectory: join(this.scratch, "build"),
      publicUrl,
      formerUrls: this.formerUrls,
      layout,
      xslt,
      sharing: UNSHARED,
      permalinks: this.permalinks,
    };
    const commit = xslt && (await repository.resolve("HEAD"));
    return withBlobReader(repository, this.scratch, (blobs) =>
      updateSite({ repository, tree, blobs, withDrafts }, settings, {
        cache: loadCache(settings),
        progress,
        commit,
        realUrl: this.realUrl,
      }),
    );
  }
}
