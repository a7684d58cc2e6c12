import { quoted, skipped, type Problem } from "../../model/problem";
import { indexedBy, typedCopyOf } from "../../model/source-paths";
import { isGeneratedUnlessReplaced } from "../../render/outputs/owner-files";
import { ownPathOf } from "../../sources/facts";
import type { CompiledFile, CompiledSource } from "../cache/cache";
import type { BranchTheme } from "../theme/read-theme";

/**
 * Assigns each compiled file its paths in the public directory, unless they are taken. A source at its own path has
 * priority, and a short path comes last.
 */
export function placeFiles(
  sources: readonly CompiledSource[],
  shortPaths: ReadonlyMap<string, string>,
  { own, theme: { site } }: BranchTheme,
  problems: Problem[],
): CompiledSource[] {
  // Work on a copy, because a build may be retried.
  const claims = own.claims.copy();
  const all = sources.flatMap(({ path: source, files }) =>
    files.map((file) => ({ source, file, isOwn: file.path === ownPathOf(source) })),
  );
  const [placed, holders] = [new Set<CompiledFile>(), new Map<string, string>()];
  for (const { source, file, isOwn } of all.sort((a, b) => Number(b.isOwn) - Number(a.isOwn))) {
    const fault = isGeneratedUnlessReplaced(file.path, site.replaced)
      ? `it would collide with the site's own /${file.path}. Rename it.`
      : claims.claim(file.path);
    const holder = holders.get(file.path);
    if (!fault) holders.set(file.path, source);
    if (holder)
      problems.push(
        skipped(source, `it would collide with ${holder} at /${file.path}. Give one another destination.`),
      );
    else if (fault) problems.push(skipped(source, isOwn ? fault : `as ${quoted(file.path)}, ${fault}`));
    else placed.add(file);
  }

  const placesOf = ({ path, kind }: CompiledFile): string[] => {
    if (!kind || site.layout === "static") return [path];
    const [directory, index] = [indexedBy(path), `${indexedBy(path)}/index.html`];
    const isIndex =
      directory !== undefined && !claims.pathError(index) && !isGeneratedUnlessReplaced(index, site.replaced);
    return [path, ...[path, ...(isIndex ? [directory] : [])].map((it) => typedCopyOf(it, kind))];
  };
  const shortPlacesOf = (source: string, { path, kind }: CompiledFile): string[] => {
    const short = path === ownPathOf(source) ? shortPaths.get(source) : undefined;
    if (!short || !kind || claims.claim(`${short}/index.html`)) return [];
    return [site.layout === "static" ? `${short}/index.html` : typedCopyOf(short, kind)];
  };
  return sources.map((source) => ({
    ...source,
    files: source.files.map((file) => ({
      ...file,
      publishedAt: placed.has(file) ? [...placesOf(file), ...shortPlacesOf(source.path, file)] : [],
    })),
  }));
}
