import { assets } from "status-git:assets";
import { mayBePointer, pointerFollower } from "../git/lfs";
import type { ReadableTree } from "../git/readable-tree";
import { decodeText } from "../model/decode";
import { warning, type Problem } from "../model/problem";
import type { ShellName } from "../model/routes";
import type { Site } from "../model/site";
import { parseSiteJson } from "../model/site-json";
import type { TreeEntry } from "../model/tree";
import { PageRenderer } from "../render/page-renderer";
import type { SiteTheme } from "../render/site-theme";
import { sortOwnerFiles, type OwnerFiles } from "../render/owner-files";
import { makeTemplateSet, STYLESHEET } from "../render/template-set";
import { Views } from "../render/views";
import type { Settings } from "../settings/settings";

export interface BranchTheme {
  theme: SiteTheme;
  own: OwnerFiles;
  /** The settings and templates that every page depends on. If they change, everything is rebuilt. */
  fingerprint: unknown;
  /** The blob of the owner's stylesheet. It is linked from the statuses' pages, and inlined in a few others. */
  stylesheet: string | undefined;
  problems: Problem[];
}

function mapValues<Key, From, To>(map: ReadonlyMap<Key, From>, convert: (value: From) => To): Map<Key, To> {
  return new Map([...map].map(([key, value]) => [key, convert(value)]));
}

export async function readTheme(
  { repository, blobs }: ReadableTree,
  entries: readonly TreeEntry[],
  { publicUrl, layout, permalinks }: Pick<Settings, "publicUrl" | "layout" | "permalinks">,
): Promise<BranchTheme> {
  const problems: Problem[] = [];
  const small = entries.filter(mayBePointer);
  const lfs = await pointerFollower(repository, small, await blobs.read(small));
  const followed = lfs ? entries.flatMap((entry) => lfs.follow(entry, Infinity, problems) ?? []) : entries;
  const own = sortOwnerFiles(followed, problems);
  const shaping = [...own.shells.values(), ...own.templates.values()];
  const loaded = [...shaping, ...own.pages.values(), ...(own.siteJson ? [own.siteJson] : [])];
  const listed = new Set(entries);
  const blobOf = await blobs.read(loaded.filter((entry) => listed.has(entry)));
  const contentOf = (entry: TreeEntry): Buffer => (lfs && !listed.has(entry) ? lfs.contentOf : blobOf)(entry);
  const textOf = (entry: TreeEntry): string => {
    const { text, warnings } = decodeText(contentOf(entry));
    problems.push(...warnings.map((message) => warning(entry.path, message)));
    return text;
  };

  const fields = own.siteJson ? parseSiteJson(contentOf(own.siteJson), problems) : {};
  const site: Site = {
    description: fields.description,
    author: fields.author,
    url: publicUrl,
    layout,
    permalinks: permalinks === "short" ? permalinks : undefined,
    title: fields.title ?? new URL(publicUrl).hostname,
    language: fields.language ?? "en",
    pages: [...own.pages.keys()].filter((name) => name !== "about"),
  };
  const templateSet = makeTemplateSet(assets.templateSet, mapValues(own.templates, textOf), problems);
  const theme: SiteTheme = {
    site,
    renderer: new PageRenderer(new Views(site), templateSet),
    scripts: assets.scripts,
    shells: mapValues(own.shells, contentOf) as Map<ShellName, Buffer>,
    pages: mapValues(own.pages, textOf),
  };
  const stylesheet = own.templates.get(STYLESHEET);
  const templates = shaping.filter((entry) => entry !== stylesheet).map(({ path, object }) => [path, object]);
  return { theme, own, fingerprint: [site, templates], stylesheet: stylesheet?.object, problems };
}
