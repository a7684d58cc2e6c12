import { chmodSync, mkdirSync, realpathSync, statSync } from "node:fs";
import { buildId } from "status-git:assets";
import { createFilesWith, ifOwned, shareDirectory } from "../files/sharing";
import type { ReadableTree } from "../git/readable-tree";
import type { Progress } from "../model/progress";
import { Build, type Built } from "./build";
import { dropCache, saveCache, StaleCache, type Cache, type StoredCache } from "./cache";
import { readBranchListing } from "./branch-listing";
import { PublicDirectory } from "../output/public-directory";
import { readTheme } from "./read-theme";
import type { Settings } from "../settings/settings";

export interface Update extends Omit<Built, "cache"> {
  hasChanged: boolean;
}

export interface UpdateOptions {
  /** Without it, everything is rebuilt. */
  stored: StoredCache | undefined;
  progress: Progress;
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
  const outline = await readBranchListing(source);
  const theme = await readTheme(source, outline.themeFiles, settings);
  const root = preparePublicDirectory(settings);
  const key = JSON.stringify([buildId, process.versions.icu, root, settings.sharing, theme.fingerprint]);

  const attempt = async (cache: Cache | undefined): Promise<Update> => {
    const output = new PublicDirectory(root, settings.sharing);
    try {
      const built = await new Build(source, outline, theme, output, cache, options.progress).run();
      const hasChanged = await output.commit(() => {
        // From here until the new cache is saved, a crash leads to a full rebuild.
        dropCache(settings);
        options.onCommit?.();
      });
      saveCache(settings, { key, cache: built.cache });
      return { ...built, hasChanged };
    } catch (error) {
      await output.discard();
      if (cache && error instanceof StaleCache) return attempt(undefined);
      throw error;
    }
  };
  return attempt(options.stored?.key === key ? options.stored.cache : undefined);
}

/** Makes the public directory show the source. The caller sees to it that nothing else does so meanwhile. */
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
