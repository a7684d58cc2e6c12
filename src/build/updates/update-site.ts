import { chmodSync, mkdirSync, realpathSync, statSync } from "node:fs";
import { buildId } from "status-git:assets";
import { createFilesWith, ifOwned, shareDirectory } from "../../files/sharing";
import type { ReadableTree } from "../../git/readable-tree";
import { compareText } from "../../model/status";
import type { Progress } from "../../model/progress";
import { build, type BuildResult } from "../build";
import { dropCache, saveCache, StaleCache, type Cache } from "../cache/cache";
import { readBranchListing } from "../branch-listing";
import { PublicDirectory } from "../../output/public-directory";
import { RecordFiles } from "../cache/record-files";
import { readTheme } from "../theme/read-theme";
import type { Settings } from "../../settings/settings";

export interface Update extends Omit<BuildResult, "cache"> {
  /** How many statuses the site has. */
  total: number;
  hasChanged: boolean;
  sources: Cache["sources"];
}

export interface UpdateOptions {
  /** Without a cache, everything is rebuilt. */
  cache: Cache | undefined;
  progress: Progress;
  /** The commit that is being built. XSLT gets its timestamps from it. */
  commit: string | undefined;
  /** The tree of the approved responses, if there is one. */
  responses?: string;
  /** For a preview: the site's public URL, which its replies and pins refer to. */
  realUrl?: string;
  /** Called before the first change that readers can see. */
  onCommit?: () => void;
}

function preparePublicDirectory({ publicDirectory: path, sharing }: Settings): string {
  mkdirSync(path, { recursive: true });
  if (sharing.group !== undefined) shareDirectory(path, statSync(path), sharing.publicMode, sharing.group);
  const { mode } = statSync(path);
  if ((mode & 0o055) !== 0o055) ifOwned(() => chmodSync(path, mode | 0o055));
  return realpathSync(path);
}

async function update(source: ReadableTree, settings: Settings, options: UpdateOptions): Promise<Update> {
  const listing = await readBranchListing(source);
  const branchTheme = await readTheme(source, listing.themeFiles, settings, {
    commit: options.commit,
    before: options.cache?.sources,
  });
  const root = preparePublicDirectory(settings);
  const siteUrls = [
    settings.publicUrl,
    ...(options.realUrl ? [options.realUrl] : []),
    ...(settings.formerUrls ?? []),
  ];
  const key = JSON.stringify([
    buildId,
    process.versions.icu,
    root,
    settings.sharing,
    branchTheme.fingerprint,
    settings.formerUrls,
  ]);

  const attempt = async (before: Cache | undefined): Promise<Update> => {
    const directory = new PublicDirectory(root, settings.sharing);
    const files = new RecordFiles(settings, before?.nextFileNumber);
    try {
      const { cache, changes, problems } = await build({
        source,
        responses: options.responses,
        branchTheme,
        before,
        key,
        siteUrls,
        files,
        directory,
        progress: options.progress,
      });
      const hasChanged = await directory.commit(() => {
        // From here until the new cache is saved, a crash leads to a full rebuild.
        dropCache(settings);
        options.onCommit?.();
      });
      files.removeUnused("succeeded");
      saveCache(settings, cache);
      return {
        changes,
        total: [...cache.decades, ...cache.topics].reduce(
          (sum, { count, unlisted = 0 }) => sum + count + unlisted,
          0,
        ),
        problems: [...listing.problems, ...branchTheme.problems, ...problems].sort((a, b) =>
          compareText(a.path, b.path),
        ),
        hasChanged,
        sources: cache.sources,
      };
    } catch (error) {
      await directory.discard();
      files.removeUnused("failed");
      throw error;
    }
  };
  // If the responses' ref was deleted, rebuild everything, so that no cached response survives.
  const isUsable = options.cache?.key === key && (options.responses ?? !options.cache.responses);
  return attempt(isUsable ? options.cache : undefined)
    .catch((error: unknown) => {
      if (error instanceof StaleCache) return attempt(undefined);
      throw error;
    })
    .finally(() => branchTheme.sources?.xslt?.close());
}

/** Updates the public directory to match the source. The caller must hold the lock. */
export async function updateSite(
  source: ReadableTree,
  settings: Settings,
  options: UpdateOptions,
): Promise<Update> {
  const umask = createFilesWith(settings.sharing.publicMode);
  try {
    return await update(source, settings, options);
  } finally {
    process.umask(umask);
  }
}
