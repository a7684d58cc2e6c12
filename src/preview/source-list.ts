import type { CachedSources } from "../build/cache/cache";
import { listTree } from "../git/list-tree";
import { readAllStatuses } from "../git/read-statuses";
import type { Repository } from "../git/repository";
import { isDraft } from "../model/drafts";
import { groupByDirectory, isThemePath, planStatuses } from "../model/folders";
import { isVersionOf } from "../model/picture-versions";
import type { Problem } from "../model/problem";
import {
  attachmentRoute,
  collectionRoute,
  extraPageRoute,
  routeOfFile,
  ROUTES,
  statusRoute,
  type ShellName,
} from "../model/routes";
import type { Status } from "../model/status";
import type { StatusPlan } from "../model/status-plan";
import { parentOf, type TreeEntry } from "../model/tree";
import { classifyOwnerFiles } from "../render/outputs/owner-files";
import { STYLESHEET } from "../render/views/template-set";
import { sourceUseFinder, type SourceUse } from "./source-uses";

const EVERY_PAGE = "(every page)";

const SHELL_ROUTES: Record<ShellName, string[]> = {
  "index.html": [ROUTES.home],
  "about.html": [ROUTES.about],
  "statuses.html": [ROUTES.statuses],
  "topics.html": [ROUTES.topics],
  "topic.html": ["/statuses/*", "/topics/*"],
  "status.html": ["/statuses/*/*", "/topics/*/*"],
  "lookup.xhtml": ["/IRI"],
};

function* statusUses(plan: StatusPlan, status: Status): Generator<[TreeEntry, SourceUse]> {
  const collection = collectionRoute(status);
  const routes = [statusRoute(status), collection, `${collection}.jsonld`, `${collection}.atom`];
  for (const [role, entry] of Object.entries(plan.files)) yield [entry, { role, routes }];
  for (const [index, { file, description, versions }] of plan.attachments.entries()) {
    const own = status.attachments.slice(index, index + 1).map((it) => attachmentRoute(collection, it));
    yield [file, { role: "attachment", routes: [...own, ...routes] }];
    if (description) yield [description, { role: "description", routes }];
    const original = status.attachments[index];
    for (const version of versions.filter((it) => original && isVersionOf(it, original))) {
      const published = original?.versions?.filter(({ width }) => width === version.width) ?? [];
      const addresses = published.map((it) => attachmentRoute(collection, it));
      yield [version.file, { role: "smaller version", routes: [...addresses, ...routes] }];
    }
  }
}

function* themeUses(entries: readonly TreeEntry[]): Generator<[TreeEntry, SourceUse]> {
  const { siteJson, shells, templates, pages, staticFiles, languages } = classifyOwnerFiles(
    entries.filter(({ path }) => isThemePath(path)),
    [],
  );
  if (siteJson) yield [siteJson, { role: "site", routes: [EVERY_PAGE] }];
  for (const [name, entry] of shells)
    yield [entry, { role: "shell", routes: SHELL_ROUTES[name as ShellName] }];
  for (const [name, entry] of templates) {
    yield [
      entry,
      name === STYLESHEET
        ? { role: "stylesheet", routes: [ROUTES.stylesheet] }
        : { role: "template", routes: ["(pages that use it)"] },
    ];
  }
  for (const entry of languages.values())
    yield [entry, { role: "words", routes: ["(every page, in that language)"] }];
  for (const [name, entry] of pages) yield [entry, { role: "page", routes: [extraPageRoute(name)] }];
  for (const [path, entry] of staticFiles) {
    yield [entry, { role: "static", routes: [routeOfFile(path)] }];
  }
}

/** Returns how each file in `tree` is used, by path, given the `problems` that building it found. */
export async function listSources(
  repository: Repository,
  tree: string,
  problems: readonly Problem[],
  built: CachedSources | undefined,
): Promise<Map<string, SourceUse>> {
  const [entries, { statuses }] = await Promise.all([
    listTree(repository, tree, []),
    readAllStatuses(repository, tree),
  ]);
  const byDirectory = new Map(statuses.map((status) => [status.directory, status]));
  const uses = new Map(themeUses(entries));
  for (const plan of planStatuses(entries, [])) {
    const status = byDirectory.get(plan.directory);
    if (status) for (const [entry, use] of statusUses(plan, status)) uses.set(entry, use);
  }

  for (const [directory, files] of groupByDirectory(entries))
    if (isDraft(directory, files)) for (const entry of files) uses.set(entry, { role: "draft", routes: [] });

  // An error in site.json affects only one field, and the rest of the file is still used.
  const skips = new Set(problems.filter((it) => it.severity === "skipped").map(({ path }) => path));
  const sourceUseOf = sourceUseFinder(built);
  const useOf = (entry: TreeEntry): SourceUse => {
    const use = uses.get(entry) ?? sourceUseOf(entry.path);
    const isSkipped = use?.role !== "site" && (skips.has(entry.path) || skips.has(parentOf(entry.path)));
    return isSkipped ? { ...use, role: "skipped", routes: [] } : (use ?? { role: "ignored", routes: [] });
  };
  return new Map(entries.map((entry) => [entry.path, useOf(entry)]));
}
