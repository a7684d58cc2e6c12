import { assets } from "status-git:assets";
import type { ReadableTree } from "../../git/readable-tree";
import { decodeText } from "../../model/decode";
import { chooseWords, languageFilesFor, withoutAppWords } from "../../model/language-files";
import { warning, type Problem } from "../../model/problem";
import type { ShellName } from "../../model/routes";
import type { Site } from "../../model/site";
import { parseSiteJson } from "../../model/site-json";
import { SOURCES } from "../../model/source-paths";
import type { TreeEntry } from "../../model/tree";
import { LIST_TEMPLATES, ListRenderer } from "../../render/views/list-renderer";
import { PageRenderer } from "../../render/views/page-renderer";
import type { SiteTheme } from "../../render/site-theme";
import { replacedRoutes, classifyOwnerFiles, type OwnerFiles } from "../../render/outputs/owner-files";
import { isBuiltIn, makeTemplateSet, STYLESHEET } from "../../render/views/template-set";
import { Views } from "../../render/views/views";
import type { Settings } from "../../settings/settings";
import { readProfilePictures } from "./read-profile-pictures";
import type { BranchSources, SourcesInput } from "../read-sources";
import { withoutPointers } from "./theme-files";

export interface BranchTheme {
  theme: SiteTheme;
  own: OwnerFiles;
  /** Absent if the branch has no `sources/`. */
  sources: BranchSources | undefined;
  /** The `pinned` field of `site.json`. */
  pins: string[];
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
  source: ReadableTree,
  entries: readonly TreeEntry[],
  { publicUrl, formerUrls = [], layout, permalinks, servicePort, xslt }: Settings,
  { commit, before }: Pick<SourcesInput, "commit" | "before">,
): Promise<BranchTheme> {
  const problems: Problem[] = [];
  const files = await withoutPointers(source, entries, problems);
  const own = classifyOwnerFiles(files.entries, problems);
  const sources = entries.some(({ path }) => path.startsWith(`${SOURCES}/`))
    ? await (
        await import("../read-sources")
      ).readSources({ source, commit, files, own, layout, program: xslt, before }, problems)
    : undefined;
  const pageFiles = [...own.shells.values(), ...own.templates.values()];
  const siteJson = own.siteJson ? [own.siteJson] : [];
  const contentOf = await files.load([
    ...pageFiles,
    ...own.pages.values(),
    ...own.languages.values(),
    ...siteJson,
  ]);
  const textOf = (entry: TreeEntry): string => {
    const { text, warnings } = decodeText(contentOf(entry));
    problems.push(...warnings.map((message) => warning(entry.path, message)));
    return text;
  };

  const fields = own.siteJson ? parseSiteJson(contentOf(own.siteJson), problems) : {};
  const language = fields.language ?? "en";
  const ownWords = languageFilesFor(language, own.languages).map((entry) => ({
    path: entry.path,
    bytes: contentOf(entry),
  }));
  const site: Site = {
    description: fields.description,
    author: fields.author,
    url: publicUrl,
    layout,
    permalinks: permalinks === "short" ? permalinks : undefined,
    title: fields.title ?? new URL(publicUrl).hostname,
    language,
    hasService: servicePort !== undefined || undefined,
    handle: fields.handle,
    alsoKnownAs: fields.alsoKnownAs,
    approveFollowers: fields.approveFollowers,
    indexable: fields.indexable,
    links: fields.links,
    // The finder of addresses is loaded only for a site that has fields.
    fields: fields.fields?.map((await import("../../render/text/profile-field")).publishedField),
    repliesInStream: fields.repliesInStream,
    pages: [...own.pages.keys()].filter((name) => name !== "about"),
    menu: sources?.menu,
    replaced: replacedRoutes(
      own,
      sources?.ownPaths,
      sources?.pages.flatMap((it) => it.destinations ?? []),
    ),
    ...(await readProfilePictures(source, own, { fields, siteUrls: [publicUrl, ...formerUrls] }, problems)),
    ...withoutAppWords(chooseWords(language, assets.languages, ownWords, problems)),
  };
  const templateSet = makeTemplateSet(assets.templateSet, mapValues(own.templates, textOf), problems);
  const renderer = new PageRenderer(new Views(site), templateSet);
  const hasBuiltInLists = LIST_TEMPLATES.every((name) => isBuiltIn(name, templateSet, assets.templateSet));
  const theme: SiteTheme = {
    site,
    renderer,
    lists: new ListRenderer(renderer, hasBuiltInLists, (text) => Buffer.from(text)),
    scripts: assets.scripts,
    shells: mapValues(own.shells, contentOf) as Map<ShellName, Buffer>,
    hasOwnArchive: own.templates.has("statuses.html") || own.shells.has("statuses.html"),
    pages: mapValues(own.pages, textOf),
  };
  const stylesheet = own.templates.get(STYLESHEET);
  const templates = pageFiles
    .filter((entry) => entry !== stylesheet)
    .map(({ path, object }) => [path, object]);
  const { pinned: pins = [] } = fields;
  return {
    theme,
    own,
    sources,
    pins,
    fingerprint: [site, templates, pins],
    stylesheet: stylesheet?.object,
    problems,
  };
}
